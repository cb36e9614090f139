package zstdopt

import (
	"sync"
)

// A Dictionary is text that frames may copy from, as if it came before their
// own. It is safe for concurrent use.
type Dictionary struct {
	text    []byte
	indexed sync.Once // by the first frame that is written with it
	chains  [len(searches)]chains
}

// NewDictionary returns a dictionary of text, which must not change afterwards.
func NewDictionary(text []byte) *Dictionary { return &Dictionary{text: text} }

func (d *Dictionary) index() {
	for i, s := range searches {
		d.chains[i].reset(len(d.text))
		d.chains[i].insert(s, d.text, 0, len(d.text))
	}
}
