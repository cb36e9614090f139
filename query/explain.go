package query

import (
	"context"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/analyze"
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/syntax"
)

// Access says how a query reads a container.
type Access = footprint.Access

// The kinds of access, from the most costly to the least.
const (
	// Scan may read all of it.
	Scan = footprint.Scan
	// Lookup searches it for a value that is equal to a constant or variable.
	Lookup = footprint.Lookup
	// Fetch reads it only at nodes that an earlier test or position selected.
	Fetch = footprint.Fetch
)

// A Touch is a container that a query may read.
type Touch = footprint.Touch

// A Step is a location step of a query: its Text as written, and the Paths it can reach.
type Step = analyze.Step

// Touches returns, by path, every container that Run and its Cursor may read.
// With output it adds those of the result's values and subtrees, and those
// that [Namespaces] needs for them. s may be the union of several summaries.
func (p *Program) Touches(s *structure.Summary, output bool) []Touch {
	if p.simpleOnly {
		return analyze.Everything(s)
	}
	if p.module != nil {
		return p.touchesInXQuery(s, output)
	}
	return analyze.Touches(p.plan, p.literal(), s, output)
}

// Steps returns the location steps in the order of the text, those of
// predicates included.
func (p *Program) Steps(s *structure.Summary) []Step {
	if p.module != nil {
		return p.stepsInXQuery(s)
	}
	return p.query.Steps(s)
}

// CanMatch reports whether any path of the query reaches something in the
// summary. It is true of a query that has none.
func (p *Program) CanMatch(s *structure.Summary) bool {
	if p.module != nil {
		return p.canMatchInXQuery(s)
	}
	return p.query.CanMatch(s)
}

// Hint returns a sentence for when the query matched nothing, if the summary
// shows why: a name is in a namespace, stands elsewhere, or looks mistyped. The
// sentence ends with the query to try in its place. Otherwise Hint returns "".
func (p *Program) Hint(s *structure.Summary) string {
	if p.module != nil {
		return p.hintInXQuery(s)
	}
	return p.query.Hint(s, func(text string) (*analyze.Query, error) {
		repaired, err := Compile(text, p.options)
		if err != nil {
			return nil, err
		}
		return &repaired.query, nil
	})
}

// Unbound returns an error for each prefix that neither Options.Namespaces nor
// the root element of any of docs binds, at the prefix's first use. "_" is
// always bound: without a default namespace it stands for no namespace.
func (p *Program) Unbound(src Source, docs []int32) []*syntax.Error {
	if p.module != nil {
		return p.unboundInXQuery(src, docs)
	}
	return p.query.Unbound(p.newInput(context.Background(), src, docs))
}
