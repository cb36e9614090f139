package reference

import (
	"fmt"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

// call applies a function by its row in the table.
func (e *Evaluator) call(t *ir.Expr, f xdm.Focus) xdm.Value {
	switch row := t.Row(); {
	case row.Scalar != nil:
		args := make([]xdm.Value, len(t.Args))
		for i, arg := range t.Args {
			args[i] = e.Value(arg, f)
		}
		return e.Env.Apply(t.Scalar(), args)
	case row.General != nil:
		return row.General(&operands{e, t.Args, f})
	case row.OfName != nil && len(t.Args) == 0:
		return xdm.String(row.OfName(xdm.StepOf(e.Summary, f.Node)))
	case row.OfName != nil:
		if nodes := e.Nodes(t.Args[0], f); len(nodes) > 0 {
			return xdm.String(row.OfName(xdm.StepOf(e.Summary, nodes[0])))
		}
		return xdm.String("")
	case row.Aggregate != 0:
		total := fn.Tally{Aggregate: row.Aggregate}
		for _, s := range e.strings(t.Args[0], f) {
			total.Add(column.ParseNumber(s))
		}
		return total.Result()
	}
	xdm.Abort(fmt.Errorf("%s() has no implementation", t.Function))
	return xdm.Value{}
}

// operands implements [fn.Operands].
type operands struct {
	e     *Evaluator
	args  []*ir.Expr
	focus xdm.Focus
}

func (o *operands) Len() int               { return len(o.args) }
func (o *operands) Focus() xdm.Focus       { return o.focus }
func (o *operands) Value(i int) xdm.Value  { return o.e.Value(o.args[i], o.focus) }
func (o *operands) Boolean(i int) bool     { return o.e.Boolean(o.args[i], o.focus) }
func (o *operands) Nodes(i int) []xdm.Node { return o.e.Nodes(o.args[i], o.focus) }
func (o *operands) Strings(i int) []string { return o.e.strings(o.args[i], o.focus) }
