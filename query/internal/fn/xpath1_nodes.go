package fn

import (
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/xdm"
)

func last1(c Operands) xdm.Value { return xdm.Number(float64(c.Focus().Size)) }

func position1(c Operands) xdm.Value { return xdm.Number(float64(c.Focus().Position)) }

func count1(c Operands) xdm.Value { return xdm.Number(float64(len(c.Nodes(0)))) }

func boolean1(c Operands) xdm.Value { return xdm.Boolean(c.Boolean(0)) }

func true1(*Env, []xdm.Value) xdm.Value { return xdm.Boolean(true) }

func false1(*Env, []xdm.Value) xdm.Value { return xdm.Boolean(false) }

func stringJoin1(c Operands) xdm.Value {
	separator := ""
	if c.Len() > 1 {
		separator = c.Value(1).String()
	}
	return xdm.String(strings.Join(c.Strings(0), separator))
}

// lang1 gets the nearest xml:lang attribute as a second operand, which lowering adds.
func lang1(c Operands) xdm.Value {
	language, nearest := c.Value(0).String(), c.Strings(1)
	return xdm.Boolean(len(nearest) > 0 && IsLanguage(nearest[0], language))
}

// IsLanguage reports whether an xml:lang value is the given language or a variety of it.
func IsLanguage(value, language string) bool {
	n := len(language)
	return len(value) >= n && strings.EqualFold(value[:n], language) && (len(value) == n || value[n] == '-')
}

func localNameOfStep(step *structure.Step) string {
	if xdm.QualifiedName(step) == "" {
		return ""
	}
	return step.Local()
}

func namespaceOfStep(step *structure.Step) string {
	if xdm.QualifiedName(step) == "" {
		return ""
	}
	return xdm.NamespaceURI(step)
}
