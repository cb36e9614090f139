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

// encodeCatalog writes field by field, so that like bytes stand together.
func encodeCatalog(documents []Document) []byte {
	var w wire.Writer
	previous := ""
	for _, d := range documents {
		shared := 0
		for shared < min(len(previous), len(d.Name)) && previous[shared] == d.Name[shared] {
			shared++
		}
		w.Int(shared)
		w.String(d.Name[shared:])
		previous = d.Name
	}
	for _, d := range documents {
		w.Bytes(d.Encoding)
	}
	for _, d := range documents {
		w.Int64(d.Size)
	}
	for _, d := range documents {
		w.Fixed(d.Checksum)
	}
	return w
}

func decodeCatalog(record []byte, count int) (*Catalog, error) {
	r := wire.NewReader(record)
	if !r.Require(count <= len(record)) {
		count = 0
	}
	c := &Catalog{Documents: make([]Document, count), ByName: make([]int32, count)}
	var names strings.Builder // one allocation for many names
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
	if !sorted {
		slices.SortFunc(c.ByName, func(a, b int32) int { return strings.Compare(c.Documents[a].Name, c.Documents[b].Name) })
	}
	return c, r.Close("a catalog")
}
