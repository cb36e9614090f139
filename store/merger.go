package store

import (
	"runtime"
	"slices"

	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/fault"
	"golang.org/x/sync/errgroup"
)

// A merger runs a program on each volume, and interleaves the results by
// document name. It starts on a volume only when that one's turn is near.
type merger struct {
	*evaluation
	program  *query.Program
	waiting  []int // choices, in the order of their first names
	running  []*feed
	counting bool
}

// A feed is the results from one query source.
type feed struct {
	*querySource
	cursor *query.Cursor // nil for scalars
	size   int64
	once   bool // a scalar that belongs to no document

	head  Item
	taken int
}

func (e *evaluation) newMerger(program *query.Program) *merger {
	m := &merger{evaluation: e, program: program}
	if program.UsesCollection() && len(e.choices) != 1 {
		m.waiting = []int{everyChoice}
		return m
	}
	for i := range e.choices {
		m.waiting = append(m.waiting, i)
	}
	return m
}

func (m *merger) run(choice int) (f *feed, err error) {
	defer fault.Catch(&err)
	f = new(feed)
	if choice == everyChoice {
		f.querySource, err = m.newQuerySource(m.ctx, choice)
	} else {
		f.querySource, err = m.newVolumeSource(m.ctx, choice, &m.choices[choice])
	}
	if err != nil {
		return nil, err
	}
	if f.result, err = m.program.Run(m.ctx, f.source, f.docs, m.options.limit); err != nil {
		return nil, err
	}
	switch f.once = m.program.UsesCollection() && !m.program.UsesContext(); {
	case m.program.Type() == query.NodeSetType:
		f.size = f.result.Count()
	case f.once:
		f.size = 1
	default:
		f.size = int64(len(f.docs))
	}
	if choice == everyChoice || m.choices[choice].catalog != nil || f.size == 0 || m.counting {
		return f, nil
	}
	c, err := m.snap.named(m.choices[choice])
	if err != nil {
		return nil, err
	}
	f.docs, f.name = c.docs, c.name
	f.result.Reorder(c.docs)
	return f, nil
}

// start runs the program on the next volumes, one for each core.
func (m *merger) start() (feeds []*feed, err error) {
	n := min(len(m.waiting), runtime.GOMAXPROCS(0))
	if m.options.limit >= 0 {
		n = 1 // the first may well be enough
	}
	feeds, wave := make([]*feed, n), m.waiting[:n]
	m.waiting = m.waiting[n:]
	var others errgroup.Group
	for i := 1; i < n; i++ {
		others.Go(func() (err error) {
			feeds[i], err = m.run(wave[i])
			return err
		})
	}
	feeds[0], err = m.run(wave[0])
	if failed := others.Wait(); err == nil {
		err = failed
	}
	return feeds, err
}

func (m *merger) count() (total int64, err error) {
	m.counting = true
	for limit := int64(m.options.limit); len(m.waiting) > 0 && total != limit; {
		feeds, err := m.start()
		if err != nil {
			return 0, exported(err)
		}
		for _, f := range feeds {
			total += f.size
		}
		if limit >= 0 {
			total = min(total, limit)
		}
	}
	return total, nil
}

// advance moves head to the next result, if there is one.
func (f *feed) advance() bool {
	if int64(f.taken) == f.size {
		return false
	}
	if f.cursor != nil {
		n, doc, _ := f.cursor.Next()
		f.head.node, f.head.doc = n, int32(doc)
	} else {
		value := f.result.Scalar(f.taken)
		if f.head.value, f.head.doc = &value, int32(f.taken); f.once {
			f.head.doc = noDocument
		}
	}
	f.taken++
	return true
}

// appendRun appends the results after head that are known to lie in its document, while there is room.
func (f *feed) appendRun(batch []Item) []Item {
	for n := min(f.cursor.Ready(), batchSize-len(batch)); n > 0; n-- {
		node, _, _ := f.cursor.Next()
		batch = append(batch, Item{querySource: f.querySource, node: node, doc: f.head.doc})
		f.taken++
	}
	return batch
}

// fill appends the next results to batch, and nothing once there are no more.
func (m *merger) fill(batch []Item) ([]Item, error) {
	for len(batch) < batchSize {
		if f, rival := m.first(); f != nil {
			batch = m.drain(batch, f, rival)
			continue
		}
		if len(m.waiting) == 0 || len(batch) > 0 {
			break
		}
		feeds, err := m.start()
		if err != nil {
			return nil, err
		}
		for _, f := range feeds {
			if f.head.querySource = f.querySource; m.program.Type() == query.NodeSetType {
				f.cursor = f.result.Nodes()
			}
			if f.advance() {
				m.running = append(m.running, f)
			}
		}
	}
	return batch, nil
}

// first returns the feed whose turn it is, or nil if it is that of one which has
// not started. The rival is the name at which the turn ends, or "" for never.
func (m *merger) first() (first *feed, rival string) {
	if len(m.waiting) == 0 && len(m.running) == 1 {
		return m.running[0], ""
	}
	least := ""
	if len(m.waiting) > 0 && m.waiting[0] != everyChoice {
		least = m.choices[m.waiting[0]].least
	}
	for _, f := range m.running {
		if name := f.head.Document(); least == "" || name < least {
			first, least, rival = f, name, least
		} else if rival == "" || name < rival {
			rival = name
		}
	}
	return first, rival
}

func (m *merger) drain(batch []Item, f *feed, rival string) []Item {
	batch = slices.Grow(batch, int(min(f.size, batchSize)))
	for len(batch) < batchSize {
		doc := f.head.doc
		batch = append(batch, f.head)
		if f.cursor != nil {
			batch = f.appendRun(batch)
		}
		if !f.advance() {
			m.running = slices.DeleteFunc(m.running, func(other *feed) bool { return other == f })
			break
		}
		if f.head.doc != doc && rival != "" && f.head.Document() > rival {
			break
		}
	}
	return batch
}
