package structure

import "github.com/xcask/xcask/codec/column"

// NewPart returns a builder for documents that [Builder.Merge] will add to another.
// It does all its work on the goroutine that calls it.
func NewPart() *Builder {
	b := NewBuilder()
	b.filler.direct = true
	return b
}

// Merge adds the documents of a part, with the same result as if b had been given
// their events. Neither may be within a document, and the part is used up.
func (b *Builder) Merge(part *Builder) {
	b.filler.finish()
	from := part.summary.Paths
	to := make([]PathID, len(from))
	for p := range from {
		if p != int(Root) {
			b.current = to[from[p].Parent]
			to[p] = b.intern(from[p].Step)
		}
		path := &b.summary.Paths[to[p]]
		path.Count, path.Repeats = path.Count+from[p].Count, path.Repeats || from[p].Repeats
	}
	b.current = Root
	var r slotRewriter
	for p := range from {
		values := part.filler.lists[part.paths[p].list]
		if values == nil {
			continue
		}
		r.slots = r.slots[:0]
		var rewrite func(string) string
		for slot, child := range from[p].Children {
			if r.slots = append(r.slots, b.summary.Paths[to[child]].Slot); r.slots[slot] != int32(slot) && rewrite == nil {
				rewrite = r.rewrite
			}
		}
		b.mergeValues(to[p], values, rewrite)
	}
}

func (b *Builder) mergeValues(p PathID, values *column.List, rewrite func(string) string) {
	list := b.filler.lists[b.listOf(p)]
	memory, bytes := list.Memory(), list.Bytes()
	list.AddList(values, rewrite)
	b.filler.memory += list.Memory() - memory
	b.input += list.Bytes() - bytes
}

// A slotRewriter gives the tokens of one builder the slots of another.
type slotRewriter struct {
	slots []int32
	items []item
	token []byte
}

func (r *slotRewriter) rewrite(token string) string {
	r.items, _ = parseToken(r.items[:0], token) // a builder has just made it
	r.token = r.token[:0]
	for i := range r.items {
		it := &r.items[i]
		if r.token = append(r.token, it.head); it.op() == opNode {
			r.token = appendNumber(r.token, r.slots[it.slot])
		}
		if it.has(flagStyle) {
			r.token = appendNumber(r.token, int32(it.style))
		}
		if it.has(flagPatch) {
			r.token = appendNumber(r.token, r.slots[it.patch])
		}
		if it.has(flagSpace) {
			r.token = appendText(r.token, bytesOf(it.space))
		}
		if it.has(flagEquals) {
			r.token = appendText(r.token, bytesOf(it.equals))
		}
	}
	return stringOf(r.token)
}
