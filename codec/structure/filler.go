package structure

import "github.com/xcask/xcask/codec/column"

const (
	batchSize = 256 << 10
	// pendingSize is what a value costs a batch, beyond its bytes.
	pendingSize = 8
	// After this many values, a part's list stops interning unless few are distinct.
	// The merge looks each distinct one up again.
	internTrial = 32
)

// A filler adds values to their containers a batch at a time, on another core:
// interning them takes as long as scanning does. What it reports of memory depends
// on the values alone and not on timing, so that segments are always cut alike.
type filler struct {
	lists   []*column.List // by listID
	next    *batch
	running *batch // nil if none
	memory  int    // that finished batches added
	direct  bool   // no batches, since the other cores have work of their own
}

// A listID stands for a container. The zero one stands for nil.
type listID uint32

func newFiller() filler { return filler{lists: make([]*column.List, 1), next: new(batch)} }

func (f *filler) newList() listID {
	f.lists = append(f.lists, new(column.List))
	return listID(len(f.lists) - 1)
}

type batch struct {
	values []pending
	data   []byte
	memory int
	done   chan struct{}
}

type pending struct {
	list listID
	size uint32
}

func (b *batch) size() int { return len(b.data) + pendingSize*len(b.values) }

func (b *batch) run(lists []*column.List) {
	data, memory := b.data, 0
	for _, v := range b.values {
		list := lists[v.list]
		before := list.Memory()
		list.Add(data[:v.size])
		data, memory = data[v.size:], memory+list.Memory()-before
	}
	b.memory = memory
}

// addNow and addAgain are for lists that never get a value through a batch.
func (f *filler) addNow(list *column.List, value []byte) {
	before := list.Memory()
	list.Add(value)
	f.memory += list.Memory() - before
}

func (f *filler) addAgain(list *column.List, i int) {
	before := list.Memory()
	list.AddAgain(i)
	f.memory += list.Memory() - before
}

func (f *filler) add(list listID, value []byte) {
	if f.direct {
		l := f.lists[list]
		if f.addNow(l, value); l.Len() == internTrial && l.Entries() > internTrial/4 {
			before := l.Memory()
			l.StopInterning()
			f.memory += l.Memory() - before
		}
		return
	}
	if len(value) >= batchSize { // too large to copy twice
		f.finish()
		f.lists[list].Add(value)
		f.memory += len(value)
		return
	}
	b := f.next
	b.values, b.data = append(b.values, pending{list, uint32(len(value))}), append(b.data, value...)
	if b.size() < batchSize {
		return
	}
	if f.next = f.wait(); f.next == nil {
		f.next = &batch{values: make([]pending, 0, len(b.values)), data: make([]byte, 0, batchSize)}
	}
	f.running, b.done = b, make(chan struct{})
	go func(lists []*column.List) {
		defer close(b.done)
		b.run(lists)
	}(f.lists)
}

// wait returns the batch that was running, emptied, or nil.
func (f *filler) wait() *batch {
	b := f.running
	if b != nil {
		<-b.done
		f.running = nil
		f.settle(b)
	}
	return b
}

func (f *filler) settle(b *batch) {
	f.memory += b.memory
	b.values, b.data = b.values[:0], b.data[:0]
}

// finish adds all values that are still waiting.
func (f *filler) finish() {
	f.wait()
	f.next.run(f.lists)
	f.settle(f.next)
}
