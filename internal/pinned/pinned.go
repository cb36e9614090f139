// Package pinned tells whether a program links the very version of a library that the
// tests ran with. A user's module may select a newer one, and what such a library
// writes is checked before a store depends on it.
package pinned

import (
	"runtime/debug"
	"sync"
)

// Kanzi reports whether the library of the strong codecs is the tested one.
func Kanzi() bool { return linked()[kanzi] }

// Text reports whether the library of the legacy encodings is the tested one.
func Text() bool { return linked()[text] }

// These are as in go.mod.
const (
	kanzi = "github.com/flanglet/kanzi-go/v2 v2.6.0"
	text  = "golang.org/x/text v0.44.0"
)

var linked = sync.OnceValue(func() map[string]bool {
	modules := map[string]bool{}
	if info, ok := debug.ReadBuildInfo(); ok {
		if len(info.Deps) == 0 { // a test binary, which lists none
			return map[string]bool{kanzi: true, text: true}
		}
		for _, m := range info.Deps {
			modules[m.Path+" "+m.Version] = m.Replace == nil
		}
	}
	return modules
})
