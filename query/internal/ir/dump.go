package ir

import (
	"maps"
	"slices"
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// String dumps the plan, much like XPath without abbreviations. A step's Filter is
// in square brackets, and a stage in braces, with the bounds of the position after "#".
func (t *Expr) String() string {
	switch t.Op {
	case OpConstant:
		if t.Type == xdm.StringType {
			return "'" + t.Value.String() + "'"
		}
		return t.Value.String()
	case OpVariable:
		return "$" + t.Name
	case OpCall:
		return t.Function.String() + t.dumpArgs(", ")
	case OpAnd:
		return t.dumpArgs(" and ")
	case OpOr:
		return t.dumpArgs(" or ")
	case OpNot:
		return "not" + t.dumpArgs("")
	case OpCompare, OpArithmetic:
		text := t.Args[0].String()
		for i, op := range t.Ops {
			text += " " + op.String() + " " + t.Args[i+1].String()
		}
		return "(" + text + ")"
	case OpAmong:
		return "(" + t.Args[0].String() + " in '" + strings.Join(slices.Sorted(maps.Keys(t.Words)), "' '") + "')"
	case OpContext:
		return "."
	case OpRoot:
		return "root()"
	case OpCollection:
		return "collection()"
	case OpID:
		return "id" + t.dumpArgs("")
	case OpUnion:
		return t.dumpArgs(" | ")
	case OpPath:
		return t.dumpPath()
	case OpFilter:
		return t.dumpArgs("") + dumpStages(t.Stages)
	}
	return t.dumpXQuery()
}

func (t *Expr) dumpArgs(separator string) string {
	texts := make([]string, len(t.Args))
	for i, arg := range t.Args {
		texts[i] = arg.String()
	}
	return "(" + strings.Join(texts, separator) + ")"
}

func (t *Expr) dumpPath() string {
	var parts []string
	switch start := t.Args[0]; start.Op {
	case OpContext:
	case OpRoot:
		parts = []string{""}
	case OpPath:
		parts = []string{t.dumpArgs("")}
	default:
		parts = []string{start.String()}
	}
	for _, s := range t.Steps {
		text := s.Test.String() + dumpFilter(s.Filter) + dumpStages(s.Stages)
		switch s.Axis {
		case syntax.Child:
		case syntax.Attribute:
			text = "@" + text
		default:
			text = s.Axis.String() + "::" + text
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, "/")
}

func dumpFilter(t *Expr) string {
	if t == nil {
		return ""
	}
	return "[" + t.String() + "]"
}

func dumpStages(stages []Stage) (text string) {
	for _, s := range stages {
		var parts []string
		for _, b := range s.Bounds {
			parts = append(parts, "#"+b.Op.String()+b.Limit.String())
		}
		if s.Each != nil {
			parts = append(parts, s.Each.String())
		}
		text += "{" + strings.Join(parts, " ") + "}" + dumpFilter(s.Filter)
	}
	return text
}

// String spells the test, with a resolved prefix as its URI in braces.
func (t *NodeTest) String() string {
	local := t.local
	if t.anyLocal {
		local = syntax.Wildcard
	}
	switch {
	case t.Kinds == AnyKind:
		return "node()"
	case t.Kinds&(1<<structure.Text) != 0:
		return "text()"
	case t.Kinds == 1<<structure.Comment:
		return "comment()"
	case t.Kinds == 1<<structure.Instruction:
		return "processing-instruction(" + t.local + ")"
	case t.Automatic != "":
		return t.Automatic + ":" + local
	case t.anyURI && !t.anyLocal:
		return "*:" + local
	case t.uri != "":
		return "{" + t.uri + "}" + local
	}
	return local
}
