package xmltest

import (
	"strings"
	"testing"

	"github.com/xcask/xcask/internal/suites"
)

const suiteSize = 1420

// A SuiteTest is a case of the W3C XML Conformance Test Suite.
type SuiteTest struct {
	Name      string
	Document  []byte
	Refuse    bool
	Canonical []byte // nil if the suite has none
}

// Suite reads the suite, which is kept beside the module whose root is given.
// If it is absent the test is skipped, or fails if XCASK_REQUIRE_SHARED is set.
func Suite(t *testing.T, root string) (tests []SuiteTest) {
	t.Helper()
	files := suites.Read(t, root, "xml/xmlconf.tar.gz")
	for _, row := range strings.Split(strings.TrimRight(string(files["INDEX.tsv"]), "\n"), "\n")[1:] {
		columns := strings.Split(row, "\t")
		if document, ok := files[columns[0]]; ok {
			tests = append(tests, SuiteTest{columns[0], document, columns[1] == "refuse", files[columns[2]]})
		}
	}
	if len(tests) != suiteSize {
		t.Fatalf("the suite has %d tests, want %d", len(tests), suiteSize)
	}
	return tests
}
