package xsdregexp

import (
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/query/internal/xdm"
)

// A text may take baseSteps, which is about a quarter of a second, and
// stepsPerByte more for each of its bytes. maxChoices bounds the stack to 96 MB.
const (
	baseSteps    = 20_000_000
	stepsPerByte = 100
	maxChoices   = 4 << 20
)

type opcode uint8

const (
	opTest  opcode = iota // the node matches here
	opRun                 // a greedy repeat of a set
	opSplit               // go on, or else to target
	opJump
	opMark  // register = position
	opReset // register = 0
	opLoop  // enter the repeat that counts in register, or leave it for target
	opAgain // count a round of the repeat, and go back to its opLoop at target
	opMatch
)

type instruction struct {
	*node
	op               opcode
	target, register int
}

// A choice is somewhere to go back to. A run can go back to every position
// down to floor. With a negative pc, it is the former value of register ^pc.
type choice struct{ pc, at, floor int }

type backtracker struct {
	xdm.Meter
	source     string
	ignoreCase bool
	groups     int
	program    []instruction

	registers []int // the bounds of the groups, then what groups and repeats keep while open
	choices   []choice
	steps     int64 // left for this text
}

func newBacktracker(p *parser, tree *node) *backtracker {
	b := &backtracker{Meter: p.Meter, source: p.source, ignoreCase: p.ignoreCase, groups: len(p.closed)}
	b.registers = make([]int, 2*b.groups+2)
	b.compile(tree)
	b.emit(instruction{op: opMatch})
	return b
}

func (b *backtracker) emit(in instruction) (pc int) {
	b.program = append(b.program, in)
	return len(b.program) - 1
}

// land makes the instruction at pc lead to the next one emitted.
func (b *backtracker) land(pc int) { b.program[pc].target = len(b.program) }

func (b *backtracker) compile(n *node) {
	switch {
	case n.kind == kindSequence:
		for _, part := range n.parts {
			b.compile(part)
		}
	case n.kind == kindChoice:
		var exits []int
		for _, part := range n.parts[:len(n.parts)-1] {
			split := b.emit(instruction{op: opSplit})
			b.compile(part)
			exits = append(exits, b.emit(instruction{op: opJump}))
			b.land(split)
		}
		b.compile(n.parts[len(n.parts)-1])
		for _, exit := range exits {
			b.land(exit)
		}
	case n.kind == kindGroup:
		b.emit(instruction{op: opMark, register: 2 * n.group})
		b.compile(n.parts[0])
		b.emit(instruction{op: opMark, register: 2*n.group + 1})
	case n.kind == kindRepeat && n.parts[0].kind == kindSet && !n.lazy:
		b.emit(instruction{op: opRun, node: n})
	case n.kind == kindRepeat:
		count := len(b.registers) // and after it, where the round began
		b.registers = append(b.registers, 0, 0)
		b.emit(instruction{op: opReset, register: count})
		loop := b.emit(instruction{op: opLoop, node: n, register: count})
		b.emit(instruction{op: opMark, register: count + 1})
		b.compile(n.parts[0])
		b.emit(instruction{op: opAgain, node: n, register: count, target: loop})
		b.land(loop)
	default:
		b.emit(instruction{op: opTest, node: n})
	}
}

func (b *backtracker) find(text string, from int) []int {
	if from == 0 {
		b.steps = baseSteps + stepsPerByte*int64(len(text))
	}
	for i := range b.registers { // a failed attempt restores them
		b.registers[i] = -1
	}
	for start := from; ; {
		if end, ok := b.matchAt(text, start); ok {
			b.registers[0], b.registers[1] = start, end
			return b.registers[:2*b.groups+2]
		}
		if start == len(text) {
			return nil
		}
		_, size := utf8.DecodeRuneInString(text[start:])
		start += size
	}
}

// spend accounts for steps.
func (b *backtracker) spend(steps int) {
	const batch = 1 << 10
	before := b.steps
	if b.steps -= int64(steps); before/batch != b.steps/batch {
		b.Spend(max(steps, batch))
	}
	if b.steps < 0 || len(b.choices) > maxChoices {
		xdm.Raise(xdm.CodeLimit, "the pattern %s backtracks beyond the limit of %d steps plus %d for each byte, or of %d open choices",
			xdm.Quote(b.source), baseSteps, stepsPerByte, maxChoices)
	}
}

func (b *backtracker) push(pc, at int) { b.choices = append(b.choices, choice{pc, at, at}) }

func (b *backtracker) store(register, value int) {
	b.push(^register, b.registers[register])
	b.registers[register] = value
}

func (b *backtracker) matchAt(text string, at int) (end int, ok bool) {
	b.choices = b.choices[:0]
	for pc := 0; ; {
		b.spend(1)
		in := &b.program[pc]
		pc, ok = pc+1, true
		switch in.op {
		case opTest:
			at, ok = b.test(in.node, text, at)
		case opRun:
			at, ok = b.run(in.node, pc, text, at)
		case opSplit:
			b.push(in.target, at)
		case opJump:
			pc = in.target
		case opMark:
			b.store(in.register, at)
		case opReset:
			b.store(in.register, 0)
		case opLoop:
			switch count := b.registers[in.register]; {
			case count < in.min:
			case count == in.max:
				pc = in.target
			case in.lazy:
				b.push(pc, at)
				pc = in.target
			default:
				b.push(in.target, at)
			}
		case opAgain:
			// A round that took nothing could be repeated as often as needed, so it is the last.
			if at != b.registers[in.register+1] {
				b.store(in.register, b.registers[in.register]+1)
				pc = in.target
			}
		case opMatch:
			return at, true
		}
		if !ok {
			if pc, at, ok = b.goBack(text); !ok {
				return 0, false
			}
		}
	}
}

func (b *backtracker) goBack(text string) (pc, at int, ok bool) {
	for last := len(b.choices) - 1; last >= 0; last-- {
		c := b.choices[last]
		if c.at > c.floor {
			_, size := utf8.DecodeLastRuneInString(text[:c.at])
			b.choices[last].at -= size
			return c.pc, c.at, true
		}
		if b.choices = b.choices[:last]; c.pc >= 0 {
			return c.pc, c.at, true
		}
		b.registers[^c.pc] = c.at
	}
	return 0, 0, false
}

// run takes as many characters as it can, and leaves one choice for all the shorter runs.
func (b *backtracker) run(n *node, next int, text string, at int) (end int, ok bool) {
	chars, count, floor, size := n.parts[0].chars, 0, at, 0
	for ; count < n.max && at < len(text); count++ {
		r, width := utf8.DecodeRuneInString(text[at:])
		if !chars.has(r) {
			break
		}
		if at, size = at+width, width; count < n.min {
			floor = at
		}
	}
	if b.spend(count); count > n.min {
		b.choices = append(b.choices, choice{next, at - size, floor})
	}
	return at, count >= n.min
}

func (b *backtracker) test(n *node, text string, at int) (end int, ok bool) {
	afterNewline := at > 0 && text[at-1] == '\n'
	switch n.kind {
	case kindSet:
		r, size := utf8.DecodeRuneInString(text[at:])
		return at + size, size > 0 && n.chars.has(r)
	case kindTextStart:
		return at, at == 0
	case kindTextEnd:
		return at, at == len(text)
	case kindLineStart:
		return at, at == 0 || afterNewline && at < len(text)
	case kindLineEnd:
		return at, at == len(text) && !afterNewline || strings.HasPrefix(text[at:], "\n")
	}
	lo, hi := b.registers[2*n.group], b.registers[2*n.group+1]
	if hi < 0 { // a group that has not matched stands for the empty string
		return at, true
	}
	b.spend(xdm.TextUnits(text[lo:hi]))
	if !b.ignoreCase {
		return at + hi - lo, strings.HasPrefix(text[at:], text[lo:hi])
	}
	end = at
	for range text[lo:hi] {
		_, size := utf8.DecodeRuneInString(text[end:])
		end += size
	}
	return end, strings.EqualFold(text[at:end], text[lo:hi])
}
