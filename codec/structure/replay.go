package structure

import "github.com/xcask/xcask/codec/xmltext"

// A Replayer turns stored documents back into the scanner's events.
type Replayer struct {
	tree   *Tree
	emit   func(*xmltext.Event) error
	event  xmltext.Event
	attrs  []xmltext.Attr
	values []byte // of the event being put together
}

// NewReplayer returns a replayer for the documents of t.
func NewReplayer(t *Tree) *Replayer { return &Replayer{tree: t} }

// Replay calls emit with each event of a document, and stops at the first
// error. Emit must not change the bytes that an event points to.
func (r *Replayer) Replay(document int32, emit func(*xmltext.Event) error) error {
	r.emit, r.attrs, r.values = emit, r.attrs[:0], r.values[:0]
	r.tree.beginWalk(document)
	return r.instance(Root)
}

func (r *Replayer) instance(p PathID) error {
	c, path := r.tree.placed(p), &r.tree.outline.Paths[p]
	for {
		code := r.tree.nextToken(p, c)
		items := c.stream.items(code)
		for i := range items {
			var err error
			switch it := &items[i]; it.op() {
			case opNode:
				err = r.node(path.Children, it)
			case opTagEnd:
				err = r.tag(xmltext.StartTag, path, it)
			case opClose:
				if p == Root {
					return nil
				}
				return r.tag(xmltext.EndTag, path, it)
			}
			if err != nil {
				return err
			}
		}
	}
}

func (r *Replayer) tag(kind xmltext.Kind, path *Path, it *item) error {
	r.event = xmltext.Event{
		Kind: kind, Implied: it.has(flagImplied), Empty: it.has(flagVariant),
		Name: bytesOf(path.Name), URI: path.URI, Attrs: r.attrs, Space: bytesOf(it.space),
	}
	return r.send()
}

func (r *Replayer) send() error {
	r.attrs, r.values = r.attrs[:0], r.values[:0]
	return r.emit(&r.event)
}

func (r *Replayer) node(children []PathID, it *item) error {
	p := children[it.slot]
	path := &r.tree.outline.Paths[p]
	if path.Kind == Element {
		return r.instance(p)
	}
	spelling := xmltext.Spelling{Style: it.style}
	if it.has(flagPatch) {
		spelling.Patch = r.next(children[it.patch])
	}
	if path.Kind == Attribute || path.Kind == Declaration {
		r.attribute(p, it, spelling)
		return nil
	}
	r.event = xmltext.Event{Kind: eventKind(path.Kind), Implied: it.has(flagImplied), Spelling: spelling}
	if path.Kind == Space {
		r.event.Value = bytesOf(it.space)
	} else {
		r.event.Name, r.event.Space, r.event.Value = bytesOf(path.Name), bytesOf(it.space), r.next(p)
	}
	return r.send()
}

func (r *Replayer) attribute(p PathID, it *item, spelling xmltext.Spelling) {
	path := &r.tree.outline.Paths[p]
	a := xmltext.Attr{
		Name: bytesOf(path.attributeName()), Implied: it.has(flagImplied), ID: path.ID,
		Space: bytesOf(it.space), Equals: bytesOf(it.equals), Quote: quote(it)[0], Spelling: spelling,
	}
	if path.Kind == Declaration {
		a.Declaration, a.Value = true, bytesOf(path.URI)
	} else {
		a.URI, a.Value = path.URI, r.next(p)
	}
	r.attrs = append(r.attrs, a)
}

func (r *Replayer) next(p PathID) []byte {
	start := len(r.values)
	r.values = r.tree.appendNext(r.values, p)
	return r.values[start:]
}

func eventKind(k Kind) xmltext.Kind {
	switch k {
	case Comment:
		return xmltext.Comment
	case Instruction:
		return xmltext.Instruction
	case Literal:
		return xmltext.Literal
	default:
		return xmltext.Text
	}
}
