package query

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/codec/xmltext"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

// A memorySource is a Source in plain tables. It records which containers a
// stored one would have read.
type memorySource struct {
	summary   *structure.Summary
	paths     []*memoryPath
	chunkSize int
	read      []bool // by path
}

type memoryPath struct {
	parents   []int32
	positions []int64
	values    []string
	chunks    []*column.Values
	starts    []int64 // of each instance in entries
	entries   []structure.Node
}

func newSource(t testing.TB, chunkSize int, docs ...string) *memorySource {
	t.Helper()
	m := &memorySource{summary: structure.NewSummary(), paths: []*memoryPath{{}}, chunkSize: chunkSize}
	for _, doc := range docs {
		var scanner xmltext.Scanner
		scanner.Reset(strings.NewReader(doc), xmltext.Options{Lenient: true})
		open := []structure.Node{m.instance(structure.Root)}
		for {
			event, err := scanner.Next()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatal(err)
			}
			open = m.addEvent(open, event)
		}
	}
	for _, p := range m.paths {
		p.starts = append(p.starts, int64(len(p.entries)))
		for chunk := range slices.Chunk(p.values, chunkSize) {
			p.chunks = append(p.chunks, encoded(t, chunk))
		}
	}
	m.read = make([]bool, len(m.paths))
	return m
}

func encoded(t testing.TB, values []string) *column.Values {
	var list column.List
	for _, value := range values {
		list.AddString(value)
	}
	var encoder column.Encoder
	encoder.Add(&list, 0, list.Len(), column.Sibling{})
	decoder := column.Decoder{Streams: encoder.Streams, Memory: new(atomic.Int64)}
	decoded, err := decoder.Next()
	if err != nil {
		t.Fatal(err)
	}
	return decoded
}

func (m *memorySource) addEvent(open []structure.Node, e *xmltext.Event) []structure.Node {
	parent := open[len(open)-1]
	switch e.Kind {
	case xmltext.StartTag:
		element := m.add(parent, structure.Step{Kind: structure.Element, Name: string(e.Name), URI: e.URI}, nil)
		for _, a := range e.Attrs {
			step := structure.Step{Kind: structure.Attribute, Name: string(a.Name), URI: a.URI, ID: a.ID}
			if _, prefix, _ := strings.Cut(step.Name, ":"); a.Declaration {
				step = structure.Step{Kind: structure.Declaration, Name: prefix, URI: string(a.Value)}
			}
			m.add(element, step, a.Value)
		}
		return append(open, element)
	case xmltext.EndTag:
		return open[:len(open)-1]
	case xmltext.Text:
		if len(bytes.TrimFunc(e.Value, xdm.IsSpace)) == 0 && len(e.Value) < 8 {
			m.add(parent, structure.Step{Kind: structure.Space}, e.Value)
		} else {
			m.add(parent, structure.Step{Kind: structure.Text}, e.Value)
		}
	case xmltext.Comment:
		m.add(parent, structure.Step{Kind: structure.Comment}, e.Value)
	case xmltext.Instruction:
		m.add(parent, structure.Step{Kind: structure.Instruction, Name: string(e.Name)}, e.Value)
	case xmltext.Literal:
		m.summary.Paths[m.intern(parent.Path, structure.Step{Kind: structure.Literal})].Count++
	}
	return open
}

func (m *memorySource) intern(parent structure.PathID, step structure.Step) structure.PathID {
	id := m.summary.Intern(parent, step)
	if int(id) == len(m.paths) {
		m.paths = append(m.paths, &memoryPath{})
	}
	return id
}

func (m *memorySource) instance(p structure.PathID) structure.Node {
	m.paths[p].starts = append(m.paths[p].starts, int64(len(m.paths[p].entries)))
	m.summary.Paths[p].Count++
	return structure.Node{Path: p, Ordinal: m.summary.Paths[p].Count - 1}
}

func (m *memorySource) add(parent structure.Node, step structure.Step, value []byte) structure.Node {
	n := m.instance(m.intern(parent.Path, step))
	p, up := m.paths[n.Path], m.paths[parent.Path]
	if n.Ordinal > 0 && p.parents[n.Ordinal-1] == parent.Ordinal {
		m.summary.Paths[n.Path].Repeats = true
	}
	p.parents, p.positions = append(p.parents, parent.Ordinal), append(p.positions, int64(len(up.entries)))
	if up.entries = append(up.entries, n); step.Kind != structure.Element && step.Kind != structure.Declaration {
		p.values = append(p.values, string(value))
	}
	return n
}

func (m *memorySource) all() []int32 {
	return nodeset.AppendRange(nil, 0, m.summary.Paths[structure.Root].Count)
}

func (m *memorySource) readParent(p structure.PathID) { m.read[m.summary.Paths[p].Parent] = true }

func (m *memorySource) readLink(p structure.PathID) {
	if !m.summary.Linked(p) {
		m.readParent(p)
	}
}

func (m *memorySource) readValues(p structure.PathID) {
	if m.summary.Paths[p].Kind == structure.Space {
		m.readParent(p)
	} else {
		m.read[p] = true
	}
}

func (m *memorySource) Summary() *structure.Summary { return m.summary }

func (m *memorySource) FirstChild(child structure.PathID, parent int32) int32 {
	m.readLink(child)
	_ = m.paths[m.summary.Paths[child].Parent].starts[parent] // at most one past the last
	first, _ := slices.BinarySearch(m.paths[child].parents, parent)
	return int32(first)
}

func (m *memorySource) FirstChildren(dst []int32, child structure.PathID, parents []int32) []int32 {
	for _, parent := range parents {
		dst = append(dst, m.FirstChild(child, parent))
	}
	return dst
}

func (m *memorySource) Parent(n structure.Node) int32 {
	m.readLink(n.Path)
	return m.paths[n.Path].parents[n.Ordinal]
}

func (m *memorySource) Parents(dst []int32, child structure.PathID, ordinals []int32) []int32 {
	for _, ordinal := range ordinals {
		dst = append(dst, m.Parent(structure.Node{Path: child, Ordinal: ordinal}))
	}
	return dst
}

func (m *memorySource) ChildSpan(n structure.Node) (lo, hi int64) {
	m.read[n.Path] = true
	return m.paths[n.Path].starts[n.Ordinal], m.paths[n.Path].starts[n.Ordinal+1]
}

func (m *memorySource) ChildAt(parent structure.PathID, position int64) structure.Node {
	m.read[parent] = true
	return m.paths[parent].entries[position]
}

func (m *memorySource) Position(n structure.Node) int64 {
	m.readParent(n.Path)
	return m.paths[n.Path].positions[n.Ordinal]
}

func (m *memorySource) Value(n structure.Node) string {
	m.readValues(n.Path)
	return m.paths[n.Path].values[n.Ordinal]
}

func (m *memorySource) Chunk(n structure.Node) (*column.Values, int32) {
	m.readValues(n.Path)
	i := int(n.Ordinal) / m.chunkSize
	return m.paths[n.Path].chunks[i], int32(i * m.chunkSize)
}

func (m *memorySource) Select(dst []int32, p structure.PathID, lo, hi int32, test column.Test) []int32 {
	m.readValues(p)
	for i, value := range m.paths[p].values[lo:hi] {
		if test.Holds(value) {
			dst = append(dst, lo+int32(i))
		}
	}
	return dst
}
