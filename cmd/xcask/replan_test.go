package main

import (
	"encoding/json"
	"strings"
	"testing"
	"time"
)

func TestReplanWarnsOfACostOverItsBudget(t *testing.T) {
	s := newSandbox(t)
	s.write("log.xml", records(5000))
	s.run(0, "load", "s", "log.xml")
	_, refusal := s.run(2, "replan", "s", "--max-decompress", "1ns")
	words := strings.Fields(refusal)
	// The least budget leaves no room for an estimate that is too low.
	for _, text := range []string{words[len(words)-1], "1h"} {
		budget, err := time.ParseDuration(text)
		check(t, err)
		stdout, stderr := s.run(0, "replan", "s", "--max-decompress", text, "--format", "json")
		var report replanJSON
		check(t, json.Unmarshal([]byte(stdout), &report))
		if over := report.After.CostMS > milliseconds(budget); over != strings.Contains(stderr, "over --max-decompress") {
			t.Errorf("a cost of %v ms under a budget of %s gave the warning %q", report.After.CostMS, text, stderr)
		}
	}
}
