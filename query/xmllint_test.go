package query

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xcask/xcask/query/xpathtest"
)

// plainDocument avoids what libxml2 reads in its own way: CDATA sections as
// nodes apart, and numbers with exponents. Each element has its own @id.
func plainDocument(r *rand.Rand) string {
	var out strings.Builder
	words, count := []string{"1", "2", "3", "11", "2.5", "red", "red green", "x", " ", "猫", "i2 i3"}, 0
	sometimes := func(percent int, format string) {
		if r.IntN(100) < percent {
			fmt.Fprintf(&out, format, words[r.IntN(len(words))])
		}
	}
	var element func(depth int)
	element = func(depth int) {
		name := "aabbcd"[r.IntN(6):][:1]
		count++
		fmt.Fprintf(&out, `<%s id="i%d"`, name, count)
		sometimes(50, ` n="%s"`)
		sometimes(40, ` k="%s"`)
		out.WriteString(">")
		for sometimes(60, "%s"); count < 25 && (depth == 0 || r.IntN(depth+2) < 2); sometimes(30, "%s") {
			element(depth + 1)
			sometimes(8, "<!--%s-->")
			sometimes(4, "<?a x%s?>")
		}
		out.WriteString("</" + name + ">")
	}
	element(0)
	return out.String()
}

// fingerprint turns an expression into one whose string both processors spell alike.
func fingerprint(t *testing.T, expr string) string {
	switch mustCompile(t, expr, Options{}).Type() {
	case NodeSetType:
		return strings.ReplaceAll("concat(count(X), name((X)[1]), (X)[2]/ancestor-or-self::*[1]/@id, (X)[last()])", "X", expr)
	case NumberType:
		return "round((" + expr + ") * 100) mod 1000000"
	}
	return expr
}

func TestAgreesWithXmllint(t *testing.T) {
	if _, err := exec.LookPath("xmllint"); err != nil {
		if os.Getenv("XCASK_REQUIRE_SHARED") != "" {
			t.Fatal(err)
		}
		t.Skip("xmllint is not installed")
	}
	file := filepath.Join(t.TempDir(), "doc.xml")
	for seed := *firstSeed; seed < endSeed(); seed++ {
		r := rand.New(rand.NewPCG(seed, 2))
		text := plainDocument(r)
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		var exprs []string
		for len(exprs) < 50 {
			if expr := xpathtest.StandardExpr(r); !libxml2Differs(expr) {
				exprs = append(exprs, fingerprint(t, expr))
			}
		}
		out, err := exec.Command("xmllint", "--xpath", "concat("+strings.Join(exprs, ", '¦', ")+", '¦')", file).CombinedOutput()
		answers := strings.Split(string(out), "¦")
		if err != nil || len(answers) != len(exprs)+1 {
			t.Fatalf("seed %d: xmllint: %v: %.300s", seed, err, out)
		}
		src := newSource(t, 3, text)
		for i, expr := range exprs {
			if got := mustRun(t, mustCompile(t, expr, Options{}), src, src.all(), 0).Scalar(0).String(); got != answers[i] {
				t.Errorf("seed %d: %s on %s\n got %q\nwant %q", seed, expr, text, got, answers[i])
			}
		}
	}
}

// libxml2Differs picks out expressions on which libxml2 may depart from the standard.
func libxml2Differs(expr string) bool {
	// It leaves an element's children off the following axis of its attributes.
	if at := strings.IndexByte(expr, '@'); at >= 0 && strings.Contains(expr[at:], "following::") {
		return true
	}
	// It has no position() or last() outside predicates.
	depth := 0
	for i := range len(expr) {
		depth += strings.Count(expr[i:i+1], "[") - strings.Count(expr[i:i+1], "]")
		if depth == 0 && (strings.HasPrefix(expr[i:], "position(") || strings.HasPrefix(expr[i:], "last(")) {
			return true
		}
	}
	return false
}
