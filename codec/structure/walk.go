package structure

// A walk reads one document from start to end. Within a document each path's
// instances follow one another, so only the first has to be looked up.
type walk struct {
	number   int
	document int32
}

// A place is how far a walk has come on one path.
type place struct {
	walk  int // the walk for which the rest holds
	first int32
	next  int32 // ordinal

	token  int32    // that comes after codes
	codes  []uint32 // of the next tokens
	stream *Links   // nil until the walk enters the path
}

func (t *Tree) beginWalk(document int32) {
	t.walk = walk{t.walk.number + 1, document}
}

// placed returns the cursor of p, with its place set for the current walk.
func (t *Tree) placed(p PathID) *cursor {
	if c := t.cursors.at(p); c != nil && c.walk == t.walk.number {
		return c
	}
	return t.place(p)
}

func (t *Tree) place(p PathID) *cursor {
	first := t.walk.document
	if p != Root {
		first = t.FirstChild(p, t.placed(t.outline.Paths[p].Parent).first)
	}
	c := t.cursor(p)
	c.place = place{walk: t.walk.number, first: first, next: first}
	return c
}

// nextToken returns the code of the next token of p in c.stream.
func (t *Tree) nextToken(p PathID, c *cursor) uint32 {
	if len(c.codes) == 0 {
		t.loadCodes(p, c)
	}
	code := c.codes[0]
	c.codes = c.codes[1:]
	return code
}

func (t *Tree) loadCodes(p PathID, c *cursor) {
	switch {
	case c.stream == nil:
		c.stream = t.links(p, t.outline.opening(Node{p, c.first}))
		c.token = int32(c.stream.tokenOf(c.first))
	case c.token == c.stream.length:
		c.stream, c.token = t.links(p, int(c.stream.chunk)+1), 0
	}
	l := c.stream.holding(c.token)
	c.codes = l.allCodes()[c.token-l.tokensLo:]
	c.token += int32(len(c.codes))
}

// appendNext appends the next value of p to dst.
func (t *Tree) appendNext(dst []byte, p PathID) []byte {
	if t.cursors.at(p) == nil && t.outline.Paths[p].Count == 1 { // not worth a cursor
		values, _ := t.chunks.Values(Node{Path: p})
		return values.Append(dst, 0)
	}
	c := t.placed(p)
	if c.next < c.valueLo || c.next >= c.valueHi {
		t.loadChunk(c, Node{p, c.next})
	}
	c.next++
	return c.values.Append(dst, int(c.next-1-c.valueLo))
}
