package fn

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/xcask/xcask/query/internal/xdm"
)

// A patternKey is the arguments of matches() or replace() after the first.
type patternKey struct {
	function                 string
	expr, replacement, flags string
}

func matchesKey(rest []xdm.Value) patternKey {
	return patternKey{function: "matches", expr: rest[0].String(), flags: optional(rest, 1)}
}

func replaceKey(rest []xdm.Value) patternKey {
	return patternKey{function: "replace", expr: rest[0].String(), replacement: rest[1].String(), flags: optional(rest, 2)}
}

func optional(args []xdm.Value, i int) string {
	if i < len(args) {
		return args[i].String()
	}
	return ""
}

func matches1(v *Env, args []xdm.Value) xdm.Value {
	return v.computedPattern(matchesKey(args[1:])).matches(v, args)
}

func replace1(v *Env, args []xdm.Value) xdm.Value {
	return v.computedPattern(replaceKey(args[1:])).replace(v, args)
}

func prepareMatches(rest []xdm.Value) (Scalar, error) {
	p, err := matchesKey(rest).compile()
	return p.matches, err
}

func prepareReplace(rest []xdm.Value) (Scalar, error) {
	p, err := replaceKey(rest).compile()
	return p.replace, err
}

func (p pattern) matches(v *Env, args []xdm.Value) xdm.Value {
	s := args[0].String()
	if len(s) > v.PieceSize {
		return xdm.Boolean(v.newSearch(p, s).find(0) != nil)
	}
	v.Spend(len(s))
	return xdm.Boolean(p.MatchString(s))
}

func (p pattern) replace(v *Env, args []xdm.Value) xdm.Value {
	s := args[0].String()
	if len(s) > v.PieceSize {
		return xdm.String(v.newSearch(p, s).replaceAll())
	}
	v.Spend(len(s))
	return xdm.String(p.ReplaceAllString(s, p.template))
}

type pattern struct {
	*regexp.Regexp
	template string                         // the replacement, as package regexp spells it
	resume   func() (*regexp.Regexp, error) // see resuming
}

// maxPatterns bounds the cache, for queries that take patterns from documents.
const maxPatterns = 256

func (v *Env) computedPattern(key patternKey) pattern {
	if p, ok := v.patterns[key]; ok {
		return p
	}
	v.Check() // compiling can take milliseconds
	p, err := key.compile()
	if err != nil {
		xdm.Abort(err)
	}
	if v.patterns == nil || len(v.patterns) == maxPatterns {
		v.patterns = make(map[patternKey]pattern)
	}
	v.patterns[key] = p
	return p
}

func (k patternKey) compile() (p pattern, err error) {
	p.Regexp, err = compileRegexp(k.expr, k.flags)
	switch {
	case err != nil || k.function == "matches":
	case p.MatchString(""):
		err = fmt.Errorf("the pattern %q matches the empty string", k.expr)
	case strings.Contains(k.flags, "q"):
		p.template = strings.ReplaceAll(k.replacement, "$", "$$")
	default:
		p.template, err = template(k.replacement, p.NumSubexp())
	}
	if err != nil {
		return p, fmt.Errorf("%s(): %w", k.function, err)
	}
	re := p.Regexp
	p.resume = sync.OnceValues(func() (*regexp.Regexp, error) { return resuming(re) })
	return p, nil
}

func compileRegexp(expr, flags string) (*regexp.Regexp, error) {
	if strings.Contains(flags, "q") {
		expr = regexp.QuoteMeta(expr)
	} else if strings.Contains(flags, "x") {
		expr = withoutSpace(expr)
	}
	for _, flag := range flags {
		switch flag {
		case 'i', 's', 'm':
			expr = "(?" + string(flag) + ")" + expr
		case 'q', 'x':
		default:
			return nil, fmt.Errorf("unknown flag %q; the flags are i, s, m, x and q", flag)
		}
	}
	re, err := regexp.Compile(expr)
	if err != nil {
		return nil, fmt.Errorf("bad regular expression: %q", strings.TrimPrefix(err.Error(), "error parsing regexp: "))
	}
	return re, nil
}

// withoutSpace drops the white space outside character classes.
func withoutSpace(expr string) string {
	inClass, escaped := false, false
	return strings.Map(func(r rune) rune {
		switch {
		case xdm.IsSpace(r) && !inClass:
			return -1
		case !escaped && (r == '[' || r == ']'):
			inClass = r == '['
		}
		escaped = !escaped && r == '\\'
		return r
	}, expr)
}

// template translates a replacement, in which $N is a group and a backslash escapes $ or itself.
func template(replacement string, groups int) (string, error) {
	var out strings.Builder
	for rest := replacement; rest != ""; {
		size := 2
		switch {
		case strings.HasPrefix(rest, `\\`):
			out.WriteByte('\\')
		case strings.HasPrefix(rest, `\$`):
			out.WriteString("$$")
		case rest[0] == '$' && digitAt(rest, 1):
			group := int(rest[1] - '0')
			for ; digitAt(rest, size) && group*10+int(rest[size]-'0') <= groups; size++ {
				group = group*10 + int(rest[size]-'0')
			}
			out.WriteString("${" + strconv.Itoa(group) + "}")
		case rest[0] == '$' || rest[0] == '\\':
			return "", errors.New(`in the replacement, write $1 for a group, \$ for a dollar sign and \\ for a backslash`)
		default:
			out.WriteByte(rest[0])
			size = 1
		}
		rest = rest[size:]
	}
	return out.String(), nil
}

func digitAt(s string, i int) bool { return i < len(s) && '0' <= s[i] && s[i] <= '9' }
