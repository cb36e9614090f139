package codec

import (
	"bytes"
	"testing"
)

func TestRoundTrip(t *testing.T) {
	src := bytes.Repeat([]byte("a container of values "), 100)
	for _, c := range All() {
		stored, err := c.Compress(nil, src)
		if err != nil {
			t.Fatal(c, err)
		}
		if got, err := c.Decompress(stored, len(src)); err != nil || !bytes.Equal(got, src) {
			t.Error(c, err)
		}
	}
}
