package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// A list is a flag of names with commas between them.
type list []string

func (l *list) String() string { return strings.Join(*l, ",") }

func (l *list) Set(text string) error {
	*l = append(*l, strings.Split(text, ",")...)
	return nil
}

func cacheFlag(flags *flag.FlagSet, cache *string) {
	dir, err := os.UserCacheDir()
	if err != nil {
		dir = os.TempDir()
	}
	flags.StringVar(cache, "cache", filepath.Join(dir, "xcask-bench"), "the `directory` that keeps the corpus")
}

func dataFlag(flags *flag.FlagSet, data *[]string) {
	flags.Var((*list)(data), "data", "the data `sets`, with commas between them (default all)")
}

func parse(flags *flag.FlagSet, args []string) error {
	if err := flags.Parse(args); err != nil || flags.NArg() == 0 {
		return err
	}
	return fmt.Errorf("%s takes only flags, not %q", flags.Name(), flags.Arg(0))
}
