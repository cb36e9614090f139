package cli

import (
	"slices"
	"strings"
)

// Complete returns what the last of words could become. If that is nothing, the
// shell should offer files.
func (p *Program) Complete(words []string) []string {
	if len(words) == 0 {
		words = []string{""}
	}
	prefix := words[len(words)-1]
	call, before, err := p.find(words[:len(words)-1])
	if err != nil {
		return nil
	}
	return slices.DeleteFunc(p.candidates(call, before, prefix), func(word string) bool {
		return !strings.HasPrefix(word, prefix)
	})
}

func (p *Program) candidates(c *Call, before []string, prefix string) []string {
	args, _ := c.flags.parse(before) // a line that is being typed may be wrong
	if len(before) > 0 {
		switch f := c.flags.wantsValue(before[len(before)-1]); {
		case f == nil:
		case f.choices == nil && p.CompleteValue != nil:
			return p.CompleteValue(f.long, args)
		default:
			return slices.Clone(f.choices)
		}
	}
	switch {
	case strings.HasPrefix(prefix, "-") && !slices.Contains(before, "--"):
		return c.flags.names()
	case c.command.Complete != nil:
		return c.command.Complete(args)
	}
	return c.command.names()
}
