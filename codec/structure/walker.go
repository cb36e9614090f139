package structure

// A Walker reads child lists straight from the tokens. Unlike [Tree.ChildAt] it builds no
// table, so it is the way to go through subtrees. It is quickest in document order.
type Walker struct {
	tree  *Tree
	lists byPath[Children]
}

// NewWalker returns a walker with places of its own in the streams of t.
func NewWalker(t *Tree) *Walker { return &Walker{t, newByPath[Children](t.outline.Summary)} }

// Children is the rest of the child list of an instance: declarations and attributes, then children.
type Children struct {
	tree *Tree
	path PathID

	plain bool   // the summary alone places the text of each instance,
	text  PathID // which is on this path, or -1 for none

	links    *Links
	mentions []mention // those of links
	next     []int32   // by slot, the ordinal of the next child
	opened   int32     // instances that the tokens so far have begun

	at, end int32 // what is left of the mentions of the last token
	closes  bool  // that token ends an instance

	codes     []uint32 // of some tokens of the chunk,
	taken     int      // of which so many have been read,
	following int32    // and the index of the token after them
	buffer    []uint32
}

// Children starts on the list of a document or element. That ends the list of any other
// instance of its path.
func (w *Walker) Children(n Node) *Children {
	c := w.lists.at(n.Path)
	if c == nil {
		c = w.newList(n.Path)
	}
	if c.opened != n.Ordinal || !c.closes || c.at < c.end {
		c.seek(n.Ordinal)
	}
	c.readToken()
	return c
}

func (w *Walker) newList(p PathID) *Children {
	s := w.tree.Summary()
	text, sole := s.SoleText(p)
	return w.lists.set(p, &Children{tree: w.tree, path: p, text: text, plain: sole && (text < 0 || s.OnePerParent(text))})
}

// Next returns the next entry of the list and its kind, which is Document after the last.
func (c *Children) Next() (Node, Kind) {
	for c.at == c.end {
		if c.closes {
			return Node{}, Document
		}
		c.readToken()
	}
	m := &c.mentions[c.at]
	c.at++
	c.next[m.slot]++
	return Node{m.path, c.next[m.slot] - 1}, m.kind
}

// Space returns the value of the entry that Next has just returned, whose kind is Space.
func (c *Children) Space() string { return c.links.space(c.at - 1) }

func (c *Children) readToken() {
	if c.taken == len(c.codes) {
		c.readCodes()
	}
	t := &c.links.tokens[c.codes[c.taken]]
	c.taken++
	c.at, c.end, c.closes, c.opened = t.lo, t.side, t.closes, c.opened+t.opens
}

func (c *Children) readCodes() {
	if c.following == c.links.length {
		c.start(c.tree.links(c.path, int(c.links.chunk)+1), 0)
	}
	l := c.links
	if l.pages == nil {
		c.codes = l.codes[c.following:]
	} else {
		if c.buffer == nil {
			c.buffer = make([]uint32, pageTokens/2)
		}
		c.codes = c.buffer[:min(len(c.buffer), int(l.length-c.following))]
		l.pages.codes.Read(c.codes, int(c.following))
	}
	c.taken, c.following = 0, c.following+int32(len(c.codes))
}

// start goes to the beginning of a page of a chunk.
func (c *Children) start(l *Links, page int) {
	c.links, c.mentions, c.opened, c.following = l, l.mentions, l.opensLo, 0
	c.next, c.codes, c.taken, c.at, c.end = append(c.next[:0], make([]int32, len(l.slots))...), nil, 0, 0, 0
	for slot := range c.next {
		c.next[slot] = l.slots[slot].lo
	}
	if page > 0 {
		before := l.pages.ends[page*l.pages.columns:]
		c.opened, c.following = c.opened+before[opensColumn], int32(page*l.pages.size)
		for slot := range c.next {
			c.next[slot] += before[firstSlotColumn+slot]
		}
	}
}

// seek goes to just before the token that begins an instance.
func (c *Children) seek(ordinal int32) {
	l, page, pageStart := c.links, 0, 0
	if l == nil || uint32(ordinal-l.opensLo) >= uint32(l.opens) {
		l = c.tree.links(c.path, c.tree.outline.opening(Node{c.path, ordinal}))
	}
	if l.pages != nil {
		page = l.pages.find(opensColumn, ordinal-l.opensLo)
		pageStart = page * l.pages.size
	}
	if l != c.links || ordinal < c.opened || int(c.following) <= pageStart {
		c.start(l, page)
	}
	next, mentions := c.next, l.mentions
	for _, m := range mentions[c.at:c.end] {
		next[m.slot]++
	}
	for opened := c.opened; ; c.readCodes() {
		for i, code := range c.codes[c.taken:] {
			t := &l.tokens[code]
			if opened+t.opens > ordinal {
				c.taken, c.opened = c.taken+i, opened
				return
			}
			opened += t.opens
			for j := t.lo; j < t.side; j++ {
				next[mentions[j].slot]++
			}
		}
	}
}

// EachPiece gives take the string value of a document or element, a text node at a time,
// while it wants more. Each element gives at least one piece, so that take can count the work.
func (w *Walker) EachPiece(n Node, take func(string) (more bool)) bool {
	c := w.lists.at(n.Path)
	if c == nil {
		c = w.newList(n.Path)
	}
	switch {
	case c.plain && c.text < 0:
		return take("")
	case c.plain:
		return take(w.text(Node{c.text, n.Ordinal}))
	}
	w.Children(n)
	for more := true; more; {
		switch child, kind := c.Next(); kind {
		case Document:
			return take("")
		case Element:
			more = w.EachPiece(child, take)
		case Text:
			more = take(w.text(child))
		case Space:
			more = take(c.Space())
		}
	}
	return false
}

func (w *Walker) text(n Node) string {
	values, first := w.tree.Chunk(n)
	return values.At(int(n.Ordinal - first))
}
