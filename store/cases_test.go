package store

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/xmltext/xmltest"
	"github.com/xcask/xcask/query/xpathtest"
)

func TestXPathCases(t *testing.T) {
	cases, texts, err := xpathtest.Load("../query/testdata")
	check(t, err)
	all := docs{}
	for name, text := range texts {
		all[name] = string(text)
	}
	for name, setup := range map[string]struct {
		options *Options
		profile Profile
	}{
		"fast": {nil, Fast}, "balanced": {nil, Balanced}, "archive": {nil, Archive},
		"tiny segments": {&Options{tuning: tuning{segmentSize: 256}}, Balanced},
		"random plans":  {randomPlans(rand.New(rand.NewPCG(1, 1))), ""},
	} {
		t.Run(name, func(t *testing.T) {
			load := func(d docs) *Store {
				s := openAt(t, newPath(t), setup.options)
				must(s.Load(background, &LoadOptions{Planning: Planning{Profile: setup.profile}}, d.fill))
				return s
			}
			shared, alone := load(all), map[string]*Store{}
			for name, text := range all {
				alone[name] = load(docs{name: text})
			}
			for _, c := range cases {
				checkCase(t, alone[c.Doc], &c)
				checkCase(t, shared, &c)
			}
		})
	}
}

func checkCase(t *testing.T, s *Store, c *xpathtest.Case) {
	options := []QueryOption{Documents(c.Doc)}
	if c.Error {
		options = append(options, Language(XPath1))
	}
	for prefix, uri := range c.Namespaces {
		options = append(options, Namespace(prefix, uri))
	}
	kind, scalar := c.Answer()
	want, label := []string{kind + " " + scalar}, func(item Item) string { return string(item.Kind()) }
	if c.Number == nil && c.String == nil && c.Boolean == nil {
		want, label = nil, Item.Name
		for _, node := range c.Nodes {
			want = append(want, node[0]+" "+node[1])
		}
	}
	got, err := describe(s.Query(background, c.XPath, options...), func(item Item) (string, error) {
		var text strings.Builder
		err := item.WriteText(&text)
		return label(item) + " " + text.String(), err
	})
	if _, refused := errors.AsType[*QueryError](err); refused != c.Error || !refused && (err != nil || !slices.Equal(got, want)) {
		t.Errorf("%s on %s\n got %q, %v\nwant %q", c.XPath, c.Doc, got, err, want)
	}
}

func TestW3CSuite(t *testing.T) {
	suite, s, accepted := xmltest.Suite(t, ".."), openAt(t, newPath(t), nil), docs{}
	must(s.Load(background, nil, func(b *Batch) error {
		for _, test := range suite {
			d := docs{test.Name: string(test.Document)}
			if test.Canonical != nil && !test.Refuse {
				d[test.Name+".canonical"] = string(test.Canonical)
			}
			if _, refused := errors.AsType[*XMLError](d.fill(b)); refused != test.Refuse {
				t.Errorf("%s: refused is %v", test.Name, refused)
			} else if !refused {
				for name, text := range d {
					accepted[name] = text
				}
			}
		}
		return nil
	}))
	wantContents(t, s, accepted)
	// The canonical form sorts attributes, and drops comments and so joins texts.
	tree := func(name string) (elements []string) {
		for element, err := range s.Query(background, "//*", Documents(name)) {
			check(t, err)
			attributes := must(describe(element.Query("@*"), Item.XML))
			slices.Sort(attributes)
			elements = append(elements, fmt.Sprint(element.Name(), attributes, element))
		}
		return elements
	}
	for name := range accepted {
		if original, ok := strings.CutSuffix(name, ".canonical"); ok && !slices.Equal(tree(original), tree(name)) {
			t.Errorf("%s\n got %q\nwant %q", original, tree(original), tree(name))
		}
	}
}
