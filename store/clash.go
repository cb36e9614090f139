package store

import (
	"fmt"
	"slices"
	"strings"
)

// clashWarnings tells of new names that no directory could hold beside the others,
// as with a.xml and a.xml/b.xml.
func (b *Batch) clashWarnings() []string {
	var clashes [][2]string
	folders := map[string]bool{} // whether each is a document too
	for name := range b.names {
		for i := strings.LastIndexByte(name, '/'); i > 0; i = strings.LastIndexByte(name[:i], '/') {
			isDocument, known := folders[name[:i]]
			if !known {
				isDocument = b.names[name[:i]] || b.keeps(name[:i])
				folders[name[:i]] = isDocument
			}
			if isDocument {
				clashes = append(clashes, [2]string{name[:i], name})
			}
		}
		if below := b.keptBelow(name + "/"); below != "" {
			clashes = append(clashes, [2]string{name, below})
		}
	}
	if len(clashes) == 0 {
		return nil
	}
	first := slices.MinFunc(clashes, func(a, b [2]string) int { return slices.Compare(a[:], b[:]) })
	return []string{fmt.Sprintf("%q names both a document and the folder of %q, so they cannot be exported together", first[0], first[1])}
}

// keeps reports whether a stored document outlasts the batch.
func (b *Batch) keeps(name string) bool {
	at, found, _ := b.tx.base.find(name) // damage only costs the warning
	return found && !b.removed[at]
}

// keptBelow returns a stored document in a folder that outlasts the batch, or "".
func (b *Batch) keptBelow(folder string) string {
	for i, v := range b.tx.base.volumes {
		entry := &b.tx.base.manifest.Volumes[i]
		if entry.Last < folder || entry.First > folder && !strings.HasPrefix(entry.First, folder) {
			continue
		}
		catalog, err := v.Catalog()
		if err != nil {
			continue
		}
		for _, ordinal := range catalog.From(folder) {
			name := catalog.At(ordinal).Name
			if !strings.HasPrefix(name, folder) {
				break
			}
			if b.keeps(name) {
				return name
			}
		}
	}
	return ""
}
