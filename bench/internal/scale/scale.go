// Package scale measures xcask on large input, on many documents and writes,
// and at its limits.
package scale

import (
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
)

type study struct{ *lab.Lab }

// Run measures, and fills in the lab's page.
func Run(l *lab.Lab) error {
	s := study{l}
	l.Page.Text("Steps run through the `xcask` command and are timed once as whole processes, unless they say otherwise. " +
		"The profile is `balanced`. All documents but kanjidic2 are synthetic.")
	return l.RunParts(
		lab.Part{Name: "large", Run: s.large},
		lab.Part{Name: "many", Run: s.many},
		lab.Part{Name: "split", Run: s.split},
		lab.Part{Name: "puts", Run: s.puts},
		lab.Part{Name: "churn", Run: s.churn},
		lab.Part{Name: "shapes", Run: s.shapes},
		lab.Part{Name: "refusals", Run: s.refusals},
	)
}

func megabytes(bytes float64) string { return page.MB(int64(bytes)) }
