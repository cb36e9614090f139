package peer

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
)

type baseX struct {
	*driver
	lenient map[string]bool // the expressions whose comparisons need number()
}

// BaseX starts a JVM with the jar that BASEX_JAR names, or else Debian's.
func BaseX(l *lab.Lab) (Engine, error) {
	jar := cmp.Or(os.Getenv("BASEX_JAR"), "/usr/share/java/basex.jar")
	if _, err := os.Stat(jar); err != nil {
		return nil, missing("basex")
	}
	if _, err := exec.LookPath("javac"); err != nil {
		return nil, missing("default-jdk-headless")
	}
	source, err := writeSource(l, "BaseXDriver.java")
	if err != nil {
		return nil, err
	}
	d, err := startDriver(l, "java", "-cp", jar, "-Dorg.basex.path="+l.Path("basex"), source)
	if err != nil {
		return nil, err
	}
	return &baseX{d, map[string]bool{}}, nil
}

func (b *baseX) Load(set corpus.Set) (int64, error) {
	size, _, err := b.ask("load", set.Path)
	return int64(size), err
}

// Answer tries the expression as it is first, so that BaseX can use its indexes.
// XQuery refuses to compare text that is no number with one, where XPath 1.0 says false.
func (b *baseX) Answer(q corpus.Query) (corpus.Answer, error) {
	a, err := b.answer(b.xquery(q))
	if err != nil && strings.Contains(err.Error(), "FORG0001") {
		b.lenient[q.XPath] = true
		return b.answer(b.xquery(q))
	}
	return a, err
}

func (b *baseX) Time(q corpus.Query, least time.Duration) (time.Duration, error) {
	return b.time(b.xquery(q), least)
}

var numericComparison = regexp.MustCompile(`(\w)( [<>]=? \d)`)

func (b *baseX) xquery(q corpus.Query) string {
	prolog := ""
	for _, prefix := range q.Prefixes() {
		prolog += fmt.Sprintf("declare namespace %s = '%s'; ", prefix, q.NS[prefix])
	}
	if b.lenient[q.XPath] {
		return prolog + numericComparison.ReplaceAllString(q.XPath, "$1/number()$2")
	}
	return prolog + q.XPath
}
