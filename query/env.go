package query

import (
	"context"

	"github.com/xcask/xcask/codec/structure"
)

// An env is what both evaluators work in.
type env struct {
	ctx     context.Context
	program *Program
	src     Source
	summary *structure.Summary
	docs    []int32

	places   []int32 // index in docs by document ordinal, built on demand
	patterns map[patternKey]pattern
	credit   int // units of work until the next look at ctx
}

func (p *Program) newEnv(ctx context.Context, src Source, docs []int32) *env {
	return &env{ctx: ctx, program: p, src: src, summary: src.Summary(), docs: docs}
}

// A unit of work is about what one node or bytesPerUnit bytes of text cost.
const (
	unitsPerCheck = 4096
	bytesPerUnit  = 16
)

// spend accounts for work, and aborts if the context has ended.
func (v *env) spend(units int) {
	if v.credit -= units + 1; v.credit < 0 {
		v.checkContext()
	}
}

func (v *env) checkContext() {
	v.credit = unitsPerCheck
	if err := v.ctx.Err(); err != nil {
		panic(abort{err})
	}
}

// An abort is a panic that carries an error of ours out of an evaluation.
type abort struct{ err error }

// catch, when deferred, turns an abort into an error and lets other panics pass.
func catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case abort:
		*err = fault.err
	default:
		panic(fault)
	}
}

// place returns the index in docs of a selected document.
func (v *env) place(doc int32) int {
	if len(v.docs) == 1 {
		return 0
	}
	if int(doc) < len(v.docs) && v.docs[doc] == doc {
		return int(doc)
	}
	if v.places == nil {
		v.places = make([]int32, v.summary.Paths[structure.Root].Count)
		for i, ordinal := range v.docs {
			v.places[ordinal] = int32(i)
		}
	}
	return int(v.places[doc])
}

func (v *env) stringValue(n Node) string {
	s := StringValue(v.src, n)
	v.spend(len(s) / bytesPerUnit)
	return s
}

// A focus is the context of an expression.
type focus struct {
	node           Node
	position, size int
}

func documentNode(doc int32) Node {
	return Node{Node: structure.Node{Path: structure.Root, Ordinal: doc}}
}
