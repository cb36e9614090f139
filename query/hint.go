package query

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// maxRepairs bounds the work that a hint may cost.
const maxRepairs = 32

// Hint returns a sentence for when the query matched nothing, if the summary
// shows why: a name is in a namespace, or looks mistyped. The sentence ends
// with the query to try in its place. Otherwise Hint returns "".
func (p *Program) Hint(s *structure.Summary) string {
	repaired, reason := p, ""
	for range maxRepairs {
		expr, why := repaired.trace(s).repair()
		if why == "" {
			break
		}
		next, err := Compile(expr, p.options)
		if err != nil {
			return ""
		}
		repaired, reason = next, cmp.Or(reason, why)
	}
	if reason == "" || !repaired.CanMatch(s) {
		return ""
	}
	return reason + repaired.expr
}

// repair mends the first name test that matches nothing and can be mended.
func (t *tracer) repair() (expr, reason string) {
	for _, traced := range t.steps {
		s := traced.step
		if s.Test.Kind != syntax.NameTest || s.Test.Local == syntax.Wildcard || len(traced.named) > 0 {
			continue
		}
		wild := *s
		wild.Test.Prefix, wild.Test.Local = syntax.Wildcard, syntax.Wildcard
		if name, reason := t.betterName(s, t.named(&wild, traced.from)); name != "" {
			expr := t.program.expr
			return expr[:s.Test.Offset] + name + expr[s.Test.Offset+len(spell(s.Test.Prefix, s.Test.Local)):], reason
		}
	}
	return "", ""
}

func spell(prefix, local string) string {
	if prefix == "" {
		return local
	}
	return prefix + ":" + local
}

// betterName returns a name test that matches among the paths on the step's axis.
func (t *tracer) betterName(s *syntax.Step, present []structure.PathID) (name, reason string) {
	locals := make([]string, len(present))
	for i, p := range present {
		locals[i] = t.path(p).Local()
	}
	written, local := spell(s.Test.Prefix, s.Test.Local), s.Test.Local
	switch {
	case !slices.Contains(locals, local):
		local, reason = syntax.Closest(local, locals), "nothing there is named "+written+"; did you mean "
	case s.Test.Prefix == "":
		reason = written + " is in a namespace, and a name without a prefix is in none; try "
	default:
		reason = local + " is not in the namespace of " + s.Test.Prefix + "; try "
	}
	if local == "" {
		return "", ""
	}
	present = keepPaths(present, func(p structure.PathID) bool { return t.path(p).Local() == local })
	for _, prefix := range []string{s.Test.Prefix, "", defaultPrefix, t.path(present[0]).Prefix()} {
		candidate := []step{{axis: s.Axis, test: t.program.newNodeTest(s.Axis, syntax.Test{Prefix: prefix, Local: local})}}
		if !slices.ContainsFunc(present, func(p structure.PathID) bool { return !t.admits(candidate, p) }) {
			return spell(prefix, local), reason
		}
	}
	return spell(syntax.Wildcard, local), reason
}
