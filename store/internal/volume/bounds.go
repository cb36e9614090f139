package volume

import (
	"math"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
)

// worthBounds reports whether a chunk of a container is large enough for the
// ten or so bytes of its bounds.
func worthBounds(c *Chunk, container *column.List) bool {
	const manyValues, manyBytes = 1024, 256
	return c.Count >= manyValues || int(c.Count) < container.Len() && c.Size >= manyBytes
}

// dropIdleBounds takes the bounds from containers of text in no order, where
// they would rule out next to nothing. It tries some of each container's values.
func (g *groupEncoder) dropIdleBounds(drafts []*draft) {
	const probes, fewChunks, usefulShare = 16, 4, 4
	bounded := map[structure.PathID][]*Chunk{}
	for _, d := range drafts {
		for i := range d.Chunks {
			if c := &d.Chunks[i]; c.bounds != nil {
				bounded[c.Path] = append(bounded[c.Path], c)
			}
		}
	}
	for p, chunks := range bounded {
		if len(chunks) <= fewChunks {
			continue
		}
		list, useful := g.containers[p], 0
		for i := range probes {
			value := list.At(list.Len() * (2*i + 1) / (2 * probes))
			// Numbers are tested by range, where even unordered chunks differ in their extremes.
			number := !math.IsNaN(column.ParseNumber(value))
			for _, c := range chunks {
				if number || !column.BoundsMayHold(c.bounds, column.Test{Op: column.Equal, Text: value}) {
					useful++
				}
			}
		}
		for i := 0; i < len(chunks) && useful*usefulShare < probes*len(chunks); i++ {
			chunks[i].bounds = nil
		}
	}
}
