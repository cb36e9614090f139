package xmltext

import (
	"bytes"
	"errors"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/xcask/xcask/codec/xmltext/xmltest"
)

func TestW3CSuite(t *testing.T) {
	var s Scanner
	for _, test := range xmltest.Suite(t, "../..") {
		name, doc := test.Name, test.Document
		res, err := scan(&s, iotest.OneByteReader(bytes.NewReader(doc)), Options{})
		_, refused := errors.AsType[*SyntaxError](err)
		switch whole := drain(&s, bytes.NewReader(doc), Options{}); {
		case (whole == nil) != (err == nil):
			t.Errorf("%s: read whole: %v; read by the byte: %v", name, whole, err)
		case test.Refuse:
			if !refused {
				t.Errorf("%s: got %v, want a syntax error", name, err)
			}
		case err != nil:
			t.Errorf("%s: %v", name, err)
		case !bytes.Equal(res.restored, doc):
			t.Errorf("%s came back as %q", name, res.restored)
		case test.Canonical != nil:
			got, want := canonicalTree(res), canonicalTree(roundTrip(t, test.Canonical, Options{}))
			if !slices.Equal(got, want) {
				t.Errorf("%s:\n got %q\nwant %q", name, got, want)
			}
		}
	}
}

// canonicalTree drops comments, as the canonical form does, and what stands
// before the root, where that form repeats the instructions of the DTD.
func canonicalTree(res *result) (tree []string) {
	for _, node := range res.tree {
		switch last := len(tree) - 1; {
		case node[0] == '!', last < 0 && node[0] != '<':
		case node[0] == '\'' && tree[last][0] == '\'':
			tree[last] += node[1:]
		default:
			tree = append(tree, node)
		}
	}
	return tree
}
