package volume

import (
	"slices"
	"strings"

	"github.com/xcask/xcask/store/internal/wire"
)

// MaxName bounds the bytes in a document's name.
const MaxName = 4096

// A Document is an entry of a catalog.
type Document struct {
	Name     string
	Size     int64  // of the original
	Checksum uint32 // of the original
	Encoding []byte // see xmltext.NewEncoder
}

// A Catalog lists the documents of a volume.
type Catalog struct {
	Documents []Document // by ordinal
	ByName    []int32    // ordinals in the order of their names
}

// Named returns the ordinals of the documents with a name. All but one at most
// have been removed.
func (c *Catalog) Named(name string) []int32 {
	lo, _ := slices.BinarySearchFunc(c.ByName, name, func(d int32, name string) int {
		return strings.Compare(c.Documents[d].Name, name)
	})
	hi := lo
	for hi < len(c.ByName) && c.Documents[c.ByName[hi]].Name == name {
		hi++
	}
	return c.ByName[lo:hi]
}

// encodeCatalog writes the entries in the order of their names, which then share
// the most, and field by field, so that like bytes stand together.
func encodeCatalog(documents []Document) []wire.Writer {
	byName := make([]int32, len(documents))
	for i := range byName {
		byName[i] = int32(i)
	}
	sortByName(byName, documents)
	var names, encodings, sizes, checksums, ordinals wire.Writer
	previous, expected := "", int32(0)
	for _, ordinal := range byName {
		d, shared := &documents[ordinal], 0
		for shared < min(len(previous), len(d.Name)) && previous[shared] == d.Name[shared] {
			shared++
		}
		names.Int(shared)
		names.String(d.Name[shared:])
		encodings.Bytes(d.Encoding)
		sizes.Int64(d.Size)
		checksums.Fixed(d.Checksum)
		ordinals.Int((int(ordinal-expected) + len(documents)) % len(documents))
		previous, expected = d.Name, ordinal+1
	}
	if slices.IsSorted(byName) {
		ordinals = nil
	}
	return []wire.Writer{names, encodings, sizes, checksums, ordinals}
}

func sortByName(ordinals []int32, documents []Document) {
	slices.SortStableFunc(ordinals, func(a, b int32) int { return strings.Compare(documents[a].Name, documents[b].Name) })
}

func decodeCatalog(record []byte, count int) (*Catalog, error) {
	r := wire.NewReader(record)
	if !r.Require(count <= len(record)) {
		count = 0
	}
	c := &Catalog{Documents: make([]Document, count), ByName: make([]int32, count)}
	var names strings.Builder // one allocation for many names
	names.Grow(len(record))
	previous, sorted := "", true
	for i := range c.Documents {
		start := names.Len()
		names.WriteString(previous[:r.Below(min(len(previous), MaxName)+1)])
		names.Write(r.Bytes())
		name := names.String()[start:]
		c.Documents[i].Name, c.ByName[i] = name, int32(i)
		previous, sorted = name, sorted && previous <= name
	}
	for i := range c.Documents {
		c.Documents[i].Encoding = r.Bytes()
	}
	for i := range c.Documents {
		c.Documents[i].Size = r.Int64()
	}
	for i := range c.Documents {
		c.Documents[i].Checksum = r.Fixed()
	}
	if r.More() && r.Require(sorted) {
		c.readOrdinals(r)
	} else if !sorted { // as format 1 may have them
		sortByName(c.ByName, c.Documents)
	}
	return c, r.Close("a catalog")
}

// readOrdinals moves the entries, which were read in the order of their names, to their ordinals.
func (c *Catalog) readOrdinals(r *wire.Reader) {
	count, ordinal := len(c.Documents), -1
	for i := range c.ByName {
		if ordinal += 1 + r.Below(count); ordinal >= count {
			ordinal -= count
		}
		c.ByName[i] = int32(ordinal)
	}
	places := slices.Clone(c.ByName)
	for i := range places {
		for to := places[i]; int(to) != i && r.Require(places[to] != to); to = places[i] {
			c.Documents[i], c.Documents[to] = c.Documents[to], c.Documents[i]
			places[i], places[to] = places[to], to
		}
	}
}
