package store

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"
)

// commonDocument keeps to what xmlquery shows as XPath does: no white space
// between tags, no instructions, and no namespace declarations.
func commonDocument(r *rand.Rand, depth int) string {
	name, content, attributes := string("abc"[r.IntN(3)]), "", ""
	for _, a := range []string{"k", "xml:lang", "n"}[r.IntN(4):] {
		attributes += fmt.Sprintf(` %s="%d"`, a, r.IntN(4))
	}
	for range r.IntN(depth + 1) {
		content += []string{"", "", "<!--c-->", fmt.Sprint(r.IntN(9))}[r.IntN(4)] + commonDocument(r, depth-1)
	}
	return fmt.Sprintf("<%s%s>%s%s</%[1]s>", name, attributes, content, []string{"", "x&amp;"}[r.IntN(2)])
}

func stateOf(n xpath.NodeNavigator) string {
	if n.NodeType() == xpath.TextNode || n.NodeType() == xpath.CommentNode { // xmlquery takes their text for a name
		return fmt.Sprint(n.NodeType(), n.Value())
	}
	return fmt.Sprint(n.NodeType(), n.Prefix(), ":", n.LocalName(), "=", n.Value())
}

func TestNavigatorMovesAsXMLQuerys(t *testing.T) {
	moves := []func(xpath.NodeNavigator) bool{
		xpath.NodeNavigator.MoveToChild, xpath.NodeNavigator.MoveToChild, xpath.NodeNavigator.MoveToNextAttribute,
		xpath.NodeNavigator.MoveToNext, xpath.NodeNavigator.MoveToPrevious, xpath.NodeNavigator.MoveToFirst,
		func(n xpath.NodeNavigator) bool { // but not up to the document, which xmlquery gives a declaration
			up := n.Copy()
			return up.MoveToParent() && up.NodeType() != xpath.RootNode && n.MoveTo(up)
		},
	}
	eachSeed(t, 20, func(t *testing.T, r *rand.Rand) {
		text := "<r>" + commonDocument(r, 5) + commonDocument(r, 4) + "</r>"
		root := must(xmlquery.Parse(strings.NewReader(text))).LastChild
		for root.PrevSibling != nil {
			xmlquery.RemoveFromTree(root.PrevSibling)
		}
		theirs := xmlquery.CreateXPathNavigator(root)
		check(t, first(t, storeOf(t, randomPlans(r), docs{"a": text}), "/r").Navigate(func(ours xpath.NodeNavigator) {
			for range 2000 {
				m := r.IntN(len(moves))
				if a, b := moves[m](ours), moves[m](theirs); a != b || stateOf(ours) != stateOf(theirs) {
					t.Fatalf("move %d gave %v, %s; xmlquery %v, %s", m, a, stateOf(ours), b, stateOf(theirs))
				}
			}
		}))
	})
}

func TestQueryExprAgreesWithQuery(t *testing.T) {
	eachSeed(t, 8, func(t *testing.T, r *rand.Rand) {
		s := storeOf(t, randomPlans(r), docs{"a": commonDocument(r, 5), "c": `<a xmlns:p="urn:p"> <p:b k="1"/> </a>`})
		put(t, s, "b", commonDocument(r, 4))
		for _, text := range []string{
			"/", "//b[@k = 1]/@n", "//c/ancestor::*", "//a/preceding-sibling::* | //comment()", "//text()", "//p:b/@*",
			"count(//*)", "string(/*/@n)", "boolean(//c/c)", "//*[2]",
		} {
			expr := must(xpath.CompileWithNS(text, map[string]string{"p": "urn:p"}))
			if got, want := must(describe(s.QueryExpr(background, expr), inFull)), answer(t, s, text); !slices.Equal(got, want) {
				t.Errorf("%s\n got %q\nwant %q", text, got, want)
			}
		}
	})
}

func TestNavigatorIsLazyAndStops(t *testing.T) {
	s := openAt(t, newPath(t), nil)
	must(s.Load(background, &LoadOptions{Planning: Planning{Search: PerPath}}, docs{"a": catalog(3000)}.fill))
	var stats QueryStats
	wantTexts(t, s.QueryExpr(background, xpath.MustCompile("/catalog/book[3]/@id"), Measure(&stats)), "b2")
	if stats.BytesDecoded == 0 || stats.BytesDecoded > stats.BytesTotal/4 {
		t.Errorf("got %+v", stats)
	}
	ctx, cancel := context.WithCancel(background)
	defer cancel()
	for item, err := range s.Query(ctx, "/", Limit(1)) {
		check(t, err)
		wantError(t, item.Navigate(func(n xpath.NodeNavigator) {
			cancel()
			xpath.MustCompile("count(//*)").Evaluate(n)
		}), context.Canceled, "")
	}
	if _, err := describe(s.QueryExpr(background, xpath.MustCompile("sum('x')")), inFull); err == nil {
		t.Error("the library's panic did not become an error")
	}
}

func TestExprStartsAfreshOnEachDocument(t *testing.T) {
	const text = `<a xmlns:p="urn:p"><p:b>1</p:b><p:b>2</p:b></a>`
	s := storeOf(t, nil, docs{"a": text, "b": text, "c": text})
	for source, want := range map[string]string{"(//q:b)[2] = 2": "true", "(//q:b)[2] + 1": "3", "sum(//q:b)": "3", "(//q:b)[2]": "2"} {
		expr := must(xpath.CompileWithNS(source, map[string]string{"q": "urn:p"}))
		var users sync.WaitGroup
		for range 2 {
			users.Go(func() { wantTexts(t, s.QueryExpr(background, expr), want, want, want) })
		}
		users.Wait()
	}
}
