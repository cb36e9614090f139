package main

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"
)

type untidyCase struct {
	everydayCase
	Name   string
	Fields map[string]string
	Flags  []string
	Warns  bool `json:"warns_without_flags"`
}

func TestUntidyInputs(t *testing.T) {
	if testing.Short() {
		t.Skip("starts four processes for each input")
	}
	text, err := os.ReadFile("testdata/untidy.jsonl")
	check(t, err)
	for _, c := range decodeLines[untidyCase](t, string(text)) {
		t.Run(c.Kind, func(t *testing.T) { c.run(newSandbox(t)) })
	}
}

func (c untidyCase) run(s sandbox) {
	name, document := cmp.Or(c.Name, "a.xml"), cmp.Or(string(c.Bytes), c.XML)
	s.write(name, document)
	s.run(exitDone, "load", "s", name)
	if c.Name == "" {
		if got, _ := s.run(exitDone, "get", "s", name); got != document {
			s.Errorf("get gives %q, want %q", got, document)
		}
	}
	args := []string{"query", "s", c.XPath, "--format", "csv"}
	for name, xpath := range c.Fields {
		args = append(args, "--field", name+"="+xpath)
	}
	stdout, stderr := s.run(exitDone, append(args, c.Flags...)...)
	rows, err := csv.NewReader(strings.NewReader(stdout)).ReadAll()
	check(s.T, err)
	var got []string
	for _, row := range rows[1:] {
		got = append(got, row[len(row)-1])
	}
	if want := c.want(s); !slices.Equal(got, want) || stderr != "" {
		s.Errorf("%s gives %q and %q, want %q", c.XPath, got, stderr, want)
	}
	if c.Warns {
		cmd, warning := s.command(args...)
		if status := exitStatus(cmd.Run()); status == exitError || strings.Count(warning.String(), "\n") != 1 || !strings.Contains(warning.String(), c.Flags[0]) {
			s.Errorf("without %q: exit status %d, %q", c.Flags, status, warning)
		}
	}
}

func (c everydayCase) want(s sandbox) []string {
	want := []string{""}
	if c.Expect[0] == '"' {
		check(s.T, json.Unmarshal(c.Expect, &want[0]))
	} else {
		check(s.T, json.Unmarshal(c.Expect, &want))
	}
	return want
}
