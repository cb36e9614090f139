package peer

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
)

type baseX struct{ *driver }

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
	return &baseX{d}, nil
}

func (b *baseX) Load(set corpus.Set) (int64, error) {
	size, _, err := b.ask("load", set.Path)
	return int64(size), err
}

func (b *baseX) Answer(q corpus.Query) (corpus.Answer, error) { return b.answer(xquery(q)) }

func (b *baseX) Time(q corpus.Query, least time.Duration) (time.Duration, error) {
	return b.time(xquery(q), least)
}

func xquery(q corpus.Query) string {
	prolog := ""
	for _, prefix := range q.Prefixes() {
		prolog += fmt.Sprintf("declare namespace %s = '%s'; ", prefix, q.NS[prefix])
	}
	return prolog + q.XPath
}
