package lab

import (
	"fmt"
	"log"
	"slices"
	"strings"
	"sync"
)

type problems struct {
	sync.Mutex
	list []string
}

// Failed reports whether there is an error, and if so notes it for the page, so
// that the run can go on. Goroutines may call it at once.
func (l *Lab) Failed(err error, where ...string) bool {
	if err == nil || l.Context.Err() != nil {
		return err != nil
	}
	text := fmt.Sprintf("%s: %v", strings.Join(where, ", "), err)
	log.Print("FAILED: ", text)
	text = strings.NewReplacer(l.dir, "…", l.Cache, "…").Replace(text)
	l.problems.Lock()
	defer l.problems.Unlock()
	l.problems.list = append(l.problems.list, fmt.Sprintf("%.500s", strings.Join(strings.Fields(text), " ")))
	return true
}

// Problems returns what Failed has noted.
func (l *Lab) Problems() []string {
	l.problems.Lock()
	defer l.problems.Unlock()
	return slices.Clone(l.problems.list)
}
