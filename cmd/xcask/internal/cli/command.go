// Package cli adds subcommands, help and shell completion to package flag.
//
// It stands in for cobra, whose own flag package imports net. That makes a default
// build link libc dynamically, which costs a cold query a good part of its time.
package cli

import (
	"fmt"
	"strings"
)

// A Command is a program or one of its subcommands.
type Command struct {
	Name string
	// Args names the arguments, as in "STORE [GLOB...]". Brackets mark an optional
	// one, and dots one that repeats.
	Args     string
	Summary  string
	Details  string
	Examples []string
	Commands []*Command
	// Setup declares the flags, and returns the action that reads them. A command
	// that only groups others has none.
	Setup func(*Flags) Action
	// Complete offers the arguments that could follow args.
	// If it offers none, the shell offers files.
	Complete func(args []string) []string
}

// An Action runs a command on its arguments.
type Action func(args []string) error

// A Program is a root command with the flags that all its subcommands take.
type Program struct {
	Command
	Common func(*Flags)
	// CompleteValue, if not nil, offers values for a flag without choices, which is
	// named with its dashes and follows args.
	CompleteValue func(flag string, args []string) []string
}

// A Call is a parsed command line.
type Call struct {
	// Help reports that the caller should print [Call.Usage] and not run.
	Help bool

	command *Command
	path    string
	flags   *Flags
	action  Action
	args    []string
}

// A UsageError is a command line that cannot be run.
type UsageError struct {
	Command string // as in "xcask workload add"
	Err     error
}

func (e *UsageError) Error() string { return e.Err.Error() }
func (e *UsageError) Unwrap() error { return e.Err }

// Parse reads a command line, on which flags may stand anywhere before "--".
// Its errors are of type [*UsageError].
func (p *Program) Parse(words []string) (*Call, error) {
	call, words, err := p.find(words)
	if err == nil {
		call.args, err = call.flags.parse(words)
	}
	if err == nil && !call.Help && call.action != nil {
		err = call.checkArgs()
	}
	if err != nil {
		return nil, &UsageError{call.path, err}
	}
	return call, nil
}

// Runnable reports whether the line names a command, and not just a group.
func (c *Call) Runnable() bool { return c.action != nil }

// Run runs the command.
func (c *Call) Run() error { return c.action(c.args) }

// find takes the names of subcommands out of words.
func (p *Program) find(words []string) (call *Call, rest []string, err error) {
	call = &Call{command: &p.Command, path: p.Name, flags: new(Flags)}
	p.Common(call.flags)
	call.flags.Bool(&call.Help, "help,h", "show this help")
	common := len(call.flags.all)
	for ; len(words) > 0 && call.command.Setup == nil && err == nil; words = words[1:] {
		switch word := words[0]; {
		case word == "help":
			call.Help = true
		case isFlag(word):
			rest = append(rest, word)
			if len(words) > 1 && p.takesValue(word) {
				rest, words = append(rest, words[1]), words[1:]
			}
		default:
			err = call.descend(word)
		}
	}
	if call.command.Setup != nil {
		call.action = call.command.Setup(call.flags)
		call.flags.all = append(call.flags.all[common:], call.flags.all[:common]...)
	}
	return call, append(rest, words...), err
}

// takesValue reports whether any command has a flag of this name with a value,
// for a flag that stands before the command's name.
func (p *Program) takesValue(word string) bool {
	var flags Flags
	p.Common(&flags)
	p.declareAll(&flags)
	return flags.wantsValue(word) != nil
}

func (c *Command) declareAll(flags *Flags) {
	if c.Setup != nil {
		c.Setup(flags)
	}
	for _, sub := range c.Commands {
		sub.declareAll(flags)
	}
}

func (c *Call) descend(name string) error {
	for _, sub := range c.command.Commands {
		if sub.Name == name {
			c.command, c.path = sub, c.path+" "+name
			return nil
		}
	}
	return fmt.Errorf("unknown command %q%s", name, Suggest(name, c.command.names()))
}

func (c *Command) names() (names []string) {
	for _, sub := range c.Commands {
		if sub.Summary != "" {
			names = append(names, sub.Name)
		}
	}
	return names
}

func (c *Call) checkArgs() error {
	names := strings.Fields(c.command.Args)
	if last := c.flags.last; last != nil && *last != "" {
		if names = names[:len(names)-1]; len(c.args) > len(names) {
			return fmt.Errorf("unexpected argument %q: it is read from %s", c.args[len(names)], *last)
		}
	}
	for i, name := range names {
		if i >= len(c.args) && name[0] != '[' {
			return fmt.Errorf("%s is missing; usage: %s %s", strings.TrimSuffix(name, "..."), c.path, c.command.Args)
		}
	}
	if len(c.args) > len(names) && !strings.Contains(c.command.Args, "...") {
		return fmt.Errorf("unexpected argument %q; usage: %s %s (quote an argument that has spaces)", c.args[len(names)], c.path, c.command.Args)
	}
	return nil
}
