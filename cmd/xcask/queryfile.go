package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/inputs"
)

// maxQueryFile keeps a document or a device that is named by mistake out of memory.
const maxQueryFile = 16 << 20

// withQueryFile declares --file, which gives an action its last argument, the query.
func (a *app) withQueryFile(f *cli.Flags, run cli.Action) cli.Action {
	var file string
	f.InPlaceOfLast(&file, "file,f", "FILE", `read the query from a file, or with "-" from standard input`)
	return func(args []string) error {
		if file == "" {
			return run(args)
		}
		text, err := a.readQuery(file)
		if err != nil {
			return err
		}
		return run(append(args, text))
	}
}

func (a *app) readQuery(file string) (string, error) {
	in := inputs.Input{Path: file}
	content, err := in.Open(a.ctx, nil)
	if err != nil {
		return "", fmt.Errorf("%s: %w", in.Label(), err)
	}
	defer content.Close()
	text, err := io.ReadAll(io.LimitReader(content, maxQueryFile+1))
	switch {
	case err != nil:
		return "", fmt.Errorf("%s: %w", in.Label(), err)
	case len(text) > maxQueryFile:
		return "", fmt.Errorf("%s: a query is at most %d MiB", in.Label(), maxQueryFile>>20)
	}
	return strings.TrimRight(strings.TrimPrefix(string(text), "\ufeff"), " \t\r\n"), nil
}
