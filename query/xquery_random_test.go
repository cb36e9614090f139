package query

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/xqtest"
	"github.com/xcask/xcask/query/syntax"
)

// A rationed context ends once it has been looked at so many times, and so after a fixed amount of work.
type rationed struct {
	context.Context
	looks int
}

func (r *rationed) Err() error {
	if r.looks--; r.looks < 0 {
		return context.Canceled
	}
	return nil
}

// spell tells apart any two items that a query could, but for the identity of constructed nodes.
func spell(it Item) string {
	text, _ := it.Text()
	if n, _, ok := it.Original().Stored(); ok {
		_, _, itself := it.Stored()
		return fmt.Sprint(n, itself)
	}
	if it.Type() != NodeSetType {
		return fmt.Sprintf("%s %q", it.it.Type(), text)
	}
	parts := []string{fmt.Sprintf("%d %s %q", it.Kind(), it.Name(), text)}
	for name, value := range it.Original().Attributes() {
		parts = append(parts, name+"="+value)
	}
	for child := range it.Original().Content() {
		parts = append(parts, spell(child))
	}
	return "<" + strings.Join(parts, " ") + ">"
}

// runXQuery evaluates a program as a store does. If counted, it gives only the number of results.
func runXQuery(ctx context.Context, p *Program, c Collection, counted bool) (results []string, err error) {
	s := p.Start(c)
	contexts := []Item{{}}
	if p.UsesContext() {
		contexts = nil
		for i, doc := range c.Docs {
			if c.Selected == nil || slices.Contains(c.Selected, i) {
				contexts = append(contexts, s.Item(Node{Node: structure.Node{Path: structure.Root, Ordinal: doc}}))
			}
		}
	}
	for i := 0; i < len(contexts) && err == nil; i++ {
		if counted {
			var n int
			n, err = s.Count(ctx, contexts[i])
			results = append(results, fmt.Sprint(n))
			continue
		}
		err = s.Run(ctx, contexts[i], func(it Item) bool {
			results = append(results, spell(it))
			return true
		})
	}
	return results, err
}

// The fast operators may spare a query an error, but must give every answer that the reference evaluator gives.
func TestRandomXQueries(t *testing.T) {
	const queries = 50
	asked, answered := 0, 0
	for seed := *firstSeed; seed < endSeed(); seed++ {
		r := rand.New(rand.NewPCG(seed, 2))
		texts := make([]string, 1+r.IntN(3))
		for i := range texts {
			texts[i] = xqtest.Document(r)
		}
		src := newSource(t, []int{1, 3, 1000}[r.IntN(3)], texts...)
		for range queries {
			c := Collection{Source: src, Docs: src.all(), Name: func(doc int) string { return fmt.Sprint(doc, ".xml") }}
			if r.IntN(3) == 0 {
				r.Shuffle(len(c.Docs), func(i, j int) { c.Docs[i], c.Docs[j] = c.Docs[j], c.Docs[i] })
			}
			query, small, counted := xqtest.Query(r), []int{1, 2, 32}[r.IntN(3)], r.IntN(8) == 0
			if r.IntN(4) == 0 && strings.Contains(query, "doc(") {
				c.Selected = []int{r.IntN(len(c.Docs))}
			}
			found, fault := compareEvaluators(t, query, c, small, counted)
			if asked++; found {
				answered++
			}
			if fault != "" {
				t.Errorf("seed %d, documents %v, small %d: %s\n%s", seed, c.Docs, small, query, fault)
			}
		}
	}
	if answered < asked/2 {
		t.Errorf("only %d of %d queries had results", answered, asked)
	}
}

func compareEvaluators(t *testing.T, query string, c Collection, small int, counted bool) (found bool, fault string) {
	o := Options{Language: XQuery, Variables: map[string]Value{"key": String("y")}}
	fast := mustCompile(t, query, o)
	fast.small, o.Simple = small, true
	// A few queries nest so many loops that they are not worth the wait.
	want, err := runXQuery(&rationed{t.Context(), 50}, mustCompile(t, query, o), c, counted)
	if errors.Is(err, context.Canceled) {
		return false, ""
	}
	src := c.Source.(*memorySource)
	clear(src.read)
	got, fastErr := runXQuery(&rationed{t.Context(), 5000}, fast, c, counted)
	switch {
	case err != nil && (fastErr == nil || errors.Is(fastErr, context.Canceled) || errors.As(fastErr, new(*syntax.Error))):
		return false, ""
	case fastErr != nil:
		return false, "fails: " + fastErr.Error()
	case !slices.Equal(got, want):
		same := 0
		for same < min(len(got), len(want)) && got[same] == want[same] {
			same++
		}
		return false, fmt.Sprintf("after %d results\n got %.200s\nwant %.200s", same, strings.Join(got[same:], ", "), strings.Join(want[same:], ", "))
	}
	for _, touch := range fast.Touches(src.summary, !counted) {
		src.read[touch.Path] = false
	}
	if p := slices.Index(src.read, true); p >= 0 {
		return false, fmt.Sprintf("read %s, which Touches does not name", src.summary.Name(structure.PathID(p)))
	}
	return len(want) > 0, ""
}
