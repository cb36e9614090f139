package scale

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/generate"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
)

// The queries on the auction site. $n is the position of an item near the end,
// and $serial its serial number.
const (
	byPosition = "/site/items/item[number($n)]/name"
	bySerial   = "/site/items/item[@serial = $serial]/name"
)

var scans = []string{
	"sum(/site/auctions/auction[state = 'open']/price)",
	"count(//text[contains(., 'the')])",
	"/site/people/person[profile/@rating > 4.5]/name",
}

// A step is something done to a large document.
type step struct {
	name string
	lab.Usage
	decoded float64
}

// A site is a large document on its way through the steps.
type site struct {
	study
	set   corpus.Set
	path  string
	steps []step
	size  int64 // of the store after the load
}

func (s study) large() error {
	var sites [2]site
	for i, size := range []int64{100e6, 1e9} {
		sites[i] = site{study: s, path: s.Path("site.xcask")}
		if err := sites[i].run(int64(float64(size) * s.Scale)); err != nil {
			return err
		}
	}
	tenth, whole := &sites[0], &sites[1]
	var growth, memory []float64
	t := page.NewTable("Step", "Time", "Memory", "Decoded", "Time, a tenth", "Memory, a tenth", "Ratio of times")
	for i, st := range whole.steps {
		growth, memory = append(growth, stat.Ratio(st.Time, tenth.steps[i].Time)), append(memory, float64(st.Memory))
		t.Row(st.name, page.Time(st.Time), page.MB(st.Memory), page.Percent(stat.Ratio(st.decoded, 1)),
			page.Time(tenth.steps[i].Time), page.MB(tenth.steps[i].Memory), page.Figure(growth[i]))
	}
	size := page.MB(whole.set.Bytes)
	s.Page.Heading("One large document")
	s.Page.Text(fmt.Sprintf("An auction site of %s from `go run ./bench generate`, which loads into %s, beside one of a tenth the size. "+
		"The replan is for a workload of the query by serial number, a random value. Queries print JSON, and are the median of three runs or more. "+
		"The two point queries found the same item before and after, and `get` gave the original bytes.", size, page.MB(whole.size)))
	s.Page.Add(t)
	s.Summary.Add("Most memory of any step on "+size, stat.Ratio(slices.Max(memory), 1), megabytes)
	s.Summary.Add("Time for ten times the input, worst step", slices.Max(growth), page.Figure)
	s.Summary.Add("Share decoded by a positional query", whole.decoded(page.Code(byPosition)), page.Percent)
	s.Summary.Add("Share decoded by a point query that the workload names", whole.decoded(page.Code(bySerial)+", replanned"), page.Percent)
	return nil
}

func (s *site) decoded(name string) float64 {
	return s.steps[slices.IndexFunc(s.steps, func(st step) bool { return st.name == name })].decoded
}

func (s *site) run(size int64) (err error) {
	if s.set, err = s.Generate("site.xml", func(w io.Writer) error { return generate.Auction.Write(w, size, s.Seed) }); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.Remove(s.set.Path)) }()
	if err := s.measure("`load`", s.Load(s.path, s.set)); err != nil {
		return err
	}
	if s.size, err = lab.FileSize(s.path); err != nil {
		return err
	}
	vars, err := s.chooseItem()
	if err != nil {
		return err
	}
	queries := append([]string{byPosition, bySerial}, scans...)
	before, err := s.query(queries, vars, "")
	if err != nil {
		return err
	}
	if err := s.Do([]string{"workload", "add", s.path, bySerial}); err != nil {
		return err
	}
	if err := s.measure("`replan`", s.Process(s.Xcask("replan", s.path))); err != nil {
		return err
	}
	after, err := s.query(queries[:2], vars, ", replanned")
	if err != nil {
		return err
	}
	if before[0] != before[1] || !slices.Equal(before[:2], after) {
		return errors.New("the queries by position and by serial number do not all find the same item")
	}
	return s.measure("`get`", func() (lab.Usage, error) { return s.WriteBack(s.path, s.set) })
}

func (s *site) measure(name string, run lab.Contender) error {
	usage, err := run()
	s.steps = append(s.steps, step{name: name, Usage: usage})
	return err
}

// chooseItem returns the flags that bind the queries' variables.
func (s *site) chooseItem() ([]string, error) {
	n, err := s.Ask(s.path, corpus.Query{XPath: "ceiling(count(/site/items/item) * 0.9)"})
	if err != nil {
		return nil, err
	}
	serial, err := s.Ask(s.path, corpus.Query{XPath: "/site/items/item[" + n.Last + "]/@serial"})
	return []string{"--var", "n=" + n.Last, "--var", "serial=" + serial.Last}, err
}

func (s *site) query(queries, flags []string, suffix string) (answers []corpus.Answer, err error) {
	for _, xpath := range queries {
		var reply lab.Reply
		u, err := lab.Race(3, func() (_ lab.Usage, err error) {
			reply, err = s.Ask(s.path, corpus.Query{XPath: xpath}, flags...)
			return reply.Usage, err
		})
		if err != nil {
			return nil, err
		}
		s.steps, answers = append(s.steps, step{page.Code(xpath) + suffix, u[0], reply.Decoded}), append(answers, reply.Answer)
	}
	return answers, nil
}

// expect runs a query that gives one number, and returns an error unless that is want.
func (s study) expect(path, xpath string, want int) (lab.Usage, error) {
	reply, err := s.Ask(path, corpus.Query{XPath: xpath}, "--timeout", "2m")
	if err == nil && (reply.Answer.Items != 1 || reply.Last != strconv.Itoa(want)) {
		err = fmt.Errorf("%s gives %s in place of %d", xpath, reply.Last, want)
	}
	return reply.Usage, err
}
