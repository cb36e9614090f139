package fn

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/xcask/xcask/query/internal/picture"
	"github.com/xcask/xcask/query/internal/xdm"
)

// A Builtin is what a function means in XQuery.
type Builtin struct {
	Name   string // set by Resolve; "math:" comes before a name in that namespace
	Min    int    // arguments; the most is len(Params), unless it is Variadic
	Params []xdm.SequenceType
	Result xdm.SequenceType
	Traits Traits
	// Call gets arguments of the declared types, and does not keep their slice.
	Call func(*Context, []xdm.Sequence) xdm.Sequence
	// Prolog is for the caller of Resolve to set.
	Prolog *Prolog

	labels []string // of the parameters, for errors
}

// A Prolog has the declarations of a query that functions go by.
type Prolog struct {
	BaseURI string
	// DecimalFormats has them by name as written. That of the default is empty.
	DecimalFormats map[string]*picture.DecimalFormat
}

// Traits are the properties of a Builtin that the optimizer and explain go by.
type Traits uint16

// The traits.
const (
	Variadic       Traits = 1 << iota // the last parameter repeats
	ContextDefault                    // the argument after the first Min defaults to "."
	contextString                     // and then to its string value
	ReadsPosition
	ReadsSize
	ReadsDocuments
	Navigates   // it reads more of a node than its name and string value
	Volatile    // a call must not be worked out ahead of time
	NameOnly    // it reads no string value of a node
	PassesItems // it returns items of its arguments
)

// Documents is the store, as doc() and collection() see it.
type Documents interface {
	Document(name string) (xdm.NodeRef, bool)
	Collection() xdm.Sequence
}

// A Context is the dynamic context of one evaluation.
type Context struct {
	xdm.Meter
	// The focus needs to be set only where [Builtin.UsesFocus] says so.
	Item           xdm.Item
	Position, Size int

	Now       time.Time
	Documents Documents
	// NewElement constructs an element from attributes, which are pairs of name and value, and content.
	NewElement func(name xdm.QName, attributes [][2]string, content []xdm.Item) xdm.Item

	prolog    *Prolog // of the call under way
	defaulted [2]xdm.Sequence
	patterns  patternCache
	ietfDate  *regexp.Regexp
	ids       map[xdm.NodeRef]map[string]xdm.NodeRef // by root
	places    map[xdm.NodeRef]int                    // among like siblings, for path()
	widest    int                                    // the most siblings that path() has numbered
}

const mathPrefix = "math:"

// Resolve returns the function that a call with so many arguments means.
func Resolve(uri, local string, arity int) (*Builtin, *xdm.Error) {
	const code = "XPST0017"
	name := local
	switch uri {
	case xdm.FunctionNamespace:
	case xdm.MathNamespace:
		name = mathPrefix + local
	case xdm.FunctionNamespace + "/map", xdm.FunctionNamespace + "/array":
		return nil, xdm.Errorf(code, "%s:%s() is not supported: %[1]ss are left out", uri[len(xdm.FunctionNamespace)+1:], local)
	default:
		return nil, xdm.Errorf(code, "unknown function %s() in the namespace %s", local, xdm.Quote(uri))
	}
	b := builtinNamed(name)
	switch {
	case b != nil && b.Min <= arity && (arity <= len(b.Params) || b.Traits&Variadic != 0):
		return b, nil
	case leftOut(name, arity) != "":
		return nil, xdm.Errorf(code, "%s() is not supported: %s", name, leftOut(name, arity))
	case b == nil:
		return nil, xdm.Errorf(code, "unknown function %s()", name)
	}
	return nil, xdm.Errorf(code, "%s() takes %s, not %d", name, b.arities(), arity)
}

func builtinNamed(name string) *Builtin {
	for _, row := range Table {
		if row.Name == name {
			b := *row.XQuery
			b.Name, b.Prolog, b.labels = name, new(Prolog), make([]string, len(b.Params))
			for i := range b.labels {
				b.labels[i] = fmt.Sprintf("argument %d of %s()", i+1, name)
			}
			if b.Traits&Variadic != 0 {
				b.labels = slices.Repeat([]string{"each argument of " + name + "()"}, len(b.labels))
			}
			return &b
		}
	}
	return nil
}

// BuiltinNames returns the name of every function of XQuery.
func BuiltinNames() (names []string) {
	for i := range Table {
		names = append(names, Table[i].Name)
	}
	return names
}

// leftOut says why a function of the standard is missing, if it is one.
func leftOut(name string, arity int) string {
	switch name {
	case "sort":
		if arity == 3 {
			return "function items are left out; use order by"
		}
	case "for-each", "for-each-pair", "filter", "fold-left", "fold-right", "apply", "function-lookup", "function-name", "function-arity":
		return "function items are left out"
	case "parse-json", "json-to-xml", "xml-to-json", "random-number-generator", "transform":
		return "maps and arrays are left out"
	case "load-xquery-module":
		return "modules are left out"
	case "put":
		return "updates are left out"
	case "json-doc", "unparsed-text", "unparsed-text-lines", "unparsed-text-available", "environment-variable", "available-environment-variables":
		return "a query reads nothing but the store"
	case "parse-xml", "parse-xml-fragment", "serialize", "idref":
		return "it is left out"
	}
	return ""
}

func (b *Builtin) arities() string {
	switch most := len(b.Params); {
	case b.Traits&Variadic != 0:
		return fmt.Sprintf("at least %d arguments", b.Min)
	case b.Min+1 < most:
		return fmt.Sprintf("%d to %d arguments", b.Min, most)
	case b.Min < most:
		return fmt.Sprintf("%d or %d arguments", b.Min, most)
	case most == 1:
		return "1 argument"
	default:
		return strings.Replace(fmt.Sprintf("%d arguments", most), "0", "no", 1)
	}
}

// UsesFocus reports whether a call needs the context item, position or size.
func (b *Builtin) UsesFocus(arity int) bool {
	return b.Traits&(ReadsPosition|ReadsSize) != 0 || b.Traits&ContextDefault != 0 && arity == b.Min
}

// Invoke converts the arguments in place and calls the function.
func (b *Builtin) Invoke(c *Context, args []xdm.Sequence) xdm.Sequence {
	if b.UsesFocus(len(args)) {
		item := c.Item
		if item.IsAbsent() {
			xdm.Raise("XPDY0002", "%s() needs a context item, and there is none", b.Name)
		}
		if b.Traits&contextString != 0 {
			item = xdm.NewString(item.String())
		}
		if b.Traits&ContextDefault != 0 {
			args = append(append(c.defaulted[:0], args...), xdm.One(item))
		}
	}
	for i := range args {
		param := min(i, len(b.Params)-1)
		args[i] = b.Params[param].Convert(c.Meter, args[i], b.labels[param])
	}
	c.prolog = b.Prolog
	return b.Call(c, args)
}

func stringResult(s string) xdm.Sequence  { return xdm.One(xdm.NewString(s)) }
func booleanResult(b bool) xdm.Sequence   { return xdm.One(xdm.NewBoolean(b)) }
func integerResult(n int) xdm.Sequence    { return xdm.One(xdm.NewInteger(int64(n))) }
func doubleResult(f float64) xdm.Sequence { return xdm.One(xdm.NewDouble(f)) }

// textArg returns an argument as a string, which is empty if it is empty or left out.
func textArg(args []xdm.Sequence, i int) string {
	if i >= len(args) {
		return ""
	}
	return args[i].First().String()
}

// integerArg returns an integer argument, or the nearest int64 to it.
func integerArg(args []xdm.Sequence, i int) int64 {
	if i >= len(args) {
		return 0
	}
	n, _ := args[i].First().Int64()
	return n
}

// A textBuilder builds a string up to the limit, and accounts for the work.
type textBuilder struct {
	meter xdm.Meter
	text  strings.Builder
}

func (b *textBuilder) add(s string) {
	b.meter.Spend(xdm.TextUnits(s))
	xdm.CheckStringSize(b.text.Len() + len(s))
	b.text.WriteString(s)
}

func (b *textBuilder) result() xdm.Sequence { return stringResult(b.text.String()) }
