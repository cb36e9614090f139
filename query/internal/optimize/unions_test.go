package optimize

import "testing"

func TestUnions(t *testing.T) {
	checkPass(t, "unions", [][2]string{
		{"(a | b)[2]", "(((a){#<=2} | (b){#<=2})){#=2}"},
		{"(a | b)[last()]", "(((a){#=last()} | (b){#=last()})){#=last()}"},
		{"(a | b)[last() - 1]", "((a | b)){#=(last() - 1)}"},
		{"(/a | /b)[1]", "((/a | /b)){#=1}"},
	})
}
