// Package workload keeps a list of weighted queries small and current: it folds
// queries that differ only in literals, samples their variables, and gathers in
// memory the queries that run.
package workload

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xcask/xcask/store/internal/manifest"
)

// A slot is a place in a query's text that has a literal, or the variable that
// folding put there: $_1 in the first slot, $_2 in the second.
type slot struct {
	start, end int
	variable   bool
	value      manifest.Binding // of a literal
}

// slots finds the slots of a query. It needs no grammar, since Fold's caller
// checks that what comes of it compiles.
func slots(text string) (found []slot) {
	for at := 0; at < len(text); {
		s, c := slot{start: at, end: at + 1}, text[at]
		switch {
		case c == '\'' || c == '"':
			length := strings.IndexByte(text[at+1:], c)
			if length < 0 {
				return found
			}
			s.end, s.value.Value = at+length+2, text[at+1:at+1+length]
			found = append(found, s)
		case isDigit(c) || c == '.' && at+1 < len(text) && isDigit(text[at+1]):
			s.end = skip(text, at, func(c byte) bool { return isDigit(c) || c == '.' })
			s.value = manifest.Binding{Type: manifest.Number, Value: text[at:s.end]}
			found = append(found, s)
		case c == '$' || startsName(c):
			s.end = skip(text, at+1, inName)
			if s.variable = strings.HasPrefix(text[at:], "$_") && text[at+1:s.end] == slotName(len(found)); s.variable {
				found = append(found, s)
			}
		}
		at = s.end
	}
	return found
}

func slotName(i int) string { return "_" + strconv.Itoa(i+1) }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func startsName(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c >= 0x80 }

func skip(text string, at int, in func(byte) bool) int {
	for at < len(text) && in(text[at]) {
		at++
	}
	return at
}

// Shape is the same for queries that differ only in literals, weight and samples.
func Shape(q manifest.Query) string {
	var shape strings.Builder
	shape.Grow(len(q.XPath) + len(q.Language) + 1)
	at := 0
	for _, s := range slots(q.XPath) {
		shape.WriteString(q.XPath[at:s.start])
		shape.WriteByte(0)
		at = s.end
	}
	shape.WriteString(q.XPath[at:])
	if q.XPath = ""; len(q.Namespaces) > 0 || q.Language != "" {
		shape.WriteString(q.Key())
	}
	return shape.String()
}

// Fold joins two queries of one shape, of which b is the newer. Where their
// literals differ, the text gets a variable and the samples get the literals.
func Fold(a, b manifest.Query) manifest.Query {
	if a.XPath != b.XPath {
		text := template(a.XPath, b.XPath)
		a, b = bindLiterals(a, text), bindLiterals(b, text)
	}
	a.Weight, a.Noted = min(a.Weight+b.Weight, MaxWeight), min(a.Noted+b.Noted, MaxWeight)
	a.Samples = Newest(slices.Concat(a.Samples, b.Samples))
	return a
}

func template(a, b string) string {
	var text strings.Builder
	at, others := 0, slots(b)
	for i, s := range slots(a) {
		if i < len(others) && a[s.start:s.end] != b[others[i].start:others[i].end] {
			text.WriteString(a[at:s.start] + "$" + slotName(i))
			// As in 'x'or y, which needs no space until it has a name.
			if at = s.end; at < len(a) && (startsName(a[at]) || a[at] == '-') {
				text.WriteByte(' ')
			}
		}
	}
	return text.String() + a[at:]
}

// bindLiterals gives q the text of a template, and its samples the literals that this takes out.
func bindLiterals(q manifest.Query, template string) manifest.Query {
	var literals manifest.Sample
	general := slots(template)
	for i, s := range slots(q.XPath) {
		if i < len(general) && general[i].variable && !s.variable {
			s.value.Name = slotName(i)
			literals = append(literals, s.value)
		}
	}
	samples := slices.Clone(q.Samples)
	if len(samples) == 0 && len(literals) > 0 {
		samples = []manifest.Sample{nil}
	}
	for i := range samples {
		samples[i] = slices.Concat(samples[i], literals)
	}
	q.XPath, q.Samples = template, samples
	return q
}

// Variables returns the names that follow a "$" outside a query's strings, each once.
func Variables(text string) (names []string) {
	at := 0
	for _, s := range append(slots(text), slot{start: len(text), end: len(text)}) {
		if s.variable {
			continue
		}
		for _, rest := range strings.Split(text[at:s.start], "$")[1:] {
			name := rest[:skip(rest, 0, func(c byte) bool { return inName(c) || c == ':' })]
			if name = strings.TrimSuffix(name, ":"); name != "" && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		at = s.end
	}
	return names
}

func inName(c byte) bool { return startsName(c) || isDigit(c) || c == '-' || c == '.' }
