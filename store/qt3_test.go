package store

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/internal/suites"
)

// A qt3Case is a query derived from the QT3 suite, and one form of its answer.
type qt3Case struct {
	Set, Name, Query, Doc string
	NS                    map[string]string

	Items, Unordered []string
	String, XML      *string
	Error            bool
}

// qt3Exceptions has the cases that xcask answers otherwise, with the reason.
var qt3Exceptions = map[string]string{
	"K-SeqRemoveFunc-18":       untypedAsNumber,
	"K2-NumericEqual-5":        untypedAsNumber,
	"K-ValCompTypeChecking-16": untypedAsNumber,
	"K-ValCompTypeChecking-17": untypedAsNumber,
	"K-ValCompTypeChecking-19": untypedAsNumber,
	"K-ValCompTypeChecking-22": untypedAsNumber,
	"K-ValCompTypeChecking-23": untypedAsNumber,
	"K-ValCompTypeChecking-25": untypedAsNumber,
	"K-ValCompTypeChecking-27": untypedAsNumber,
	"K-ValCompTypeChecking-29": untypedAsNumber,
	"Constr-namespace-29":      "a name test takes a prefix that the document's root declares, where the standard has an error",
}

const untypedAsNumber = "a value comparison casts an untyped value to a number if the other side is one, where the standard has an error"

// TestQT3 runs each case on both evaluators.
func TestQT3(t *testing.T) {
	files := suites.Read(t, "..", "xquery/qt3.tar.gz")
	const noDocument = "none.xml" // for the cases that need none
	stores := map[string]*Store{"": storeOf(t, nil, docs{noDocument: "<none/>"})}
	excepted, cases := 0, 0
	for line := range bytes.Lines(files["cases.jsonl"]) {
		var c qt3Case
		check(t, json.Unmarshal(line, &c))
		if stores[c.Doc] == nil {
			stores[c.Doc] = storeOf(t, nil, docs{c.Doc: string(files["docs/"+c.Doc])})
		}
		fault := c.run(stores[c.Doc], nil)
		if fault == nil && c.Set != "app-XMark" { // whose joins take the simple evaluator seconds
			if fault = c.run(stores[c.Doc], simple()); fault != nil {
				fault = fmt.Errorf("on the simple evaluator: %w", fault)
			}
		}
		switch reason, listed := qt3Exceptions[c.Name]; {
		case listed && fault == nil:
			t.Errorf("%s passes, but is listed as an exception: %s", c.Name, reason)
		case listed:
			excepted++
		case fault != nil:
			t.Errorf("%s: %.400s\n%.400v", c.Name, strings.Join(strings.Fields(c.Query), " "), fault)
		}
		cases++
	}
	if cases == 0 || excepted != len(qt3Exceptions) {
		t.Errorf("of %d cases, %d were exceptions, but %d are listed", cases, excepted, len(qt3Exceptions))
	}
}

// run returns how the answer differs from the one expected.
func (c *qt3Case) run(s *Store, evaluator QueryOption) error {
	options := []QueryOption{Language(XQuery), evaluator}
	for prefix, uri := range c.NS {
		options = append(options, Namespace(prefix, uri))
	}
	spell, want := Item.Text, c.Items
	if c.XML != nil {
		spell = markupOf
	}
	got, err := describe(s.Query(background, c.Query, options...), spell)
	switch {
	case c.Error && err == nil:
		return fmt.Errorf("got %q, want an error", got)
	case c.Error && errors.As(err, new(*QueryError)):
		return nil
	case err != nil:
		return err
	case c.Unordered != nil:
		got, want = slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(c.Unordered))
	case c.String != nil:
		got, want = []string{strings.Join(got, " ")}, []string{*c.String}
	case c.XML != nil:
		// A space stands between two atoms, and nowhere else.
		markup := strings.ReplaceAll(strings.ReplaceAll(strings.Join(got, ""), atomEdge+atomEdge, " "), atomEdge, "")
		if got, want = treeOf(markup), treeOf(*c.XML); !slices.Equal(got, want) {
			return fmt.Errorf("got %s\nwant %s", markup, *c.XML)
		}
	}
	if !slices.Equal(got, want) {
		return fmt.Errorf("got %q, want %q", got, want)
	}
	return nil
}

// atomEdge is no XML character.
const atomEdge = "\x00"

func markupOf(item Item) (string, error) {
	kind := item.Kind()
	if kind != KindText && kind != KindString && kind != KindNumber && kind != KindBoolean {
		return item.XML()
	}
	text, err := item.Text()
	var escaped strings.Builder
	err = errors.Join(err, xml.EscapeText(&escaped, []byte(text)))
	if kind == KindText {
		return escaped.String(), err
	}
	return atomEdge + escaped.String() + atomEdge, err
}

// treeOf lists what markup says, apart from its prefixes, the order of attributes and how text is spelled.
func treeOf(markup string) (parts []string) {
	if strings.HasPrefix(markup, "<?xml ") {
		_, markup, _ = strings.Cut(markup, "?>")
	}
	text := ""
	for decoder := xml.NewDecoder(strings.NewReader("<all>" + markup + "</all>")); ; {
		token, err := decoder.Token()
		switch t := token.(type) {
		case nil:
			if !errors.Is(err, io.EOF) {
				parts = append(parts, err.Error(), markup)
			}
			return parts
		case xml.CharData:
			text += string(t)
			continue
		case xml.StartElement:
			t.Attr = slices.DeleteFunc(t.Attr, func(a xml.Attr) bool { return a.Name.Space == "xmlns" || a.Name == xml.Name{Local: "xmlns"} })
			slices.SortFunc(t.Attr, func(a, b xml.Attr) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
			token = t
		}
		parts, text = append(parts, text, fmt.Sprintf("%T%q", token, token)), ""
	}
}
