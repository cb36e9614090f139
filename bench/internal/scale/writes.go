package scale

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/xcask/xcask/bench/internal/generate"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
	"github.com/xcask/xcask/store"
)

func (s study) puts() error {
	n, path := max(s.Scaled(10_000), 100), s.Path("puts.xcask")
	t := page.NewTable("Documents", "Median", "Mean", "Slowest", "Size", "Size, loaded at once")
	err := lab.Write(path, func(db *store.Store) error {
		from := 0
		for _, to := range []int{n / 100, n / 10, n / 2, n} {
			times, total, err := s.putEach(db, from, to)
			if err != nil {
				return err
			}
			size, err := lab.FileSize(path)
			if err != nil {
				return err
			}
			atOnce, err := s.sizeAtOnce(to)
			if err != nil {
				return err
			}
			t.Row(page.Count(from+1)+" to "+page.Count(to), page.Time(stat.Median(times)), page.Time(total/time.Duration(len(times))),
				page.Time(slices.Max(times)), page.Bytes(size), page.Bytes(atOnce))
			from = to
		}
		return db.Verify(s.Context)
	})
	s.Page.Heading("Single writes")
	s.Page.Text("`Store.Put` adds one small document at a time, in process. Each call is synced to disk, and the slowest are those that merge earlier ones. " +
		"Nothing calls `Compact`.")
	s.Page.Add(t)
	return err
}

func (s study) putEach(db *store.Store, from, to int) (times []time.Duration, total time.Duration, err error) {
	for i := from; i < to && err == nil; i++ {
		document, start := s.record(i), time.Now()
		err = db.Put(s.Context, documentName(i), bytes.NewReader(document))
		took := time.Since(start)
		times, total = append(times, took), total+took
	}
	return times, total, err
}

func (s study) sizeAtOnce(n int) (int64, error) {
	path := s.Path(fmt.Sprint("at-once", n))
	err := lab.Write(path, func(db *store.Store) error {
		_, err := db.Load(s.Context, nil, func(b *store.Batch) (err error) {
			for i := 0; i < n && err == nil; i++ {
				err = b.Put(documentName(i), bytes.NewReader(s.record(i)))
			}
			return err
		})
		return err
	})
	if err != nil {
		return 0, err
	}
	return lab.FileSize(path)
}

const (
	churnDocuments = 5
	churnSize      = 300_000
)

func (s study) churn() error {
	rounds, path := max(s.Scaled(60), 4*churnDocuments), s.Path("churn.xcask")
	var sizes []int64
	for round := range rounds {
		if err := s.churnOnce(path, round); err != nil {
			return err
		}
		size, err := lab.FileSize(path)
		if err != nil {
			return err
		}
		sizes = append(sizes, size)
	}
	t := page.NewTable("Rounds", "Least size", "Greatest size")
	var greatest []int64
	for quarter := range 4 {
		from, to := max(rounds*quarter/4, churnDocuments-1), rounds*(quarter+1)/4
		greatest = append(greatest, slices.Max(sizes[from:to]))
		t.Row(fmt.Sprintf("%d to %d", from+1, to), page.Bytes(slices.Min(sizes[from:to])), page.Bytes(greatest[quarter]))
	}
	s.Page.Heading("Replacing and replanning")
	s.Page.Text(fmt.Sprintf("A store has %d documents of %s. Each round replaces one by a new one, and every third changes the workload and replans. "+
		"Nothing runs `compact`.", churnDocuments, page.MB(churnSize)))
	s.Page.Add(t)
	s.Summary.Add("Greatest size under replacing and replanning, last quarter over second", stat.Ratio(greatest[3], greatest[1]), page.Figure)
	return nil
}

func (s study) churnOnce(path string, round int) error {
	set, err := s.Generate(documentName(round%churnDocuments), func(w io.Writer) error {
		return generate.Auction.Write(w, churnSize, s.Seed+uint64(round))
	})
	if err != nil {
		return err
	}
	commands := [][]string{{"load", path, set.Path}}
	if round%3 == 2 {
		commands = append(commands, []string{"workload", "clear", path}, []string{"workload", "add", path, scans[round/3%len(scans)]}, []string{"replan", path})
	}
	if err := s.Do(commands...); err != nil {
		return err
	}
	_, err = s.WriteBack(path, set)
	return err
}
