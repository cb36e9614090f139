package cli

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// testProgram's one command writes what it was given to got.
func testProgram(got *string) *Program {
	var wait time.Duration
	find := &Command{
		Name: "find", Args: "STORE [GLOB]", Summary: "Find",
		Complete: func(args []string) []string { return []string{"after-" + strings.Join(args, "+")} },
		Setup: func(f *Flags) Action {
			var long bool
			var format string
			var vars []Pair
			f.Bool(&long, "long,l", "")
			Choice(f, &format, "format,f", "", "text", "json")
			f.Pairs(&vars, "var", "A=B", "")
			return func(args []string) error {
				*got = fmt.Sprintf("%v %v %s %v %v", args, long, format, vars, wait)
				return nil
			}
		},
	}
	return &Program{Command: Command{Name: "x", Commands: []*Command{find}}, Common: func(f *Flags) { f.Duration(&wait, "wait", "") }}
}

func TestParse(t *testing.T) {
	for line, want := range map[string]string{
		"find s":                           "[s] false  [] 0s",
		"find -l s - --format json":        "[s -] true json [] 0s",
		"--format json --wait 2 find s":    "[s] false json [] 2s",
		"find --var=a=b=c s --var d=":      "[s] false  [{a b=c} {d }] 0s",
		"find --long=false s -- --long":    "[s --long] false  [] 0s",
		"find -lf json s":                  "[s] true json [] 0s",
		"-lf json find s":                  "[s] true json [] 0s",
		"find s -llf=text":                 "[s] true text [] 0s",
		"find s -fl json":                  "unknown flag -fl",
		"find s -lx":                       "unknown flag -lx",
		"find help":                        "[help] false  [] 0s",
		"find":                             "STORE is missing",
		"find a b c":                       `unexpected argument "c"`,
		"fnid s":                           `unknown command "fnid"; did you mean "find"?`,
		"find s --format":                  "--format needs a value",
		"find s -format":                   `unknown flag -format; did you mean "--format"?`,
		"find s --format JSON":             `invalid --format "JSON": choose from text, json; did you mean "json"?`,
		"find s --var a":                   `invalid --var "a": write it as A=B`,
		"find s --wait -1s":                `invalid --wait "-1s"`,
		"find s --wait NaN":                `invalid --wait "NaN"`,
		"find s --var a=1 --var a=2 -l -l": `invalid --var "a=2": "a" is given twice`,
	} {
		var got string
		call, err := testProgram(&got).Parse(strings.Fields(line))
		if err == nil {
			err = call.Run()
		}
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}

func TestComplete(t *testing.T) {
	for line, want := range map[string]string{
		"":                      "find",
		"z":                     "",
		"find --f":              "--format",
		"find --format ":        "text json",
		"find --var ":           "",
		"find --format json s ": "after-s",
		"nothing ":              "",
	} {
		if got := strings.Join(testProgram(nil).Complete(strings.Split(line, " ")), " "); got != want {
			t.Errorf("%q: got %q, want %q", line, got, want)
		}
	}
}

func TestSuggest(t *testing.T) {
	known := []string{"load", "ls", "rm", "replan", "plan", "workload"}
	for word, want := range map[string]string{"laod": "load", "work": "workload", "delete": "rm", "plans": "plan", "xy": "", "": "", "frobnicate": ""} {
		if want != "" {
			want = fmt.Sprintf("; did you mean %q?", want)
		}
		if got := Suggest(word, known); got != want {
			t.Errorf("%q: got %q, want %q", word, got, want)
		}
	}
}
