package store

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// generation is a state whose documents all say which it is.
func generation(n int) docs {
	d := docs{}
	for _, name := range []string{"a", "b", "c"} {
		d[name] = fmt.Sprintf("<g n='%d'>%s</g>", n, strings.Repeat(name, 9000))
	}
	return d
}

// generationOf reads every document in one query, which must see one state.
func generationOf(s *Store) (n int, err error) {
	texts, err := describe(s.Query(background, "/g"), Item.XML)
	if err != nil || len(texts) != 3 {
		return 0, errors.Join(fmt.Errorf("got %d documents", len(texts)), err)
	}
	_, err = fmt.Sscanf(strings.ReplaceAll(texts[0], `"`, "'"), "<g n='%d", &n)
	for i, name := range []string{"a", "b", "c"} {
		if strings.ReplaceAll(texts[i], `"`, "'") != generation(n)[name] {
			return 0, fmt.Errorf("generation %d has %.30s", n, texts[i])
		}
	}
	return n, err
}

// work reads or writes until it is killed, and prints each generation that it has seen or stored.
func work(path string, writes bool) error {
	o := uncompressed()
	o.ReadOnly, o.LockTimeout = !writes, 2*time.Second
	s, err := Open(path, o)
	for err == nil {
		var n int
		if n, err = generationOf(s); err == nil && writes {
			n++
			if _, err = s.Load(background, nil, generation(n).fill); err == nil && n%4 == 0 {
				err = s.Compact(background)
			}
		}
		if err == nil {
			_, err = fmt.Println(n)
		}
	}
	return err
}

// A worker is a process that runs work.
type worker struct {
	*exec.Cmd
	lines *bufio.Reader
}

func startWorker(t *testing.T, path, role string) *worker {
	cmd := exec.Command(os.Args[0], "-test.run=^TestProcessesWithKills$")
	cmd.Env = append(os.Environ(), "XCASK_WORKER="+path, "XCASK_ROLE="+role)
	w := &worker{cmd, bufio.NewReader(must(cmd.StdoutPipe()))}
	check(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	return w
}

// await reads on until the worker has got to a generation.
func (w *worker) await(t *testing.T, least int) (n int) {
	for {
		line, err := w.lines.ReadString('\n')
		before := n
		if _, bad := fmt.Sscan(line, &n); err != nil || bad != nil || n < before {
			t.Fatalf("after generation %d a worker says %s%s", before, line, must(io.ReadAll(w.lines)))
		}
		if n >= least {
			return n
		}
	}
}

func (w *worker) kill(t *testing.T) {
	check(t, w.Process.Kill())
	rest := string(must(io.ReadAll(w.lines)))
	if _ = w.Wait(); strings.Trim(rest, "0123456789\n") != "" {
		t.Fatalf("a worker says %s", strings.Trim(rest, "0123456789\n"))
	}
}

func TestProcessesWithKills(t *testing.T) {
	if path := os.Getenv("XCASK_WORKER"); path != "" {
		t.Fatal(work(path, os.Getenv("XCASK_ROLE") == "writer"))
	}
	skipUnlessShared(t)
	s := storeOf(t, uncompressed(), generation(0))
	check(t, s.Close())
	path, r := s.file.Path(), rand.New(rand.NewPCG(*firstSeed, 0))
	steady, own, stored := startWorker(t, path, "reader"), openAt(t, path, readOnly()), 0
	for range 5 * *seedScale {
		writer, reader := startWorker(t, path, "writer"), startWorker(t, path, "reader")
		stored = writer.await(t, stored+2+r.IntN(4))
		reader.await(t, stored)
		steady.await(t, stored)
		backup := newPath(t)
		check(t, errors.Join(own.Verify(background), own.BackupFile(background, backup)))
		if n := must(generationOf(openAt(t, backup, nil))); n < stored {
			t.Fatalf("the backup has generation %d, after %d was stored", n, stored)
		}
		reader.kill(t)
		time.Sleep(time.Duration(r.IntN(3000)) * time.Microsecond)
		writer.kill(t)
	}
	steady.kill(t)
	check(t, openAt(t, path, &Options{LockTimeout: -1}).Close())
	checkLeftoversGo(t, path)
	if files := must(os.ReadDir(filepath.Dir(path))); len(files) != 1 || must(generationOf(own)) < stored {
		t.Errorf("the directory has %v", files)
	}
}

func benchmarkStore(b *testing.B) string {
	s := storeOf(b, nil, docs{"a": catalog(100)})
	check(b, s.Close())
	return s.file.Path()
}

func BenchmarkOpenAndClose(b *testing.B) {
	path := benchmarkStore(b)
	for b.Loop() {
		s := must(Open(path, readOnly()))
		s.release(must(s.acquire(background)))
		check(b, s.Close())
	}
}

// BenchmarkPin is what seeing other processes adds to each call of a reader.
func BenchmarkPin(b *testing.B) {
	format1 := newPath(b)
	check(b, os.WriteFile(format1, must(os.ReadFile("testdata/format1-small.db")), 0o600))
	for name, path := range map[string]string{"format 2": benchmarkStore(b), "format 1": format1} {
		b.Run(name, func(b *testing.B) {
			s := openAt(b, path, readOnly())
			for b.Loop() {
				s.release(must(s.acquire(background)))
			}
		})
	}
}
