package analyze

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/pathmatch"
	"github.com/xcask/xcask/query/syntax"
)

// maxRepairs bounds the work that a hint may cost.
const maxRepairs = 32

// Hint returns a sentence for when the query matched nothing, if the summary
// shows why: a name is in a namespace, stands elsewhere, or looks mistyped. The
// sentence ends with the query to try in its place. Otherwise Hint returns "".
func (q *Query) Hint(s *structure.Summary, compile func(text string) (*Query, error)) string {
	repaired, reason := q, ""
	for range maxRepairs {
		expr, why := repaired.trace(s).repair()
		if why == "" {
			break
		}
		next, err := compile(expr)
		if err != nil {
			return ""
		}
		repaired, reason = next, cmp.Or(reason, why)
	}
	if reason == "" || !repaired.CanMatch(s) {
		return ""
	}
	return reason + repaired.Text
}

// repair mends the first name test that matches nothing and can be mended.
func (t *tracer) repair() (expr, reason string) {
	for _, traced := range t.steps {
		s := traced.step
		if s.Test.Kind != syntax.NameTest || s.Test.Local == syntax.Wildcard || len(traced.named) > 0 {
			continue
		}
		expr, written := t.query.Text, spell(s.Test.Prefix, s.Test.Local)
		before, after := expr[:s.Offset], expr[s.Test.Offset+len(written):]
		if step := t.betterStep(s, traced.from); step != "" {
			return before + step + after, nothingNamed(written)
		}
		if name, reason := t.betterName(s, t.anyPrefix(s.Axis, syntax.Wildcard, traced.from)); name != "" {
			return expr[:s.Test.Offset] + name + after, reason
		}
		if s.Offset == s.Test.Offset && len(traced.from) > 0 && lacksQuotes(before, after) {
			return before + `"` + written + `"` + after, nothingNamed(written)
		}
	}
	return "", ""
}

func nothingNamed(name string) string { return "nothing there is named " + name + "; did you mean " }

// anyPrefix returns the paths that axis::*:local reaches.
func (t *tracer) anyPrefix(axis syntax.Axis, local string, from []structure.PathID) []structure.PathID {
	return t.named(&syntax.Step{Axis: axis, Test: syntax.Test{Prefix: syntax.Wildcard, Local: local}}, from)
}

// betterStep returns a step, up to its predicates, for a name that is spelled
// right but is an attribute and not an element, or the reverse, or lies deeper.
func (t *tracer) betterStep(s *syntax.Step, from []structure.PathID) string {
	has := func(axis syntax.Axis, from []structure.PathID) bool {
		return len(t.anyPrefix(axis, s.Test.Local, from)) > 0
	}
	switch {
	case s.Axis != syntax.Child && s.Axis != syntax.Attribute || has(s.Axis, from):
		return ""
	case s.Axis == syntax.Child && has(syntax.Attribute, from):
		return "@" + s.Test.Local
	case s.Axis == syntax.Attribute && has(syntax.Child, from):
		return s.Test.Local
	case !has(s.Axis, t.anyPrefix(syntax.Descendant, syntax.Wildcard, from)):
		return ""
	}
	expr := t.query.Text
	step := expr[s.Offset:s.Test.Offset] + spell(s.Test.Prefix, s.Test.Local)
	switch before := strings.TrimSpace(expr[:s.Offset]); {
	case before == "":
		return "//" + step
	case !strings.HasSuffix(before, "/"):
		return ".//" + step
	}
	return "/" + step
}

// lacksQuotes reports whether a name is the whole right side of "=", which is
// what a shell leaves of '//a[@id='b']'.
func lacksQuotes(before, after string) bool {
	after = strings.TrimSpace(after)
	return strings.HasSuffix(strings.TrimSpace(before), "=") && (after == "" || !strings.ContainsAny(after[:1], "/[|"))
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
		locals[i] = t.Path(p).Local()
	}
	written, local := spell(s.Test.Prefix, s.Test.Local), s.Test.Local
	switch {
	case !slices.Contains(locals, local):
		local, reason = syntax.Closest(local, locals), nothingNamed(written)
	case s.Test.Prefix == "":
		reason = written + " is in a namespace, and a name without a prefix is in none; try "
	default:
		reason = local + " is not in the namespace of " + s.Test.Prefix + "; try "
	}
	if local == "" {
		return "", ""
	}
	present = pathmatch.KeepPaths(present, func(p structure.PathID) bool { return t.Path(p).Local() == local })
	for _, prefix := range []string{s.Test.Prefix, "", ir.DefaultPrefix, t.Path(present[0]).Prefix()} {
		candidate := []ir.Step{{Axis: s.Axis, Test: ir.NewNodeTest(s.Axis, syntax.Test{Prefix: prefix, Local: local}, t.query.Scope.Namespaces)}}
		if !slices.ContainsFunc(present, func(p structure.PathID) bool { return !t.Admits(candidate, p) }) {
			return spell(prefix, local), reason
		}
	}
	return spell(syntax.Wildcard, local), reason
}
