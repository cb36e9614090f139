package cli

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Flags are the flags of one command. A name such as "output,o" gives a flag a
// short form as well.
type Flags struct {
	all  []*option
	last *string // see InPlaceOfLast
}

type option struct {
	long, short string // with their dashes
	value       string // what help calls the value; empty for a switch
	usage       string
	choices     []string
	set         func(string) error
}

// Func declares a flag that calls set with each value it is given.
func (f *Flags) Func(name, value, usage string, set func(string) error) {
	long, short, hasShort := strings.Cut(name, ",")
	if hasShort {
		short = "-" + short
	}
	f.all = append(f.all, &option{long: "--" + long, short: short, value: value, usage: usage, set: set})
}

// Bool declares a switch.
func (f *Flags) Bool(p *bool, name, usage string) {
	f.Func(name, "", usage, func(text string) (err error) {
		if *p, err = strconv.ParseBool(text); err != nil {
			return errors.New("it is either true or false")
		}
		return nil
	})
}

// String declares a flag whose value is not empty.
func (f *Flags) String(p *string, name, value, usage string) {
	f.Func(name, value, usage, func(text string) error {
		if *p = text; text == "" {
			return errors.New("it cannot be empty")
		}
		return nil
	})
}

// InPlaceOfLast declares a flag with which the command's last argument is left out.
func (f *Flags) InPlaceOfLast(p *string, name, value, usage string) {
	f.String(p, name, value, usage)
	f.last = p
}

// Strings declares a flag that repeats.
func (f *Flags) Strings(p *[]string, name, value, usage string) {
	f.Func(name, value, usage+" (repeats)", func(text string) error {
		*p = append(*p, text)
		return nil
	})
}

// A Pair is the value of a flag that has the form name=value.
type Pair struct{ Name, Value string }

// Pairs declares a flag that repeats, each time with another name.
func (f *Flags) Pairs(p *[]Pair, name, value, usage string) {
	f.Func(name, value, usage+" (repeats)", func(text string) error {
		key, rest, ok := strings.Cut(text, "=")
		switch pair := (Pair{key, rest}); {
		case !ok || key == "":
			return fmt.Errorf("write it as %s", value)
		case slices.Contains(*p, pair):
		case slices.ContainsFunc(*p, func(other Pair) bool { return other.Name == key }):
			return fmt.Errorf("%q is given twice", key)
		default:
			*p = append(*p, pair)
		}
		return nil
	})
}

// Count declares a flag whose value is a whole number, zero or more.
func (f *Flags) Count(p *int, name, usage string) {
	f.Func(name, "N", usage, func(text string) error {
		n, err := strconv.Atoi(text)
		if err != nil || n < 0 {
			return errors.New("it is a whole number, 0 or more")
		}
		*p = n
		return nil
	})
}

// Duration declares a flag whose value is read by [ParseDuration].
func (f *Flags) Duration(p *time.Duration, name, usage string) {
	f.Func(name, "D", usage, func(text string) (err error) {
		*p, err = ParseDuration(text)
		return err
	})
}

// ParseDuration reads a time that is not negative. A bare number is seconds.
func ParseDuration(text string) (time.Duration, error) {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return 0, errors.New("it is a time such as 500ms, 10s or 2m, and not negative")
	}
	return d, nil
}

// Choice declares a flag that takes one of some words.
func Choice[T ~string](f *Flags, p *T, name, usage string, choices ...T) {
	words := make([]string, len(choices))
	for i, choice := range choices {
		words[i] = string(choice)
	}
	f.Func(name, strings.Join(words, "|"), usage, func(text string) error {
		if !slices.Contains(words, text) {
			return fmt.Errorf("choose from %s%s", strings.Join(words, ", "), Suggest(text, words))
		}
		*p = T(text)
		return nil
	})
	f.all[len(f.all)-1].choices = words
}

func isFlag(word string) bool { return len(word) > 1 && word[0] == '-' }

func (f *Flags) lookup(name string) *option {
	for _, known := range f.all {
		if name == known.long || name == known.short {
			return known
		}
	}
	return nil
}

// split returns the short flags that a word such as "-Hc" combines, of which only the
// last may take a value. It returns nil for any other word.
func (f *Flags) split(word string) (parts []string) {
	name, _, _ := strings.Cut(word, "=")
	if len(name) <= len("-H") || name[0] != '-' {
		return nil
	}
	for i := 1; i < len(name); i++ {
		known := f.lookup("-" + name[i:i+1])
		if known == nil || known.value != "" && i < len(name)-1 {
			return nil
		}
		parts = append(parts, known.short)
	}
	parts[len(parts)-1] += word[len(name):]
	return parts
}

// wantsValue returns the flag for which the word after this one is the value.
func (f *Flags) wantsValue(word string) *option {
	if parts := f.split(word); parts != nil {
		word = parts[len(parts)-1]
	}
	if known := f.lookup(word); isFlag(word) && known != nil && known.value != "" {
		return known
	}
	return nil
}

func (f *Flags) names() (names []string) {
	for _, known := range f.all {
		names = append(names, known.long)
	}
	return names
}

// parse sets the flags among words, and returns the others.
func (f *Flags) parse(words []string) (args []string, err error) {
	set := flag.NewFlagSet("", flag.ContinueOnError)
	set.SetOutput(io.Discard)
	for _, known := range f.all {
		declare := set.Func
		if known.value == "" {
			declare = set.BoolFunc
		}
		for _, name := range strings.Fields(known.long + " " + known.short) {
			declare(strings.TrimLeft(name, "-"), "", func(value string) error {
				err = f.Set(name, value) // package flag would reword it
				return err
			})
		}
	}
	// Package flag stops at the first argument, so it is given one flag at a time.
	for len(words) > 0 && words[0] != "--" {
		if !isFlag(words[0]) {
			args, words = append(args, words[0]), words[1:]
			continue
		}
		if parts := f.split(words[0]); parts != nil {
			words = append(parts, words[1:]...)
		}
		name, _, _ := strings.Cut(words[0], "=")
		n, valued := 1, f.wantsValue(words[0])
		if valued != nil {
			n++
		}
		switch {
		case f.lookup(name) == nil:
			return args, f.unknown(name)
		case n > len(words):
			return args, fmt.Errorf("%s needs a value: %s", name, valued.value)
		}
		if failed := set.Parse(words[:n]); failed != nil {
			return args, cmp.Or(err, failed)
		}
		words = words[n:]
	}
	return append(args, words[min(len(words), 1):]...), nil
}

// Set gives a value to a declared flag, which is named with its dashes.
func (f *Flags) Set(name, value string) error {
	if err := f.lookup(name).set(value); err != nil {
		return fmt.Errorf("invalid %s %q: %w", name, value, err)
	}
	return nil
}

func (f *Flags) unknown(name string) error {
	advice := Suggest("--"+strings.TrimLeft(name, "-"), f.names())
	if advice == "" && !strings.HasPrefix(name, "--") {
		advice = `; put "--" before an argument that starts with "-"`
	}
	return fmt.Errorf("unknown flag %s%s", name, advice)
}
