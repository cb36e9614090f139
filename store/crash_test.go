package store

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"testing"
)

// writes are the operations that are cut off, each with what it leaves of beforeWrites.
var writes = map[string]struct {
	run   func(*Store) error
	after func(docs)
}{
	"load": {
		func(s *Store) error {
			_, err := s.Load(background, nil, docs{"a": "<new/>", "n": catalog(40)}.fill)
			return err
		},
		func(d docs) { d["a"], d["n"] = "<new/>", catalog(40) },
	},
	"delete": {
		func(s *Store) error { return s.Delete(background, "a", "c") },
		func(d docs) { delete(d, "a"); delete(d, "c") },
	},
	"replan": {
		func(s *Store) error {
			_, err := s.Replan(background, &ReplanOptions{Planning: Planning{Search: PerPath}})
			return err
		},
		func(docs) {},
	},
	"compact": {func(s *Store) error { return s.Compact(background) }, func(docs) {}},
}

func beforeWrites() docs { return docs{"a": catalog(300), "b": catalog(20), "c": catalog(30)} }

// eachCommit calls cut with a fresh store and 1, 2, 3 and so on, until it reports
// that the write has fewer commits than that. It checks what each cut leaves.
func eachCommit(t *testing.T, cut func(t *testing.T, write, path string, commit int) (reached bool)) {
	before := beforeWrites()
	s := storeOf(t, nil, docs{"a": before["a"], "b": before["b"]})
	put(t, s, "c", before["c"])
	original := must(os.ReadFile(s.file.Path()))
	for name, write := range writes {
		t.Run(name, func(t *testing.T) {
			after, commit := maps.Clone(before), 0
			write.after(after)
			for reached := true; reached; {
				commit++
				path := newPath(t)
				check(t, os.WriteFile(path, original, 0o600))
				reached = cut(t, name, path, commit)
				reader := openAt(t, path, &Options{ReadOnly: true})
				if got := must(contents(reader)); !maps.Equal(got, after) && (!reached || !maps.Equal(got, before)) {
					t.Fatalf("cut at commit %d: neither the old state nor the new", commit)
				}
				check(t, errors.Join(reader.Verify(background), reader.Close()))
				checkLeftoversGo(t, path)
			}
			if commit < 3 {
				t.Errorf("only %d commits were reached", commit-1)
			}
		})
	}
}

func checkLeftoversGo(t *testing.T, path string) {
	s := openAt(t, path, nil)
	check(t, s.SetWorkload(background, nil))
	if blobs := slices.Sorted(maps.Keys(s.file.Blobs())); !slices.Equal(blobs, blobsOf(s.current.manifest)) {
		t.Errorf("after the next write, blobs are missing or left among %v", blobs)
	}
	if files := must(os.ReadDir(filepath.Dir(path))); len(files) != 1 {
		t.Errorf("after the next write, the directory has %v", files)
	}
}

func TestFailureAtEachCommit(t *testing.T) {
	for _, lasting := range []bool{false, true} {
		eachCommit(t, func(t *testing.T, write, path string, commit int) bool {
			seen := 0
			s := openAt(t, path, &Options{tuning: tuning{beforeCommit: func() error {
				if seen++; seen == commit || lasting && seen > commit {
					return syscall.ENOSPC
				}
				return nil
			}}})
			want := beforeWrites()
			if err := writes[write].run(s); err == nil {
				writes[write].after(want)
			} else {
				wantError(t, err, syscall.ENOSPC, "cannot")
			}
			wantContents(t, s, want)
			check(t, s.Close())
			return seen >= commit
		})
	}
}

func TestKillAtEachCommit(t *testing.T) {
	if path := os.Getenv("XCASK_VICTIM"); path != "" {
		left := must(strconv.Atoi(os.Getenv("XCASK_COMMIT")))
		s := must(Open(path, &Options{tuning: tuning{beforeCommit: func() error {
			if left--; left == 0 {
				fmt.Print("killed")
				check(t, must(os.FindProcess(os.Getpid())).Kill())
				select {}
			}
			return nil
		}}}))
		check(t, errors.Join(writes[os.Getenv("XCASK_WRITE")].run(s), s.Close()))
		return
	}
	eachCommit(t, func(t *testing.T, write, path string, commit int) bool {
		victim := exec.Command(os.Args[0], "-test.run=^TestKillAtEachCommit$")
		victim.Env = append(os.Environ(), "XCASK_VICTIM="+path, "XCASK_WRITE="+write, fmt.Sprint("XCASK_COMMIT=", commit))
		out, err := victim.CombinedOutput()
		if err != nil && string(out) != "killed" {
			t.Fatalf("%v: %s", err, out)
		}
		return err != nil
	})
}

func TestCreationCutOffCanBeRepeated(t *testing.T) {
	path := newPath(t)
	_, err := Open(path, &Options{tuning: tuning{beforeCommit: func() error { return syscall.ENOSPC }}})
	wantError(t, err, syscall.ENOSPC, "")
	s := openAt(t, path, nil)
	put(t, s, "a", "<a/>")
	wantContents(t, s, docs{"a": "<a/>"})
}
