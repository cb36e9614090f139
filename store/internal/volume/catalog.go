package volume

import (
	"bytes"
	"slices"
	"strings"
	"sync/atomic"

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

// catalogPage is how many entries are decoded together. A query needs the names of
// its results alone, and decoding all was a third of its time on 58,000 documents.
const catalogPage = 32

// A Catalog lists the documents of a volume. It is safe for concurrent use.
type Catalog struct {
	ByName []int32 // all ordinals, in the order of their names

	entryOf []int32 // by ordinal
	record  *wire.Reader
	pages   []entryPage
}

// An entryPage has the offset of its first entry in each run of the record.
type entryPage struct {
	names, encodings, sizes, checksums int
	previous                           string // the name before its first
	entries                            atomic.Pointer[[catalogPage]Document]
}

// Len returns the number of documents, the removed ones among them.
func (c *Catalog) Len() int { return len(c.ByName) }

// At returns the entry of a document, always at the same address. It must not be changed.
func (c *Catalog) At(ordinal int32) *Document {
	i := int(c.entryOf[ordinal])
	page := &c.pages[i/catalogPage]
	if page.entries.Load() == nil {
		page.entries.CompareAndSwap(nil, page.decode(c.record, c.inPage(i/catalogPage)))
	}
	return &page.entries.Load()[i%catalogPage]
}

// decode cannot fail, since decodeCatalog has been over the same bytes.
func (p *entryPage) decode(r *wire.Reader, count int) *[catalogPage]Document {
	entries := new([catalogPage]Document)
	names, encodings, sizes, checksums, previous := r.From(p.names), r.From(p.encodings), r.From(p.sizes), r.From(p.checksums), p.previous
	var text strings.Builder // one allocation for many names
	text.Grow(count * (len(previous) + 8))
	for i := range count {
		start := text.Len()
		text.WriteString(previous[:names.Int()])
		text.Write(names.Bytes())
		previous = text.String()[start:]
		entries[i] = Document{Name: previous, Size: sizes.Int64(), Checksum: checksums.Fixed(), Encoding: encodings.Bytes()}
	}
	return entries
}

// From returns the ordinals of the documents whose names are not less than name,
// in the order of their names.
func (c *Catalog) From(name string) []int32 {
	lo, _ := slices.BinarySearchFunc(c.ByName, name, func(d int32, name string) int { return strings.Compare(c.At(d).Name, name) })
	return c.ByName[lo:]
}

// Named returns the ordinals of the documents with a name. All but one at most
// have been removed.
func (c *Catalog) Named(name string) []int32 {
	rest, n := c.From(name), 0
	for n < len(rest) && c.At(rest[n]).Name == name {
		n++
	}
	return rest[:n]
}

// encodeCatalog writes the entries in the order of their names, which then share
// the most, and field by field, so that like bytes stand together.
func encodeCatalog(documents []Document) []wire.Writer {
	byName := make([]int32, len(documents))
	for i := range byName {
		byName[i] = int32(i)
	}
	slices.SortStableFunc(byName, func(a, b int32) int { return strings.Compare(documents[a].Name, documents[b].Name) })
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

// decodeCatalog checks the whole record, and notes where its pages begin.
func decodeCatalog(record []byte, count int) (*Catalog, error) {
	r := wire.NewReader(record)
	if !r.Require(count <= len(record)) {
		count = 0
	}
	c := &Catalog{ByName: make([]int32, count), record: r, pages: make([]entryPage, (count+catalogPage-1)/catalogPage)}
	sorted := c.findNames(record, r)
	for i := range c.pages {
		c.pages[i].encodings = r.Offset()
		if n := c.inPage(i); bytes.HasPrefix(record[r.Offset():], make([]byte, catalogPage)[:n]) {
			r.Skip(n) // as for UTF-8
			continue
		}
		for range c.inPage(i) {
			r.Bytes()
		}
	}
	for i := range c.pages {
		c.pages[i].sizes = r.Offset()
		r.SkipInts(c.inPage(i))
	}
	for i := range c.pages {
		c.pages[i].checksums = r.Offset()
		r.Skip(4 * c.inPage(i))
	}
	if r.More() && r.Require(sorted) {
		c.readOrdinals(r)
	} else {
		for i := range c.ByName {
			c.ByName[i] = int32(i)
		}
		c.entryOf = c.ByName
	}
	if err := r.Close("a catalog"); err != nil {
		return nil, err
	}
	if !sorted { // as format 1 may have them
		c.ByName = slices.Clone(c.ByName)
		slices.SortFunc(c.ByName, func(a, b int32) int { return strings.Compare(c.At(a).Name, c.At(b).Name) })
	}
	return c, nil
}

func (c *Catalog) inPage(page int) int { return min(catalogPage, c.Len()-page*catalogPage) }

// findNames goes over the run of names, and reports whether they ascend.
func (c *Catalog) findNames(record []byte, r *wire.Reader) (sorted bool) {
	var name []byte
	sorted = true
	for i := range c.pages {
		c.pages[i].names, c.pages[i].previous = r.Offset(), string(name)
		for range c.inPage(i) {
			shared := r.Below(min(len(name), MaxName) + 1)
			size := r.Count()
			r.Skip(size)
			old, rest := name[shared:], record[max(r.Offset()-size, 0):r.Offset()]
			sorted = sorted && (len(old) == 0 || len(rest) > 0 && old[0] < rest[0] || string(old) <= string(rest))
			name = append(name[:shared], rest...)
		}
	}
	return sorted
}

func (c *Catalog) readOrdinals(r *wire.Reader) {
	count, ordinal := c.Len(), -1
	c.entryOf = make([]int32, count)
	for i := range c.ByName {
		if ordinal += 1 + r.Below(count); ordinal >= count {
			ordinal -= count
		}
		// An ordinal that comes twice has an entry already, be it the first.
		r.Require(c.entryOf[ordinal] == 0 && (i == 0 || int32(ordinal) != c.ByName[0]))
		c.ByName[i], c.entryOf[ordinal] = int32(ordinal), int32(i)
	}
}
