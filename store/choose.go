package store

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/xcask/xcask/query/syntax"
	"github.com/xcask/xcask/store/internal/volume"
)

// A location is where a snapshot has a document.
type location struct {
	volume   int
	ordinal  int32
	document *volume.Document
}

// find looks a name up. A damaged catalog matters only if no other has the name.
func (snap *snapshot) find(name string) (at location, found bool, damage error) {
	for i, v := range snap.volumes {
		entry := &snap.manifest.Volumes[i]
		if name < entry.First || name > entry.Last {
			continue
		}
		catalog, err := v.Catalog()
		if err != nil {
			damage = err
			continue
		}
		for _, ordinal := range catalog.Named(name) {
			if !entry.IsRemoved(ordinal) {
				return location{i, ordinal, catalog.At(ordinal)}, true, nil
			}
		}
	}
	return location{}, false, damage
}

// maxSuggested is the most documents among which one missing name gets a suggestion.
// That takes some 3 µs for each, and a program that only asks does not want it.
const maxSuggested = 16

func (snap *snapshot) mustFind(name string) (location, error) {
	at, found, err := snap.find(name)
	if err != nil || found {
		return at, err
	}
	documents := 0
	for i := range snap.manifest.Volumes {
		documents += snap.manifest.Volumes[i].Documents
	}
	if documents > maxSuggested {
		return at, fmt.Errorf("%w: %q", ErrNotFound, name)
	}
	return at, snap.notFound(name)
}

func (snap *snapshot) notFound(name string) error {
	choices, _ := snap.choose(nil) // damage only costs the suggestion
	var names []string
	meant := ""
	for _, c := range choices {
		for i := range c.docs {
			other := c.name(i)
			names = append(names, other)
			if base := path.Base(other); base == path.Base(name) || base == name+path.Ext(base) {
				meant = cmp.Or(meant, other)
			}
		}
	}
	if meant = cmp.Or(meant, syntax.Closest(name, names)); meant != "" {
		return fmt.Errorf("%w: %q; did you mean %q?", ErrNotFound, name, meant)
	}
	return fmt.Errorf("%w: %q", ErrNotFound, name)
}

// A choice is some documents of one volume, never none.
type choice struct {
	volume  int
	catalog *volume.Catalog // nil if it has been left unread
	docs    []int32         // ordinals in the order of their names, or without a catalog as stored; not to be changed
	least   string          // no name is less
}

func (c *choice) name(i int) string { return c.catalog.At(c.docs[i]).Name }

// named returns a choice that has its catalog.
func (snap *snapshot) named(c choice) (_ choice, err error) {
	if c.catalog == nil {
		if c.catalog, err = snap.volumes[c.volume].Catalog(); err == nil {
			c.docs = c.catalog.ByName
		}
	}
	return c, err
}

// choose returns the documents that match a pattern, or without patterns all,
// by volume in the order of each one's first name. Beside an error from a
// damaged catalog it returns what the others have.
func (snap *snapshot) choose(patterns []string) (choices []choice, damage error) {
	return snap.chooseLazily(patterns, false)
}

// chooseLazily is choose that may leave catalogs unread, for a query that needs the
// names only of volumes in which it finds something.
func (snap *snapshot) chooseLazily(patterns []string, lazy bool) (choices []choice, damage error) {
	m, err := snap.newMatcher(patterns)
	if err != nil {
		return nil, err
	}
	for i, v := range snap.volumes {
		if len(patterns) > 0 && len(m.globs) == 0 && len(m.named[i]) == 0 {
			continue
		}
		entry := &snap.manifest.Volumes[i]
		if lazy && len(patterns) == 0 && len(entry.Removed) == 0 && entry.Documents > 1 && !v.HasReadCatalog() {
			choices = append(choices, choice{volume: i, docs: v.Ordinals(), least: entry.First})
			continue
		}
		catalog, err := v.Catalog()
		if err != nil {
			damage = err
			continue
		}
		c := choice{volume: i, catalog: catalog, docs: catalog.ByName}
		if len(patterns) > 0 || len(entry.Removed) > 0 {
			c.docs = slices.DeleteFunc(slices.Clone(c.docs), func(d int32) bool {
				return entry.IsRemoved(d) || len(patterns) > 0 && !m.matches(i, d, catalog.At(d).Name)
			})
		}
		if len(c.docs) > 0 {
			c.least = c.name(0)
			choices = append(choices, c)
		}
	}
	for _, g := range m.globs {
		if !g.matched && damage == nil {
			return nil, snap.notFound(g.text)
		}
	}
	slices.SortFunc(choices, func(a, b choice) int { return strings.Compare(a.least, b.least) })
	return choices, damage
}

// A matcher holds patterns. One that is a document's very name stands for that alone.
type matcher struct {
	named map[int]map[int32]bool // by volume and ordinal
	globs []*glob
}

type glob struct {
	text    string
	forms   []string
	matched bool
}

func (snap *snapshot) newMatcher(patterns []string) (m matcher, err error) {
	for _, text := range patterns {
		if at, found, _ := snap.find(text); found {
			if m.named == nil {
				m.named = map[int]map[int32]bool{}
			}
			if m.named[at.volume] == nil {
				m.named[at.volume] = map[int32]bool{}
			}
			m.named[at.volume][at.ordinal] = true
			continue
		}
		if _, err := path.Match(text, ""); err != nil {
			return m, invalidError(fmt.Sprintf("%q is neither a document's name nor a valid pattern", text))
		}
		// "**/" also stands for no directory at all.
		forms := slices.Compact([]string{flatten(text), flatten(strings.ReplaceAll(text, "**/", ""))})
		m.globs = append(m.globs, &glob{text: text, forms: forms})
	}
	return m, nil
}

// flatten hides slashes from path.Match, so that "*" spans them.
func flatten(name string) string { return strings.ReplaceAll(name, "/", "\x00") }

func (m *matcher) matches(volume int, ordinal int32, name string) bool {
	found := m.named[volume][ordinal]
	for _, g := range m.globs {
		for _, form := range g.forms {
			if ok, _ := path.Match(form, flatten(name)); ok {
				g.matched, found = true, true
			}
		}
	}
	return found
}
