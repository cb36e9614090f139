package fn

import (
	"strconv"
	"strings"

	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xsdregexp"
)

type patternSource struct{ pattern, flags string }

// A patternCache keeps compiled patterns, and the last one closest to hand.
type patternCache struct {
	lastSource patternSource
	last       *xsdregexp.Regexp
	all        map[patternSource]*xsdregexp.Regexp
}

// cachedPatterns bounds the cache, for queries that take patterns from documents.
const cachedPatterns = 256

func (c *Context) compile(pattern, flags string) *xsdregexp.Regexp {
	cache, source := &c.patterns, patternSource{pattern, flags}
	if cache.last != nil && cache.lastSource == source {
		return cache.last
	}
	re := cache.all[source]
	if re == nil {
		if re = xsdregexp.Compile(c.Meter, pattern, flags); cache.all == nil || len(cache.all) == cachedPatterns {
			cache.all = make(map[patternSource]*xsdregexp.Regexp)
		}
		cache.all[source] = re
	}
	cache.lastSource, cache.last = source, re
	return re
}

// compileSeparator compiles a pattern that has to take at least a character.
func (c *Context) compileSeparator(pattern, flags string) *xsdregexp.Regexp {
	re := c.compile(pattern, flags)
	if re.MatchesEmpty() {
		xdm.Raise("FORX0003", "the pattern %s matches the empty string", xdm.Quote(pattern))
	}
	return re
}

func fnMatches(c *Context, args []xdm.Sequence) xdm.Sequence {
	return booleanResult(c.compile(textArg(args, 1), textArg(args, 2)).Matches(textArg(args, 0)))
}

func fnTokenize(c *Context, args []xdm.Sequence) xdm.Sequence {
	s, pattern := textArg(args, 0), textArg(args, 1)
	if len(args) == 1 {
		s, pattern = xdm.CollapseXMLSpace(s), " "
	}
	re := c.compileSeparator(pattern, textArg(args, 2))
	if s == "" {
		return xdm.Sequence{}
	}
	var tokens xdm.Builder
	done := 0
	for match := re.Find(s, 0); match != nil; match = re.Find(s, done) {
		tokens.Add(xdm.NewString(s[done:match[0]]))
		done = match[1]
	}
	tokens.Add(xdm.NewString(s[done:]))
	return tokens.Sequence()
}

func fnReplace(c *Context, args []xdm.Sequence) xdm.Sequence {
	s, replacement, flags := textArg(args, 0), textArg(args, 2), textArg(args, 3)
	re := c.compileSeparator(textArg(args, 1), flags)
	plain := strings.Contains(flags, "q") || !strings.ContainsAny(replacement, `$\`)
	if !plain { // a bad replacement is an error even if nothing matches
		expand(replacement, re.Groups(), func(string) {}, func(int) {})
	}
	match := re.Find(s, 0)
	if match == nil {
		return stringResult(s)
	}
	out, done := textBuilder{meter: c.Meter}, 0
	addGroup := func(n int) {
		if 2*n < len(match) && match[2*n] >= 0 {
			out.add(s[match[2*n]:match[2*n+1]])
		}
	}
	for ; match != nil; match = re.Find(s, done) {
		if out.add(s[done:match[0]]); plain {
			out.add(replacement)
		} else {
			c.Spend(len(replacement))
			expand(replacement, re.Groups(), out.add, addGroup)
		}
		done = match[1]
	}
	out.add(s[done:])
	return out.result()
}

func fnAnalyzeString(c *Context, args []xdm.Sequence) xdm.Sequence {
	s, re := textArg(args, 0), c.compileSeparator(textArg(args, 1), textArg(args, 2))
	element := func(local string, attributes [][2]string, content ...xdm.Item) xdm.Item {
		c.Spend(len(content))
		return c.NewElement(xdm.QName{URI: xdm.FunctionNamespace, Prefix: "fn", Local: local}, attributes, content)
	}
	var (
		parts  []xdm.Item
		match  []int
		done   int
		within func(group int) []xdm.Item
	)
	within = func(group int) (content []xdm.Item) {
		at, end := match[2*group], match[2*group+1]
		for inner := group + 1; inner <= re.Groups(); inner++ {
			// A repeat may leave an inner group with its match from an earlier round.
			if lo, hi := match[2*inner], match[2*inner+1]; re.Parent(inner) == group && at <= lo && hi <= end {
				content = append(content, xdm.NewString(s[at:lo]), element("group", [][2]string{{"nr", strconv.Itoa(inner)}}, within(inner)...))
				at = hi
			}
		}
		return append(content, xdm.NewString(s[at:end]))
	}
	skipTo := func(at int) {
		if done < at {
			parts = append(parts, element("non-match", nil, xdm.NewString(s[done:at])))
		}
	}
	for match = re.Find(s, 0); match != nil; match = re.Find(s, done) {
		skipTo(match[0])
		parts, done = append(parts, element("match", nil, within(0)...)), match[1]
		xdm.CheckItemCount(len(parts) * (re.Groups() + 8)) // a node takes the memory of eight items
	}
	skipTo(len(s))
	return xdm.One(element("analyze-string-result", nil, parts...))
}

// expand goes through a replacement, in which $N is a group and a backslash escapes $ or itself.
func expand(replacement string, groups int, text func(string), group func(int)) {
	for rest := replacement; rest != ""; {
		isDigit := func(i int) bool { return i < len(rest) && rest[i]-'0' <= 9 }
		size := strings.IndexAny(rest, `$\`)
		switch {
		case size < 0:
			size = len(rest)
			fallthrough
		case size > 0:
			text(rest[:size])
		case strings.HasPrefix(rest, `\\`) || strings.HasPrefix(rest, `\$`):
			size = 2
			text(rest[1:2])
		case rest[0] == '$' && isDigit(1):
			n := int(rest[1] - '0')
			for size = 2; isDigit(size) && n*10+int(rest[size]-'0') <= max(groups, 9); size++ {
				n = n*10 + int(rest[size]-'0')
			}
			group(n)
		default:
			xdm.Raise("FORX0004", `in the replacement, write $1 for a group, \$ for a dollar sign and \\ for a backslash`)
		}
		rest = rest[size:]
	}
}
