package faults

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/store"
)

// mostAllocated bounds what all readings of a damaged specimen may allocate together.
const mostAllocated = 1 << 30

// A harm returns a damaged copy of a file. The place is the number of a bit.
type harm func(file []byte, place int) (damaged []byte, description string)

func flip(file []byte, bit int) ([]byte, string) {
	file = slices.Clone(file)
	file[bit/8] ^= 1 << (bit % 8)
	return file, fmt.Sprintf("bit %d of byte %d flipped", bit%8, bit/8)
}

func cut(file []byte, bit int) ([]byte, string) {
	return file[:bit/8], fmt.Sprintf("cut to %d bytes", bit/8)
}

// A series is trials that are spread evenly over the file, or its first bytes.
type series struct {
	name   string
	trials int
	bytes  int // 0 for all
	check  func() (outcome, error)
}

func (s *study) flips() error {
	if err := s.prepareSpecimen(); err != nil {
		return err
	}
	return s.damage("Flipped bits", fmt.Sprintf("A store of %s bytes is built by six writes under all three profiles, and one bit is flipped at a time. "+
		"Each of %d readings (verify, lists, `get` of each document, queries) must then give exactly what it gave before, or an error that says the file is damaged. "+
		"`verify` must fail if any other does. After a write, whether it is refused or not, the same must hold of the documents that were there. "+
		"All right means that the bit was in no data that is still used.", page.Count(len(s.specimen.file)), len(s.readings())), flip,
		series{"In process", 2000, 0, s.readInProcess},
		series{"In process, in the first 1,024 bytes", 500, 1024, s.readInProcess},
		series{"In process, then a write", 300, 0, s.writeInProcess},
		series{"Through the command", 40, 0, s.readByCommand})
}

func (s *study) truncations() error {
	if err := s.prepareSpecimen(); err != nil {
		return err
	}
	return s.damage("Files cut short", "The same store is cut off at some length, and the same must hold.", cut,
		series{"In process", 2000, 0, s.readInProcess},
		series{"In process, then a write", 300, 0, s.writeInProcess},
		series{"Through the command", 30, 0, s.readByCommand})
}

func (s *study) damage(title, method string, apply harm, all ...series) error {
	random, t := s.random(), newTallyTable("Read", unharmed, partly, refused)
	for _, se := range all {
		counts, trials, bits := tally{}, s.Scaled(se.trials), 8*len(s.specimen.file)
		if se.bytes > 0 {
			bits = 8 * se.bytes
		}
		for i := range trials {
			damaged, description := apply(s.specimen.file, (i*bits+random.IntN(bits))/trials)
			if err := errors.Join(s.restore(damaged), s.Context.Err()); err != nil {
				return err
			}
			o, err := se.check()
			if err != nil {
				err = errors.Join(err, s.keep(damaged))
			}
			s.count(counts, se.name+", "+description, err, o)
		}
		t.add(se.name, counts)
	}
	s.Page.Heading(title)
	s.Page.Text(method)
	s.Page.Add(t.Table)
	return nil
}

// keep saves a file that led to a violation, and returns an error that says where.
func (s *study) keep(file []byte) error {
	path := filepath.Join(s.Cache, fmt.Sprintf("violation-%d.xcask", s.violations+1))
	if err := errors.Join(os.MkdirAll(s.Cache, 0o755), os.WriteFile(path, file, 0o644)); err != nil {
		return err
	}
	return errors.New("the file is kept as " + path)
}

// verdict sums up which readings failed. The first is verify.
func verdict(failed []bool) (outcome, error) {
	switch {
	case !slices.Contains(failed, true):
		return unharmed, nil
	case !failed[0]:
		return violation, fmt.Errorf("verify passes, but reading %d fails", slices.Index(failed, true))
	case slices.Contains(failed, false):
		return partly, nil
	}
	return refused, nil
}

func saysDamaged(err error) bool {
	return errors.Is(err, store.ErrDamaged) || errors.Is(err, store.ErrNotStore) || errors.Is(err, store.ErrVersion)
}

func (s *study) readInProcess() (o outcome, err error) {
	defer watch(&err)()
	var failed []bool
	var wrong error
	err = lab.Read(s.victim(), func(db *store.Store) error {
		for i, read := range s.readings() {
			var text strings.Builder
			err := read(db, &text)
			switch want := s.specimen.inProcess[i]; {
			case err != nil && !saysDamaged(err):
				wrong = fmt.Errorf("reading %d has an error of another kind: %w", i, err)
			case err == nil && text.String() != want, !strings.HasPrefix(want, text.String()):
				wrong = fmt.Errorf("reading %d gives %.100q", i, &text)
			}
			failed = append(failed, err != nil)
		}
		return nil
	})
	if saysDamaged(err) {
		return refused, wrong
	}
	if err := errors.Join(err, wrong); err != nil {
		return violation, err
	}
	return verdict(failed)
}

// writeInProcess puts a document again as it was, which must change no reading.
func (s *study) writeInProcess() (o outcome, err error) {
	defer watch(&err)()
	if size, err := lab.FileSize(s.victim()); err != nil || size == 0 {
		return refused, err // to a writer, an empty file is a new store
	}
	file, err := os.Open(s.Path("last.xml"))
	if err != nil {
		return violation, err
	}
	defer file.Close()
	err = lab.Write(s.victim(), func(db *store.Store) error { return db.Put(s.Context, "last.xml", file) })
	if err != nil && !saysDamaged(err) {
		return violation, fmt.Errorf("the write has an error of another kind: %w", err)
	}
	return s.readInProcess()
}

// watch returns a function to defer, which turns a panic or a huge allocation
// into an error. A hang ends the program, and leaves the file where it is.
func watch(err *error) func() {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	timer := time.AfterFunc(hang, func() { panic("VIOLATION: a reading of the damaged store hangs") })
	return func() {
		timer.Stop()
		runtime.ReadMemStats(&after)
		if cause := recover(); cause != nil {
			*err = fmt.Errorf("panic: %v", cause)
		} else if allocated := after.TotalAlloc - before.TotalAlloc; allocated > mostAllocated {
			*err = fmt.Errorf("it allocated %d bytes", allocated)
		}
	}
}

func (s *study) readByCommand() (outcome, error) {
	var failed []bool
	for i, args := range commands(s.victim()) {
		e, err := s.execute(s.Xcask(args...).Args, nil, 0)
		right := e.status == 0 && (i == 0 || e.stdout == s.specimen.output[i])
		clean := e.status == 2 && (strings.Contains(e.stderr, "damaged") || strings.Contains(e.stderr, "not an xcask store"))
		if err != nil || !right && !clean {
			return violation, errors.Join(fmt.Errorf("%q exits with status %d, prints %.100q and says %q", args, e.status, e.stdout, e.stderr), err)
		}
		failed = append(failed, clean)
	}
	return verdict(failed)
}
