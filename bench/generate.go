package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"

	"github.com/xcask/xcask/bench/internal/generate"
)

func generateDocument(_ context.Context, args []string) error {
	signal.Reset(os.Interrupt) // there is nothing to clean up
	flags := flag.NewFlagSet("generate", flag.ExitOnError)
	name := flags.String("kind", "auction", "auction, bibliography, map, filing, treebank, xmark or sales; all are synthetic")
	megabytes := flags.Float64("mb", 1.5, "the size, in millions of bytes")
	seed := flags.Uint64("seed", 1, "the same seed gives the same document")
	if err := parse(flags, args); err != nil {
		return err
	}
	if !(*megabytes > 0) {
		return errors.New("-mb must be above 0")
	}
	for _, kind := range append(generate.LookAlikes, generate.Auction, generate.XMark, generate.Sales) {
		if kind.Name == *name {
			return kind.Write(os.Stdout, int64(*megabytes*1e6), *seed)
		}
	}
	return fmt.Errorf("there is no kind %q; see -h", *name)
}
