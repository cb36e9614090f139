package cli

import (
	"fmt"
	"strings"
)

// flagColumn is where the descriptions of flags start.
const flagColumn = 27

// Usage returns the command's help.
func (c *Call) Usage() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s.\n\nUsage: %s %s [flags]\n", c.command.Summary, c.path, c.command.Args)
	if c.command.Details != "" {
		fmt.Fprintf(&b, "\n%s\n", c.command.Details)
	}
	if len(c.command.Commands) > 0 {
		b.WriteString("\nCommands:\n")
	}
	for _, sub := range c.command.Commands {
		if sub.Summary != "" {
			fmt.Fprintf(&b, "  %-12s%s\n", sub.Name, sub.Summary)
		}
	}
	b.WriteString("\nExamples:\n")
	for _, example := range c.command.Examples {
		fmt.Fprintf(&b, "  %s\n", example)
	}
	b.WriteString("\nFlags:\n")
	for _, f := range c.flags.all {
		form := f.form()
		if len(form)+2 > flagColumn {
			b.WriteString(form + "\n")
			form = ""
		}
		fmt.Fprintf(&b, "%-*s%s\n", flagColumn, form, f.usage)
	}
	if len(c.command.Commands) > 0 {
		fmt.Fprintf(&b, "\nRun \"%s COMMAND --help\" for more.\n", c.path)
	}
	return b.String()
}

func (f *option) form() string {
	form := strings.TrimSpace(f.long + " " + f.value)
	if f.short != "" {
		form = f.short + ", " + form
	}
	return "  " + form
}
