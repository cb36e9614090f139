package peer

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"strings"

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
	d, err := startDriver(l, xquery, "java", "-cp", jar, "-Dorg.basex.path="+l.Path("basex"), source)
	if err != nil {
		return nil, err
	}
	l.Versions = append(l.Versions, d.version)
	return &baseX{d}, nil
}

func (b *baseX) Load(set corpus.Set) (int64, error) {
	r, err := b.ask("load", set.Path, "")
	return int64(r[0]), err
}

func xquery(q corpus.Query) string {
	prolog := ""
	for _, prefix := range q.Prefixes() {
		prolog += fmt.Sprintf("declare namespace %s = '%s'; ", prefix, q.NS[prefix])
	}
	return prolog + strings.NewReplacer("\n", " ", "\r", " ").Replace(q.XPath)
}
