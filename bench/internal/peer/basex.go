package peer

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
)

// BaseX is a driver for that database.
type BaseX struct{ *driver }

// StartBaseX starts a JVM with the jar that BASEX_JAR names, or else Debian's.
func StartBaseX(l *lab.Lab) (*BaseX, error) {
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
	return &BaseX{d}, nil
}

// WarmUp is how long BaseX should run a query before it is timed, for the JVM to compile it.
const WarmUp = time.Second

// Load creates a database with text and attribute indexes, and opens it.
func (b *BaseX) Load(set corpus.Set) (int64, error) {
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
