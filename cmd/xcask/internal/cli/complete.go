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
	return slices.DeleteFunc(call.candidates(before, prefix), func(word string) bool {
		return !strings.HasPrefix(word, prefix)
	})
}

func (c *Call) candidates(before []string, prefix string) []string {
	if len(before) > 0 {
		if f := c.flags.wantsValue(before[len(before)-1]); f != nil {
			return slices.Clone(f.choices)
		}
	}
	switch {
	case strings.HasPrefix(prefix, "-") && !slices.Contains(before, "--"):
		return c.flags.names()
	case c.command.Complete != nil:
		args, _ := c.flags.parse(before) // a line that is being typed may be wrong
		return c.command.Complete(args)
	}
	return c.command.names()
}
