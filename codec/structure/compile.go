package structure

import (
	"slices"
	"sync/atomic"

	"github.com/xcask/xcask/codec/xmltext"
)

// A spelling is what rebuilding a document needs of a token. Queries do without.
type spelling struct {
	items   atomic.Pointer[[]item]
	program atomic.Pointer[[]instruction]
}

func (l *Links) spelling(code uint32) *spelling {
	if l.spellings.Load() == nil && l.spellings.CompareAndSwap(nil, new(make([]spelling, len(l.tokens)))) {
		l.memory.Add(16 * int64(len(l.tokens)))
	}
	return &(*l.spellings.Load())[code]
}

// items returns those of a token that the chunk uses.
func (l *Links) items(code uint32) []item {
	kept := &l.spelling(code).items
	if kept.Load() == nil {
		items, _ := parseToken(nil, l.texts.At(int(code))) // NewLinks has checked it
		l.memory.Add(int64(24 + 48*cap(items)))
		kept.Store(&items)
	}
	return *kept.Load()
}

// program returns the instructions of a token that the chunk uses.
func (c *compiler) program(l *Links, code uint32) []instruction {
	if program := l.spelling(code).program.Load(); program != nil {
		return *program
	}
	return c.compile(l, code)
}

func (c *compiler) compile(l *Links, code uint32) []instruction {
	c.items, _ = parseToken(c.items[:0], l.texts.At(int(code))) // NewLinks has checked it
	c.assemble(l.path, c.items)
	program := slices.Clone(c.code)
	c.link(program, string(c.text))
	l.memory.Add(int64(24 + 32*len(program) + len(c.text)))
	l.spelling(code).program.Store(&program)
	return program
}

// once returns the program of a token that is a whole element without elements in
// it, or nil for any other. The program lasts until the compiler's next.
func (c *compiler) once(p PathID, token string) []instruction {
	children := c.outline.Paths[p].Children
	items, err := parseToken(c.items[:0], token)
	if err != nil || items[len(items)-1].op() != opClose {
		return nil
	}
	for _, it := range items {
		if it.op() == opNode && (int(max(it.slot, it.patch)) >= len(children) || c.outline.Paths[children[it.slot]].Kind == Element) {
			return nil
		}
	}
	c.items = items
	c.assemble(p, items)
	c.link(c.code, stringOf(c.text))
	return c.code
}

func (c *compiler) assemble(p PathID, items []item) {
	c.path, c.name = p, c.outline.Paths[p].Name
	c.code, c.text, c.ends = c.code[:0], c.text[:0], append(c.ends[:0], 0)
	for i := range items {
		c.item(&items[i])
	}
	if len(c.text) > c.ends[len(c.code)] {
		c.emit(instruction{action: writeText})
	}
}

func (c *compiler) link(program []instruction, text string) {
	for i := range program {
		program[i].text = text[c.ends[i]:c.ends[i+1]]
	}
}

func (c *compiler) child(slot int32) PathID { return c.outline.Paths[c.path].Children[slot] }

type compiler struct {
	outline *Outline
	path    PathID
	items   []item
	name    string // of the stream's element
	code    []instruction
	text    []byte // of all instructions
	ends    []int  // 0, and where the text of each ends
}

func (c *compiler) write(parts ...string) {
	for _, part := range parts {
		c.text = append(c.text, part...)
	}
}

func (c *compiler) emit(in instruction) {
	c.code, c.ends = append(c.code, in), append(c.ends, len(c.text))
}

func (c *compiler) item(it *item) {
	written := !it.has(flagImplied) && c.path != Root
	switch op := it.op(); {
	case op == opNode:
		c.node(it)
	case op == opOpen && written:
		c.write("<", c.name)
	case op == opTagEnd && written && it.has(flagVariant):
		c.write(it.space, "/>")
	case op == opTagEnd && written:
		c.write(it.space, ">")
	case op == opClose:
		if written && !it.has(flagVariant) {
			c.write("</", c.name, it.space, ">")
		}
		c.emit(instruction{action: endInstance})
	}
}

func (c *compiler) node(it *item) {
	in := instruction{action: writeValue, style: it.style, path: c.child(it.slot)}
	if it.has(flagPatch) {
		in.patch = c.child(it.patch)
	}
	path := &c.outline.Paths[in.path]
	if it.has(flagImplied) {
		c.skip(path.Kind.HasValues(), in.path)
		c.skip(in.patch != 0, in.patch)
		return
	}
	switch path.Kind {
	case Element:
		c.emit(instruction{action: writeElement, path: in.path})
	case Literal:
		c.emit(instruction{action: writeLiteral, path: in.path})
	case Space:
		c.constant(it.space, in)
	case Declaration:
		c.write(it.space, path.attributeName(), it.equals, quote(it))
		c.constant(path.URI, in)
		c.write(quote(it))
	case Attribute:
		c.write(it.space, path.Name, it.equals, quote(it))
		c.emit(in)
		c.write(quote(it))
	case Comment:
		c.write("<!--")
		c.emit(in)
		c.write("-->")
	case Instruction:
		c.write("<?", path.Name, it.space)
		c.emit(in)
		c.write("?>")
	default:
		c.emit(in)
	}
}

func (c *compiler) skip(needed bool, p PathID) {
	if needed {
		c.emit(instruction{action: skipValue, path: p})
	}
}

// constant compiles a value that is known without reading a container.
func (c *compiler) constant(value string, in instruction) {
	if in.patch == 0 {
		if text, err := xmltext.AppendSpelled(c.text, value, xmltext.Spelling{Style: in.style}); err == nil {
			c.text = text
			return
		}
	}
	c.emit(instruction{action: writeText})
	c.write(value)
	in.action = writeConstant
	c.emit(in)
}

func quote(it *item) string {
	if it.has(flagVariant) {
		return "'"
	}
	return `"`
}
