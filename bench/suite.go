package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/xcask/xcask/bench/internal/compare"
	"github.com/xcask/xcask/bench/internal/faults"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/planning"
	"github.com/xcask/xcask/bench/internal/scale"
	"github.com/xcask/xcask/bench/internal/xquery"
)

// A suite is a command that measures, and writes one page.
type suite struct {
	name, file, title string
	parts             string
	onCorpus          bool // it runs on data sets, and not on generated input of some scale
	run               func(*lab.Lab) error
}

var suites = []suite{
	{"compare", "benchmarks", "Benchmarks", "cold,irregular,printing,records,trivial,warm", true, compare.Queries},
	{"size", "benchmarks-size", "Benchmarks: size and loading", "size,small,load,get,page", true, compare.Sizes},
	{"xquery", "benchmarks-xquery", "Benchmarks: XQuery", "corpus,xmark,groups", true, xquery.Run},
	{"planner", "benchmarks-planner", "Benchmarks: the planner", "workloads,changes,recording,searches,delta,codecs,containers", true, planning.Run},
	{"scale", "benchmarks-scale", "Benchmarks: scale and limits", "large,many,split,puts,churn,shapes,refusals", false, scale.Run},
	{"faults", "benchmarks-faults", "Benchmarks: crashes and damage", "kill,interrupt,full,flip,truncate,repair-bits,repair-sectors,processes,soak", false, faults.Run},
}

func (s suite) main(ctx context.Context, args []string) error {
	o := lab.Options{Scale: 1, Reps: 3}
	flags := flag.NewFlagSet(s.name, flag.ExitOnError)
	docs := flags.String("docs", "", "also write "+s.file+".md into this `directory`")
	cacheFlag(flags, &o.Cache)
	flags.Var((*list)(&o.Parts), "parts", "some `names` of "+s.parts+" (default all)")
	flags.Uint64Var(&o.Seed, "seed", 1, "for generated documents and random choices")
	if s.onCorpus {
		dataFlag(flags, &o.Data)
		flags.IntVar(&o.Reps, "reps", o.Reps, "rounds of each timing")
	}
	if s.name == "xquery" {
		flags.StringVar(&o.Shared, "shared", filepath.Join("..", "shared"), "the `directory` that has xquery/qt3.tar.gz")
	}
	if !s.onCorpus || s.name == "xquery" {
		flags.Float64Var(&o.Scale, "scale", o.Scale, "multiplies the sizes of generated inputs and the numbers of trials")
	}
	if err := parse(flags, args); err != nil {
		return err
	}
	if o.Reps < 1 || !(o.Scale > 0) {
		return errors.New("-reps and -scale must be above 0")
	}
	l, err := lab.Open(ctx, o)
	if err != nil {
		return err
	}
	defer l.Close()
	err = s.run(l)
	text := s.compose(l, commandLine(flags))
	if fmt.Print(text); err == nil && *docs != "" {
		err = s.save(*docs, text, l.Plot)
	}
	if n := len(l.Problems()); n > 0 {
		err = errors.Join(err, fmt.Errorf("failures: %d, listed at the top of the page", n))
	}
	return err
}

func (s suite) save(dir, text, plot string) error {
	err := os.MkdirAll(dir, 0o755)
	if err == nil && plot != "" {
		err = os.WriteFile(filepath.Join(dir, s.file+".svg"), []byte(plot), 0o644)
	}
	return errors.Join(err, os.WriteFile(filepath.Join(dir, s.file+".md"), []byte(text), 0o644))
}

// commandLine returns the command that repeats a run, without this machine's paths.
func commandLine(flags *flag.FlagSet) string {
	line := "go run ./bench " + flags.Name()
	flags.Visit(func(f *flag.Flag) {
		if f.Name != "docs" && f.Name != "cache" && f.Name != "shared" {
			line += fmt.Sprintf(" -%s %s", f.Name, f.Value)
		}
	})
	return line + " -docs docs"
}

func (s suite) compose(l *lab.Lab, command string) string {
	var p page.Page
	p.Text("# " + s.title)
	if problems := l.Problems(); len(problems) > 0 {
		p.Text("**This run had failures. What failed has no figure, and is in no mean.**")
		for _, problem := range problems {
			p.Text("- " + page.Code(problem))
		}
	}
	p.Add(l.Summary.Table)
	if l.Plot != "" {
		p.Text("![File size against query time](" + s.file + ".svg)")
	}
	p.Text(fmt.Sprintf("This page is written by %s, here on %s. A MB is a million bytes, and memory is the peak resident size of a process.",
		page.Code(command), lab.Hardware()))
	if len(l.Versions) > 0 {
		p.Text("Peers: " + strings.Join(l.Versions, ", ") + ".")
	}
	p.Append(&l.Page)
	return p.String()
}
