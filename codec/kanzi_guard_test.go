package codec

import (
	"errors"
	"hash/crc32"
	"testing"
)

func TestKanziKnownAnswers(t *testing.T) {
	for c := BWT; c <= TPAQ; c++ {
		sample := kanziSample()
		stored, err := encodeKanzi(c, nil, sample, nil)
		if sum := crc32.ChecksumIEEE(stored); err != nil || sum != kanziGuards[c-BWT].answer {
			t.Fatalf("%v: got %#x, %v", c, sum, err)
		}
		line, _ := pipelineOf(c)
		parts, _, _ := readParts(stored, len(sample), len(line.transforms))
		for i := range line.transforms {
			if parts[0][1+i] == 0 {
				t.Errorf("%v: the sample does not go through stage %d", c, i)
			}
		}
		if !readsBack(c, stored, sample) || readsBack(c, stored, append([]byte("x"), sample[1:]...)) {
			t.Errorf("%v: reading back is wrong", c)
		}
	}
}

func TestOtherKanziWritesNothing(t *testing.T) {
	answer := kanziGuards[0].answer
	kanziGuards[0] = kanziGuard{answer: answer + 1}
	defer func() { kanziGuards[0] = kanziGuard{answer: answer} }()
	if _, err := BWT.Compress(nil, []byte("text")); !errors.Is(err, errKanzi) {
		t.Errorf("got %v", err)
	}
}
