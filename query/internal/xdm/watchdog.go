package xdm

import "context"

// A Watchdog counts the work of one evaluation, and aborts it once its context has ended.
type Watchdog struct {
	Context context.Context
	credit  int // units of work until the next look at the context
}

// NewWatchdog returns a watchdog for ctx.
func NewWatchdog(ctx context.Context) *Watchdog { return &Watchdog{Context: ctx} }

// A unit of work is about what one node or BytesPerUnit bytes of text cost.
const (
	UnitsPerCheck = 4096
	BytesPerUnit  = 16
)

// Spend accounts for work, and aborts if the context has ended.
func (w *Watchdog) Spend(units int) {
	if w.credit -= units + 1; w.credit < 0 {
		w.Check()
	}
}

// Check aborts if the context has ended.
func (w *Watchdog) Check() {
	w.credit = UnitsPerCheck
	if err := w.Context.Err(); err != nil {
		Abort(err)
	}
}

type abort struct{ err error }

// Abort ends an evaluation with an error, by a panic that [Catch] recovers.
func Abort(err error) { panic(abort{err}) }

// Catch is for deferring. It turns an abort into an error, and lets other panics pass.
func Catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case abort:
		*err = fault.err
	default:
		panic(fault)
	}
}
