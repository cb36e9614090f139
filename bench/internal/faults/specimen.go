package faults

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/store"
)

// A specimen is a store to be damaged, with what each reading gives when it is not.
type specimen struct {
	file              []byte
	inProcess, output []string
}

var (
	specimenNames   = []string{"fast.xml", "balanced.xml", "archive.xml", "last.xml"}
	specimenQueries = []string{"count(//*)", "//item[quantity > 1]/name", "sum(//price)", "//person[@id = 'person3']", "//keyword"}
)

// prepareSpecimen builds a store in many writes, so that it has older states to fall back on.
func (s *study) prepareSpecimen() error {
	if s.specimen != nil {
		return nil
	}
	path := s.Path("specimen.xcask")
	for i, name := range []string{"fast.xml", "last.xml", "balanced.xml", "gone.xml", "archive.xml"} {
		if err := s.auction(name, 15_000, uint64(i)); err != nil {
			return err
		}
	}
	err := s.Do(
		[]string{"load", path, s.Path("archive.xml"), "--profile", "archive"},
		[]string{"load", path, s.Path("fast.xml"), s.Path("gone.xml"), s.Path("last.xml"), "--profile", "fast"},
		[]string{"workload", "add", path, specimenQueries[3]},
		[]string{"load", path, s.Path("balanced.xml"), "--profile", "balanced"},
		[]string{"rm", path, "gone.xml"})
	if err := errors.Join(err, s.auction("last.xml", 3000, 100)); err != nil {
		return err
	}
	if err := s.Do([]string{"load", path, s.Path("last.xml")}); err != nil {
		return err
	}
	sp := new(specimen)
	if sp.file, err = os.ReadFile(path); err != nil {
		return err
	}
	for _, args := range commands(path) {
		e, err := s.execute(s.Xcask(args...).Args, nil, 0)
		if err != nil || e.status != 0 {
			return errors.Join(fmt.Errorf("%s fails on the sound store: %s", args[0], e.stderr), err)
		}
		sp.output = append(sp.output, e.stdout)
	}
	s.specimen = sp
	return lab.Read(path, func(db *store.Store) error {
		for _, read := range s.readings() {
			var text strings.Builder
			if err := read(db, &text); err != nil {
				return err
			}
			sp.inProcess = append(sp.inProcess, text.String())
		}
		return nil
	})
}

// commands are the readings of the command line. The first is verify.
func commands(path string) [][]string {
	list := [][]string{{"verify", path}, {"ls", path}, {"workload", "ls", path}, {"paths", path}}
	for _, name := range specimenNames {
		list = append(list, []string{"get", path, name})
	}
	for _, xpath := range specimenQueries {
		list = append(list, []string{"query", path, xpath})
	}
	return list
}

// A reading writes out something that the store holds.
type reading func(*store.Store, io.Writer) error

// readings are those of the Go API. The first is Verify.
func (s *study) readings() []reading {
	list := []reading{
		func(db *store.Store, _ io.Writer) error { return db.Verify(s.Context) },
		func(db *store.Store, w io.Writer) error {
			workload, err := db.Workload(s.Context)
			if err == nil {
				fmt.Fprint(w, workload)
			}
			return err
		},
		func(db *store.Store, w io.Writer) error {
			documents, err := db.List(s.Context)
			if err == nil {
				fmt.Fprint(w, documents)
			}
			return err
		},
	}
	for _, name := range specimenNames {
		list = append(list, func(db *store.Store, w io.Writer) error { return db.Get(s.Context, name, w) })
	}
	for _, xpath := range specimenQueries {
		list = append(list, func(db *store.Store, w io.Writer) error {
			for item, err := range db.Query(s.Context, xpath) {
				if err == nil {
					fmt.Fprint(w, item.Document())
					err = item.WriteXML(w, "")
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	}
	return list
}
