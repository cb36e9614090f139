package main

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/store"
)

// planningFlags declares the flags that steer the planner.
func planningFlags(f *cli.Flags, p *store.Planning) {
	cli.Choice(f, &p.Profile, "profile", "quickest load, the default, or smallest file; is remembered",
		store.Fast, store.Balanced, store.Archive)
	f.Func("max-compress", "D", "budget for the CPU time to compress", budget(&p.MaxCompress))
	f.Func("max-decompress", "D", "budget for the workload's cost", budget(&p.MaxDecompress))
	f.Func("max-growth", "P%", "how much larger the workload may make the file (default 10%; 19% for archive)", func(text string) error {
		number, isPercent := strings.CutSuffix(text, "%")
		percent, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if p.MaxGrowth = new(percent / 100); err != nil || !(percent >= 0) || math.IsInf(percent, 1) || !isPercent && percent != 0 {
			return errors.New("it is a percentage, 0 or more, such as 25%")
		}
		return nil
	})
	cli.Choice(f, &p.Search, "search", "how to group containers (default bnb)",
		store.BranchAndBound, store.Exact, store.Paper, store.Greedy, store.PerPath, store.Single)
	f.Func("delta", "BITS", "how far behind the best a grouping stays in the search", func(text string) error {
		bits, err := strconv.ParseFloat(text, 64)
		if p.Delta = &bits; err != nil || !(bits >= 0) {
			return errors.New("it is a number of bits, 0 or more")
		}
		return nil
	})
}

// budget refuses zero, which the store would take for no budget at all.
func budget(p *time.Duration) func(string) error {
	return func(text string) (err error) {
		if *p, err = cli.ParseDuration(text); err == nil && *p == 0 {
			return errors.New("no plan can meet a budget of zero")
		}
		return err
	}
}

// A scope is the documents that a query sees, and the names that it may use.
type scope struct {
	language              string
	documents             []string
	namespaces, variables []cli.Pair
}

func (s *scope) namespaceFlag(f *cli.Flags) {
	f.Pairs(&s.namespaces, "ns", "PREFIX=URI", "bind a namespace prefix")
}

func (s *scope) languageFlag(f *cli.Flags) {
	cli.Choice(f, &s.language, "lang", "how to read the query (default auto: XPath 1.0, or else XQuery)", store.Auto, store.XPath1, store.XQuery)
}

// recordedLanguage leaves out the default, so that the same query is one entry of the workload.
func (s *scope) recordedLanguage() string {
	if s.language == store.Auto {
		return ""
	}
	return s.language
}

func (s *scope) flags(f *cli.Flags) {
	s.languageFlag(f)
	f.Strings(&s.documents, "doc", "GLOB", "only the documents whose names match")
	s.namespaceFlag(f)
	f.Pairs(&s.variables, "var", "NAME=VALUE", "bind $NAME to a string")
}

func (s *scope) options() []store.QueryOption {
	options := []store.QueryOption{store.Documents(s.documents...), store.Language(s.language)}
	for _, ns := range s.namespaces {
		options = append(options, store.Namespace(ns.Name, ns.Value))
	}
	for _, v := range s.variables {
		options = append(options, store.Var(strings.TrimPrefix(v.Name, "$"), v.Value))
	}
	return options
}

// prefixes returns the namespaces as a map, which is nil if there are none.
func (s *scope) prefixes() map[string]string {
	if len(s.namespaces) == 0 {
		return nil
	}
	prefixes := map[string]string{}
	for _, ns := range s.namespaces {
		prefixes[ns.Name] = ns.Value
	}
	return prefixes
}

// shortList is how many entries of a long list are shown without --all.
const shortList = 8

func allFlag(f *cli.Flags, all *bool) { f.Bool(all, "all", "do not cut long lists short") }

// cut returns the start of a list, and how many entries that leaves out.
func cut[T any](list []T, all bool) (shown []T, more int) {
	if all || len(list) <= shortList+1 {
		return list, 0
	}
	return list[:shortList], len(list) - shortList
}
