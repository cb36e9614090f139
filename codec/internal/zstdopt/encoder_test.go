package zstdopt

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/klauspost/compress/zstd"
)

// randomText mixes noise, runs and copies, from its own past and from other text.
func randomText(r *rand.Rand, size int, other []byte) (text []byte) {
	letters, longest, noisy := 1+r.IntN(256), 2<<r.IntN(17), r.IntN(4)
	for len(text) < size {
		n := 1 + r.IntN(1+r.IntN(longest))
		switch kind := r.IntN(5); {
		case kind <= noisy || len(text) == 0:
			for range n {
				text = append(text, byte(r.IntN(1+r.IntN(letters))))
			}
		case kind == 4 && len(other) > 0:
			rest := other[r.IntN(len(other)):]
			text = append(text, rest[:min(n, len(rest))]...)
		default:
			back := 1 + r.IntN(min(len(text), 1<<r.IntN(22)))
			for range n {
				text = append(text, text[len(text)-back])
			}
		}
	}
	return text[:size]
}

func roundTrip(t *testing.T, src, dictionary []byte, partSize int) []byte {
	t.Helper()
	var d *Dictionary
	if len(dictionary) > 0 {
		d = NewDictionary(dictionary)
	}
	frame, err := Append(nil, src, slices.Collect(slices.Chunk(src, partSize)), d)
	if err != nil {
		t.Fatal(err)
	}
	// The library's streaming decoder is stricter about windows than the one that Append uses.
	reader, err := zstd.NewReader(bytes.NewReader(frame), zstd.WithDecoderDictRaw(0, dictionary), zstd.WithDecoderConcurrency(1))
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	var back bytes.Buffer
	if _, err := reader.WriteTo(&back); err != nil || !bytes.Equal(back.Bytes(), src) {
		t.Fatalf("%d bytes come back as %d others: %v", len(src), back.Len(), err)
	}
	return frame
}

func TestRandomText(t *testing.T) {
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 0))
		dictionary := randomText(r, r.IntN(2)*r.IntN(1<<r.IntN(16)), nil)
		src := randomText(r, 1+r.IntN(1<<r.IntN(19)), dictionary)
		roundTrip(t, src, dictionary, 1+len(src)/(1+r.IntN(4)))
	}
}

func TestBeyondTheWindow(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	unit := randomText(r, 50_000, nil)
	src := slices.Concat(unit, make([]byte, 2*window), unit, unit)
	if frame := roundTrip(t, src, unit[:1000], len(src)); len(frame) > 2*len(unit) {
		t.Errorf("%d bytes for two copies of %d that are out of each other's reach", len(frame), len(unit))
	}
}

func TestDictionaryHasWhatSamplesShare(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 0))
	noise := func(n int) []byte {
		b := make([]byte, n)
		for i := range b {
			b[i] = byte(r.Uint32())
		}
		return b
	}
	common := noise(1000)
	var samples [][]byte
	for range 40 {
		samples = append(samples, slices.Concat(noise(500), common, noise(500)))
	}
	dictionary := Train(samples[1:], 4000)
	if frame := roundTrip(t, samples[0], dictionary, maxPart); len(frame) > 1100 || len(dictionary) > 2000 {
		t.Errorf("a dictionary of %d bytes leaves %d of a sample with 1000 of its own", len(dictionary), len(frame))
	}
	if dictionary := Train([][]byte{noise(5000), noise(5000)}, 4000); len(dictionary) > 0 {
		t.Errorf("noise gave a dictionary of %d bytes", len(dictionary))
	}
}

func FuzzAppend(f *testing.F) {
	f.Add([]byte("a rose is a rose is a rose, and so is this one"), []byte("so is this"), uint8(20))
	f.Fuzz(func(t *testing.T, src, dictionary []byte, partSize uint8) {
		if len(src) > 0 {
			roundTrip(t, src, dictionary, 1+int(partSize))
		}
	})
}
