package generate

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"testing"

	"github.com/antchfx/xmlquery"
)

func written(t *testing.T, write func(io.Writer) error) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := write(&b); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func parse(t *testing.T, text []byte) *xmlquery.Node {
	t.Helper()
	root, err := xmlquery.Parse(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func TestKinds(t *testing.T) {
	for _, kind := range append(LookAlikes, Auction) {
		t.Run(kind.Name, func(t *testing.T) {
			for _, size := range []int{1, 100_000} {
				with := func(seed uint64) []byte {
					return written(t, func(w io.Writer) error { return kind.Write(w, int64(size), seed) })
				}
				text := with(1)
				parse(t, text)
				if len(text) < size || len(text) > size+15_000 {
					t.Errorf("%d bytes, asked for %d", len(text), size)
				}
				if !bytes.Equal(text, with(1)) || bytes.Equal(text, with(2)) {
					t.Error("the seed does not decide the bytes")
				}
			}
		})
	}
}

func TestAuctionRefersAndNests(t *testing.T) {
	text := written(t, func(w io.Writer) error { return Auction.Write(w, 100_000, 1) })
	references := regexp.MustCompile(` (?:category|item|person|seller)="(\w+)"`).FindAllSubmatch(text, -1)
	if len(references) == 0 || xmlquery.FindOne(parse(t, text), "//list//list") == nil {
		t.Error("no references, or no recursion")
	}
	for _, r := range references {
		if !bytes.Contains(text, []byte(` id="`+string(r[1])+`"`)) {
			t.Errorf("nothing has the id %s", r[1])
		}
	}
}

func TestShapes(t *testing.T) {
	const n = 25
	for xpath, shape := range map[string]Shape{"//a": Deep, "/r/*": Paths, "/r/@*": Attributes, "/r/a": Siblings, "/r/person": Flat, "/r/n": Noise} {
		root := parse(t, written(t, func(w io.Writer) error { return shape.Write(w, n) }))
		if got := len(xmlquery.Find(root, xpath)); got != n {
			t.Errorf("%s finds %d, want %d", xpath, got, n)
		}
	}
}

func TestWriteErrorEndsTheDocument(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	if err := Auction.Write(w, 1<<50, 1); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
