package lab

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/store"
)

// Profiles are all the profiles, from the quickest load to the smallest file.
var Profiles = []store.Profile{store.Fast, store.Balanced, store.Archive}

// Read calls use with the store at path, opened for reading.
func Read(path string, use func(*store.Store) error) error {
	return with(path, &store.Options{ReadOnly: true}, use)
}

// Write calls use with the store at path, which it creates if need be.
func Write(path string, use func(*store.Store) error) error { return with(path, nil, use) }

func with(path string, o *store.Options, use func(*store.Store) error) error {
	s, err := store.Open(path, o)
	if err != nil {
		return err
	}
	return errors.Join(use(s), s.Close())
}

// Fill returns the function for [store.Store.Load] that puts the documents of a set.
func Fill(set corpus.Set) func(*store.Batch) error {
	return func(b *store.Batch) error {
		for _, path := range set.Files {
			file, err := os.Open(path)
			if err != nil {
				return err
			}
			if err := errors.Join(b.Put(set.Document(path), file), file.Close()); err != nil {
				return err
			}
		}
		return nil
	}
}

// Bindings returns the options that bind the prefixes and variables of q.
func Bindings(q corpus.Query) []store.QueryOption {
	var options []store.QueryOption
	for prefix, uri := range q.NS {
		options = append(options, store.Namespace(prefix, uri))
	}
	for name, value := range q.Vars {
		options = append(options, store.Var(name, value))
	}
	return options
}

// Layout spells out a plan's subsets, so that two plans can be compared.
func Layout(plan *store.Plan) string {
	var b strings.Builder
	for _, subset := range plan.Subsets {
		fmt.Fprintln(&b, subset.Codec, subset.BlockSize)
		for _, c := range subset.Containers {
			fmt.Fprintln(&b, "", c.Path, c.Holds, c.Filtered)
		}
	}
	return b.String()
}
