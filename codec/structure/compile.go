package structure

import (
	"slices"

	"github.com/xcask/xcask/codec/xmltext"
)

// program returns the instructions of a token.
func (c *compiler) program(l *Links, code uint32) []instruction {
	if program := l.tokens[code].program.Load(); program != nil {
		return *program
	}
	return c.compile(l, &l.tokens[code])
}

func (c *compiler) compile(l *Links, t *token) []instruction {
	c.links, c.name = l, l.outline.Paths[l.path].Name
	c.code, c.text, c.ends = c.code[:0], c.text[:0], append(c.ends[:0], 0)
	for i := range t.items {
		c.item(&t.items[i])
	}
	if len(c.text) > c.ends[len(c.code)] {
		c.emit(instruction{action: writeText})
	}
	program, text := slices.Clone(c.code), string(c.text)
	for i := range program {
		program[i].text = text[c.ends[i]:c.ends[i+1]]
	}
	l.memory.Add(int64(24 + 32*len(program) + len(text)))
	t.program.Store(&program)
	return program
}

type compiler struct {
	links *Links
	name  string // of the stream's element
	code  []instruction
	text  []byte // of all instructions
	ends  []int  // 0, and where the text of each ends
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
	written := !it.has(flagImplied) && c.links.path != Root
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
	in := instruction{action: writeValue, style: it.style, path: c.links.slots[it.slot].path}
	if it.has(flagPatch) {
		in.patch = c.links.slots[it.patch].path
	}
	path := &c.links.outline.Paths[in.path]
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
