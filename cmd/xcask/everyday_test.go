package main

import (
	"cmp"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"
)

type everydayCase struct {
	Kind, XML, XPath string
	Bytes            []byte `json:"xml_base64"`
	Files, NS        map[string]string
	Expect           json.RawMessage // a list of strings, or one
}

func decodeLines[T any](t *testing.T, text string) (list []T) {
	for line := range strings.Lines(text) {
		var entry T
		check(t, json.Unmarshal([]byte(line), &entry))
		list = append(list, entry)
	}
	return list
}

func TestEverydayInputs(t *testing.T) {
	if testing.Short() {
		t.Skip("starts three processes for each input")
	}
	text, err := os.ReadFile("testdata/everyday.jsonl")
	check(t, err)
	for _, c := range decodeLines[everydayCase](t, string(text)) {
		t.Run(c.Kind, func(t *testing.T) { c.run(newSandbox(t)) })
	}
}

func (c everydayCase) run(s sandbox) {
	document := cmp.Or(string(c.Bytes), c.XML)
	s.write("a.xml", document)
	for name, content := range c.Files {
		s.write(name, content)
	}
	s.run(exitDone, "load", "s", "a.xml")
	if got, _ := s.run(exitDone, "get", "s", "a.xml"); got != document {
		s.Errorf("get gives %q, want %q", got, document)
	}

	want := c.want(s)
	status, args := exitDone, []string{"query", "s", c.XPath, "--format", "json"}
	if len(want) == 0 {
		status = exitNoMatch
	}
	for prefix, uri := range c.NS {
		args = append(args, "--ns", prefix+"="+uri)
	}
	stdout, _ := s.run(status, args...)
	var got []string
	for _, result := range decodeLines[struct{ Value string }](s.T, stdout) {
		got = append(got, result.Value)
	}
	if !slices.Equal(got, want) {
		s.Errorf("%s gives %q, want %q", c.XPath, got, want)
	}
}
