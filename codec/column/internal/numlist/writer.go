package numlist

import "sync"

type writer struct {
	model
	searcher
	ids    map[shape]uint32
	recent [256]uint32 // ids by a cheap hash, which spares most look-ups
}

var writers = sync.Pool{New: func() any { return new(writer) }}

// Encode codes values in pages of about pageSize bytes of text. It returns no
// pages if the text between the numbers takes more than [MaxShapes] shapes.
func Encode(values []string, pageSize int) (shapes []string, pages []Page) {
	w := writers.Get().(*writer)
	defer w.release()
	w.ids, w.recent = map[shape]uint32{}, [256]uint32{}
	left := 0
	for _, v := range values {
		left += len(v)
	}
	for len(values) > 0 {
		var p Page
		share := left / max((left+pageSize/2)/pageSize, 1)
		w.searcher = searcher{items: append(w.items[:0], item{}), starts: w.starts[:0]}
		for ; p.Values < len(values) && (p.Size < share || p.Size == left); p.Values++ {
			if p.Size += len(values[p.Values]); !w.tokenize(values[p.Values]) {
				return nil, nil
			}
		}
		w.reset(newWriter(make([]byte, 0, p.Size/4)), w.shapes)
		for range p.Values {
			w.value()
		}
		p.Data = w.finish()
		pages, values, left = append(pages, p), values[p.Values:], left-p.Size
	}
	for _, e := range w.shapes {
		shapes = append(shapes, e.stored())
	}
	return shapes, pages
}

func (w *writer) release() {
	if w.ids = nil; cap(w.items) > keptTokens {
		w.items = nil
	}
	w.model.release()
	writers.Put(w)
}

// tokenize adds the items of a value, unless there are too many shapes.
func (w *writer) tokenize(text string) bool {
	var p pen
	for first := true; ; first = false {
		s, n, rest := scan(text, first)
		it := item{number: n, shape: w.shapeID(s)}
		if len(w.shapes) > MaxShapes {
			return false
		}
		if s.verb == verbEnd {
			w.items = append(w.items, it)
			return true
		}
		at, x := p.next(w.shapes[it.shape].stroke), n.float()
		it.slot, it.step = at.slot, x-at.base
		it.alone = int8(missCost(scaledUp(it.step, it.scale)) + 2)
		p.advance(at, x)
		w.items, text = append(w.items, it), rest
	}
}

// shapeID numbers shapes in order of first use.
func (w *writer) shapeID(s shape) uint32 {
	hash := byte(len(s.gap)) + s.verb
	for i := range min(len(s.gap), 4) {
		hash = hash*37 + s.gap[i]
	}
	id := w.recent[hash]
	if len(w.shapes) > 0 && w.shapes[id].shape == s {
		return id
	}
	id, known := w.ids[s]
	if !known {
		id = uint32(len(w.shapes))
		w.ids[s], w.shapes = id, append(w.shapes, entry{s, strokeOf(s.gap)})
	}
	w.recent[hash] = id
	return id
}

// value writes the items up to the next end of a value.
func (w *writer) value() {
	w.starts = append(w.starts, len(w.tokens))
	for {
		it, c := w.items[len(w.tokens)], w.jump(&w.model)
		w.codeJump(&c)
		s := &w.shapes[w.codeShape(it.shape)]
		if s.verb == verbEnd {
			w.end(it.shape)
			return
		}
		at := w.pen.next(s.stroke)
		c = w.predictor(&w.model, it.number, at)
		w.codeNumber(&it.number, &c, it.shape, at)
	}
}
