package lab

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/xcask/xcask/bench/internal/corpus"
)

// Xcask returns the command with the given arguments.
func (l *Lab) Xcask(args ...string) Command {
	return Command{Args: append([]string{l.program}, args...)}
}

// Running returns a lab whose commands run another build of xcask. It is for measuring, not for its page.
func (l *Lab) Running(program string) *Lab {
	other := *l
	other.program = program
	return &other
}

// Do runs xcask with each list of arguments, up to the first error.
func (l *Lab) Do(commands ...[]string) error {
	for _, args := range commands {
		if _, err := l.Run(l.Xcask(args...)); err != nil {
			return err
		}
	}
	return nil
}

// Load returns a contender that loads a set into a new store at path.
func (l *Lab) Load(path string, set corpus.Set, flags ...string) Contender {
	load := l.Process(l.Xcask(slices.Concat([]string{"load", path, set.Path}, set.LoadFlags(), flags)...))
	return func() (Usage, error) {
		if err := os.RemoveAll(path); err != nil {
			return Usage{}, err
		}
		return load()
	}
}

// LoadedSize loads a set into a new store at path, and returns the size of the file.
func (l *Lab) LoadedSize(path string, set corpus.Set, flags ...string) (int64, error) {
	if _, err := l.Load(path, set, flags...)(); err != nil {
		return 0, err
	}
	return FileSize(path)
}

// Query returns the command that prints the results of q.
func (l *Lab) Query(path string, q corpus.Query, flags ...string) Command {
	args := append([]string{"query", path, q.XPath}, flags...)
	for _, prefix := range q.Prefixes() {
		args = append(args, "--ns", prefix+"="+q.NS[prefix])
	}
	for _, name := range slices.Sorted(maps.Keys(q.Vars)) {
		args = append(args, "--var", name+"="+q.Vars[name])
	}
	for _, name := range slices.Sorted(maps.Keys(q.Fields)) {
		args = append(args, "--field", name+"="+q.Fields[name])
	}
	if len(q.Fields) > 0 && !slices.Contains(flags, "--format") {
		args = append(args, "--format", "csv")
	}
	return l.Xcask(args...)
}

// A Reply is what the command says to a query.
type Reply struct {
	Usage
	Answer  corpus.Answer
	Last    string  // the string value of the last result
	Sum     float64 // of the results that are numbers
	Decoded float64 // the share of the store's bytes
}

// Ask runs a query through the command. No result is an error.
func (l *Lab) Ask(path string, q corpus.Query, flags ...string) (Reply, error) {
	var stdout bytes.Buffer
	c := l.Query(path, q, append(flags, "--format", "json", "--stats")...)
	c.Stdout = &stdout
	o, err := l.Run(c)
	if err != nil {
		return Reply{}, err
	}
	r := Reply{Usage: o.Usage}
	for line := range bytes.Lines(stdout.Bytes()) {
		var item struct{ Value string }
		if err := json.Unmarshal(line, &item); err != nil {
			return r, fmt.Errorf("%s: %w", c, err)
		}
		r.Answer.Add(item.Value)
		number, _ := strconv.ParseFloat(item.Value, 64) // 0 for other text
		r.Last, r.Sum = item.Value, r.Sum+number
	}
	var stats struct {
		Decoded float64 `json:"bytes_decoded"`
		Total   float64 `json:"bytes_total"`
	}
	lines := strings.Split(strings.TrimSpace(o.Stderr), "\n")
	if err := json.Unmarshal([]byte(lines[len(lines)-1]), &stats); err != nil {
		return r, fmt.Errorf("%s: statistics: %w", c, err)
	}
	r.Decoded = stats.Decoded / stats.Total
	return r, nil
}

// WriteBack takes a set out of the store, with get or for a collection with
// export, and returns an error unless it has its original bytes.
func (l *Lab) WriteBack(path string, set corpus.Set) (Usage, error) {
	if len(set.Files) == 1 {
		got := xxhash.New()
		c := l.Xcask("get", path, set.Document(set.Files[0]))
		c.Stdout = got
		o, err := l.Run(c)
		if err != nil {
			return Usage{}, err
		}
		return o.Usage, matches(set.Files[0], got.Sum64())
	}
	dir := l.newPath("exported")
	defer os.RemoveAll(dir)
	o, err := l.Run(l.Xcask("export", path, dir))
	for i := 0; i < len(set.Files) && err == nil; i++ {
		var got uint64
		if got, err = HashFile(filepath.Join(dir, set.Document(set.Files[i]))); err == nil {
			err = matches(set.Files[i], got)
		}
	}
	return o.Usage, err
}

func matches(original string, got uint64) error {
	want, err := HashFile(original)
	if err == nil && got != want {
		return fmt.Errorf("%s came back changed", filepath.Base(original))
	}
	return err
}

// HashFile returns the xxHash of a file's content.
func HashFile(path string) (uint64, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	h := xxhash.New()
	_, err = io.Copy(h, file)
	return h.Sum64(), errors.Join(err, file.Close())
}
