package main

import (
	"strings"
	"testing"
)

func TestBackupAndRepair(t *testing.T) {
	s := newSandbox(t)
	s.write("a.xml", records(3000))
	s.run(exitDone, "load", "s", "a.xml", "--profile", "fast")
	want := func(got, text string) {
		t.Helper()
		if !strings.Contains(got, text) {
			t.Errorf("got %q, want %q in it", got, text)
		}
	}
	stdout, _ := s.run(exitDone, "repair", "s")
	want(stdout, "nothing to mend")
	s.run(exitDone, "backup", "s", "copy")
	if stdout, _ = s.run(exitDone, "backup", "s", "-"); stdout != s.read("copy") {
		t.Error("the backup on standard output differs")
	}

	file := []byte(s.read("copy"))
	file[len(file)/2] ^= 1
	s.write("s", string(file))
	for _, args := range [][]string{{"verify", "s"}, {"get", "s", "a.xml"}, {"backup", "s", "copy"}} {
		_, stderr := s.run(exitError, args...)
		want(stderr, `"xcask repair"`)
	}
	stdout, _ = s.run(exitDone, "repair", "s")
	if want(stdout, "mended: a flipped bit"); s.read("s") != s.read("copy") {
		t.Error("the mended store differs from the backup")
	}

	clear(file[len(file)/2:][:50])
	s.write("s", string(file))
	stdout, _ = s.run(exitError, "repair", "s")
	want(stdout, "lost: a.xml\n")
	stdout, _ = s.run(exitError, "repair", "s", "--format", "json")
	want(stdout, `{"ok":false,"documents":1,"mended":[],"lost":["a.xml"],`)
}
