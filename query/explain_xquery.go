package query

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/exec"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqexec"
	"github.com/xcask/xcask/query/syntax"
)

func (p *Program) touchesInXQuery(s *structure.Summary, output bool) []Touch {
	a := xqexec.Analyze(p.module, s)
	if output {
		a.Subtrees(a.Result)
		a.Declarations(a.Result)
	}
	return a.Touches()
}

type tracedStep struct {
	*ir.AxisStep
	xqexec.StepReach
}

// traceXQuery returns the steps as they are written, in the order of the text.
func (p *Program) traceXQuery(s *structure.Summary) (steps []tracedStep) {
	written, _ := p.lower() // it did not fail before
	reaches := xqexec.Analyze(written, s).Steps
	for _, x := range slices.SortedFunc(maps.Keys(reaches), func(a, b *ir.Expr) int { return a.Offset - b.Offset }) {
		steps = append(steps, tracedStep{x.Detail.(*ir.AxisStep), reaches[x]})
	}
	return steps
}

func (p *Program) stepsInXQuery(s *structure.Summary) (steps []Step) {
	before := ""
	for _, step := range p.traceXQuery(s) {
		if step.Text == "//" {
			before = step.Text
			continue
		}
		steps, before = append(steps, Step{Text: before + step.Text, Paths: step.To.Paths}), ""
	}
	return steps
}

func (p *Program) canMatchInXQuery(s *structure.Summary) bool {
	steps := p.stepsInXQuery(s)
	return len(steps) == 0 || slices.ContainsFunc(steps, func(step Step) bool { return len(step.Paths) > 0 })
}

// hintInXQuery asks XPath 1.0 about the first name that leads nowhere.
func (p *Program) hintInXQuery(s *structure.Summary) string {
	for _, step := range p.traceXQuery(s) {
		if len(step.From.Paths) == 0 || len(step.To.Paths) > 0 || step.Test.AnyLocal || step.Test.URI != "" {
			continue
		}
		name := step.Test.Local
		if step.Automatic != "" {
			name = step.Automatic + ":" + name
		} else if step.Test.AnyURI {
			name = "*:" + name
		}
		if step.Test.Kind == xdm.AttributeNode {
			name = "@" + name
		}
		if alone, err := compileXPath("//"+name, p.options); err == nil {
			if hint := alone.Hint(s); strings.Contains(hint, "//") {
				return hint
			}
		}
	}
	return ""
}

// unboundInXQuery is Unbound. With doc(), the selected documents are not all that count.
func (p *Program) unboundInXQuery(src Source, docs []int32) (faults []*syntax.Error) {
	if p.usesDoc {
		all := nodeset.Run{Hi: src.Summary().Paths[structure.Root].Count}
		docs = all.AppendTo(nil)
	}
	checked := map[string]bool{"": true, ir.DefaultPrefix: true}
	p.module.Walk(func(x *ir.Expr) {
		step, ok := x.Detail.(*ir.AxisStep)
		if !ok || checked[step.Automatic] {
			return
		}
		if checked[step.Automatic] = true; !exec.New(p.newInput(context.Background(), src, docs)).Paths.IsDeclared(step.Automatic) {
			faults = append(faults, &syntax.Error{Expr: p.query.Text, Offset: x.Offset, Code: "XPST0081",
				Msg: "namespace prefix " + step.Automatic + " is not bound, and no document declares it; declare it, or write * in its place"})
		}
	})
	return faults
}
