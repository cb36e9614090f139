package ir

// EachOperand visits the place of every expression directly inside t. It is
// the only code that has to know where those are.
func (t *Expr) EachOperand(visit func(**Expr)) {
	for i := range t.Args {
		visit(&t.Args[i])
	}
	if t.Steps != nil || t.Stages != nil {
		t.eachPredicate(visit)
	}
}

func (t *Expr) eachPredicate(visit func(**Expr)) {
	for i := range t.Steps {
		if t.Steps[i].Filter != nil {
			visit(&t.Steps[i].Filter)
		}
		if t.Steps[i].Stages != nil {
			eachInStages(t.Steps[i].Stages, visit)
		}
	}
	if t.Stages != nil {
		eachInStages(t.Stages, visit)
	}
}

func eachInStages(stages []Stage, visit func(**Expr)) {
	for i := range stages {
		s := &stages[i]
		for j := range s.Bounds {
			visit(&s.Bounds[j].Limit)
		}
		if s.Each != nil {
			visit(&s.Each)
		}
		if s.Filter != nil {
			visit(&s.Filter)
		}
	}
}

// Walk calls visit for t and for every expression inside it, parents first.
func Walk(t *Expr, visit func(*Expr)) {
	visit(t)
	t.EachOperand(func(operand **Expr) { Walk(*operand, visit) })
}

// Rewrite replaces each expression in t by what rule makes of it, operands
// first. It works in place, and keeps the derived fields true.
func Rewrite(t *Expr, rule func(*Expr) *Expr) *Expr {
	if len(t.Args) > 0 {
		stale := false
		t.EachOperand(func(operand **Expr) {
			old := (*operand).derived
			*operand = Rewrite(*operand, rule)
			stale = stale || (*operand).derived != old
		})
		if stale {
			t.Derive()
		}
	}
	return rule(t).Derive()
}
