package block

import "github.com/xcask/xcask/codec/column"

// Limits of containers that share a column. Reading one decodes those before it.
const (
	maxJoinedRows = 128 // of each
	minJoined     = 12
	maxJoined     = 1024
)

// joinable returns how many of the first families are small and alike, and fit
// within the given weight.
func (w *writer) joinable(families []family, most int) (n int) {
	most, rows := min(most, column.MaxBytes), 0
	for _, f := range families[:min(len(families), maxJoined)] {
		l := f[0].list
		if len(f) > 1 || l.Len() > maxJoinedRows || !l.Resembles(families[0][0].list) || w.usesTable(l) {
			break
		}
		most, rows = most-l.Bytes()-codeWeight*(1+l.Len()), rows+l.Len()
		if most < 0 || rows > column.MaxValues {
			break
		}
		n++
	}
	return n
}

func (w *writer) usesTable(l *column.List) bool {
	for code := 0; w.numberOf != nil && code < l.Entries(); code++ {
		if w.inTable(l.Entry(code)) {
			return true
		}
	}
	return false
}

// addJoined writes families of one as slices of one column.
func (w *writer) addJoined(families []family) {
	lists, weight := make([]*column.List, len(families)), 0
	for i, f := range families {
		lists[i] = f[0].list
		weight += lists[i].Bytes() + lists[i].Len()
	}
	before := w.position()
	w.encoder.AddJoined(lists, func(i int) {
		w.added(Chunk{Container: families[i][0].container, Hi: lists[i].Len()}, before)
		before = w.position()
	})
	// The first chunk holds the column, but each owes its share of it.
	chunks := w.chunks[len(w.chunks)-len(lists):]
	shared := int64(chunks[0].Size - 1)
	for i, l := range lists {
		share := int(shared * int64(l.Bytes()+l.Len()) / int64(weight))
		chunks[0].Size -= share
		chunks[i].Size += share
	}
}
