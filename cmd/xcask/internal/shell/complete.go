package shell

import (
	"slices"
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

// Spell returns paths as a query has to write them, with a prefix for each name
// in a default namespace. A path must come after its parent.
func Spell(paths []store.Path) (spelled []string) {
	parents, rootNamespace := map[string]string{}, ""
	for _, p := range paths {
		slash := strings.LastIndexByte(p.Path, '/')
		parent, step := p.Path[:max(0, slash)], p.Path[slash+1:]
		namespace := p.Namespace
		if p.Kind != store.KindElement || strings.Contains(step, ":") {
			namespace = ""
		}
		if parent == "" {
			rootNamespace = namespace
		}
		switch namespace {
		case "":
		case rootNamespace:
			step = "_:" + step
		default:
			step = "*:" + step
		}
		parents[p.Path] = parents[parent] + "/" + step
		spelled = append(spelled, parents[p.Path])
	}
	return spelled
}

// CompletePath is a [Completer] for the step that ends an expression. It offers
// the steps that follow the earlier ones in one of paths, also inside predicates.
func CompletePath(paths []string, head string) (kept string, steps []string) {
	typed, ok := pathAtEnd(head)
	if !ok {
		return head, nil
	}
	pattern := strings.Split(typed, "/")[1:]
	partial, pattern := pattern[len(pattern)-1], pattern[:len(pattern)-1]
	kept, ok = strings.CutSuffix(head, partial)
	for _, path := range paths {
		all := strings.Split(path, "/")[1:]
		last := all[len(all)-1]
		// "na" is also how "_:name" begins, to someone who has not met the prefix.
		begins := strings.HasPrefix(last, partial) || strings.HasPrefix(last, "_:"+partial) || strings.HasPrefix(last, "*:"+partial)
		if ok && begins && last != "" && terminal.Line(last) == last && matches(pattern, all[:len(all)-1]) {
			steps = append(steps, last)
		}
	}
	slices.Sort(steps)
	return kept, slices.Compact(steps)
}

// pathAtEnd returns the location path that head ends in, from the root and
// without predicates. It fails inside a string.
func pathAtEnd(head string) (path string, ok bool) {
	var contexts []string // of the predicates that are open
	var quote rune
	for _, r := range head {
		switch {
		case r == quote:
			quote = 0
		case quote != 0:
		case r == '\'' || r == '"':
			quote, path = r, ""
		case r == '[':
			contexts, path = append(contexts, resolve(contexts, path)), ""
		case r == ']' && len(contexts) > 0:
			path, contexts = contexts[len(contexts)-1], contexts[:len(contexts)-1]
		case strings.ContainsRune(" \t(),|=<>!+", r):
			path = ""
		default:
			path += string(r)
		}
	}
	return resolve(contexts, path), quote == 0
}

func resolve(contexts []string, path string) string {
	switch {
	case strings.HasPrefix(path, "/"):
		return path
	case len(contexts) == 0:
		return "/" + path
	}
	return contexts[len(contexts)-1] + "/" + path
}

// matches reports whether steps fit a pattern, whose empty steps stand for "//".
func matches(pattern, steps []string) bool {
	fits := make([]bool, len(steps)+1) // fits[n]: the pattern so far fits the first n steps
	fits[0] = true
	for _, test := range pattern {
		next := make([]bool, len(fits))
		for n := range next {
			switch test {
			case ".":
				next[n] = fits[n]
			case "":
				next[n] = fits[n] || n > 0 && next[n-1]
			default:
				next[n] = n > 0 && fits[n-1] && passes(test, steps[n-1])
			}
		}
		fits = next
	}
	return fits[len(steps)]
}

func passes(test, step string) bool {
	local := step[strings.IndexByte(step, ':')+1:]
	return test == step || test == "*" || test == "*:"+local
}
