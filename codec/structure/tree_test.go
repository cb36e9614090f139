package structure

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/xmltext"
)

// memoryChunks serves containers from memory, with streams cut every so many tokens.
type memoryChunks struct {
	outline    *Outline
	containers []*column.List
	size       int
	made       map[Node]*Links
}

func (m *memoryChunks) Links(p PathID, chunk int) *Links {
	if l := m.made[Node{p, int32(chunk)}]; l != nil {
		return l
	}
	var part column.List
	for i := chunk * m.size; i < min((chunk+1)*m.size, m.containers[p].Len()); i++ {
		part.AddString(m.containers[p].At(i))
	}
	l, err := NewLinks(m.outline, p, chunk, part.Values())
	if err != nil {
		panic(err)
	}
	m.made[Node{p, int32(chunk)}] = l
	return l
}

func (m *memoryChunks) Values(n Node) (*column.Values, int32) {
	return m.containers[n.Path].Values(), 0
}

func chunksOf(t *testing.T, documents [][]byte, size int) *memoryChunks {
	b, s := NewBuilder(), new(xmltext.Scanner)
	for _, text := range documents {
		s.Reset(bytes.NewReader(text), xmltext.Options{})
		if err := b.AddDocument(s); err != nil {
			t.Fatal(err)
		}
	}
	m := &memoryChunks{containers: b.Cut(), size: size, made: map[Node]*Links{}}
	for p := range b.summary.Paths {
		b.summary.Paths[p].Count = 0
	}
	m.outline = NewOutline(b.summary)
	for p, list := range m.containers {
		for lo := 0; b.summary.Paths[p].Kind.HasStructure() && lo < list.Len(); lo += size {
			tally, err := Count(list, lo, min(lo+size, list.Len()))
			if err == nil {
				err = m.outline.AddChunk(PathID(p), tally)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
	}
	return m
}

func wellFormed(text []byte) bool {
	var s xmltext.Scanner
	s.Reset(bytes.NewReader(text), xmltext.Options{})
	return NewPart().AddDocument(&s) == nil
}

// Chunks of 100 tokens have no pages, so they say what those of 1500 must.
func TestPagesAnswerAsWholeChunksDo(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var documents [][]byte
	for len(documents) < 150 {
		if text := records(r); wellFormed(text) {
			documents = append(documents, text)
		}
	}
	plain, paged := chunksOf(t, documents, 100), chunksOf(t, documents, 1500)
	want, got := NewTree(plain.outline, plain), NewTree(paged.outline, paged)
	type answers struct {
		parent, first int32
		position, lo  int64
		entry         Node
		value         string
	}
	ask := func(tree *Tree, n Node) (a answers) {
		path := &tree.outline.Paths[n.Path]
		a.parent = tree.Parent(n)
		if a.first = tree.FirstChild(n.Path, a.parent); !path.Kind.IsSide() {
			a.position = tree.Position(n)
			a.entry = tree.ChildAt(path.Parent, a.position)
			a.lo, _ = tree.ChildSpan(Node{path.Parent, a.parent})
		}
		if path.Kind == Space {
			values, first := tree.Chunk(n)
			a.value = tree.Value(n) + values.At(int(n.Ordinal-first))
		}
		return a
	}
	pages := 0
	for i := range 5000 {
		if i%1000 == 0 { // a table that is often asked for has no pages
			clear(paged.made)
		}
		p := PathID(1 + r.IntN(1+r.IntN(len(paged.outline.Paths)/8)))
		n := Node{p, r.Int32N(paged.outline.Paths[p].Count)}
		if a, b := ask(got, n), ask(want, n); a != b {
			t.Fatalf("%v: got %+v, want %+v", n, a, b)
		}
		if c := got.cursors.at(paged.outline.Paths[p].Parent); c != nil && c.links != nil && c.links.pages != nil {
			pages++
		}
	}
	if pages < 500 {
		t.Errorf("only %d questions met pages", pages)
	}
	writer := NewSourceWriter(got)
	for _, i := range r.Perm(len(documents)) {
		var text bytes.Buffer
		if err := writer.WriteDocument(&text, int32(i)); err != nil || !bytes.Equal(text.Bytes(), documents[i]) {
			t.Fatalf("document %d does not come back: %v", i, err)
		}
	}
}

// A walker is left in the middle of lists, and sent back and forth, across pages and chunks.
func TestWalkerListsWhatChildAtDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	var documents [][]byte
	for len(documents) < 150 {
		if text := records(r); wellFormed(text) {
			documents = append(documents, text)
		}
	}
	for _, size := range []int{3, 100, 1500} {
		m := chunksOf(t, documents, size)
		tree, paths := NewTree(m.outline, m), m.outline.Paths
		walker, last, entries := NewWalker(NewTree(m.outline, m)), map[PathID]int32{}, 0
		for range 20000 {
			p := PathID(r.IntN(1 + r.IntN(len(paths)/8)))
			if !paths[p].Kind.HasStructure() {
				continue
			}
			last[p] = (last[p] + []int32{0, 1, 1, 1, 2, 70, r.Int32N(1 << 20)}[r.IntN(7)]) % paths[p].Count
			n := Node{p, last[p]}
			list := walker.Children(n)
			at, end := tree.ChildSpan(n)
			for ; at < end && r.IntN(12) > 0; at, entries = at+1, entries+1 {
				want := tree.ChildAt(p, at)
				if got, kind := list.Next(); got != want || kind != paths[want.Path].Kind || kind == Space && list.Space() != tree.Value(want) {
					t.Fatalf("chunks of %d, in %v: got %v of kind %d, want %v", size, n, got, kind, want)
				}
			}
			if at == end && r.IntN(2) > 0 {
				if got, kind := list.Next(); kind != Document {
					t.Fatalf("chunks of %d: %v goes on with %v", size, n, got)
				}
			}
		}
		if entries < 5000 {
			t.Errorf("chunks of %d: only %d entries were compared", size, entries)
		}
	}
}
