package main

import (
	"context"
	"flag"
	"fmt"

	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
)

func fetch(ctx context.Context, args []string) error {
	var o lab.Options
	flags := flag.NewFlagSet("fetch", flag.ExitOnError)
	cacheFlag(flags, &o.Cache)
	dataFlag(flags, &o.Data)
	if err := parse(flags, args); err != nil {
		return err
	}
	sets, err := lab.Fetch(ctx, o.Cache, o.Data...)
	if err != nil {
		return err
	}
	for _, set := range sets {
		fmt.Printf("%10s bytes  %s\n", page.Count(set.Bytes), set.Path)
	}
	return nil
}
