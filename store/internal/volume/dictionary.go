package volume

import (
	"context"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/block"
)

// A newDictionary is a dictionary that blocks are being written with. The nil one is none.
type newDictionary struct {
	*draft
	codec *codec.Dictionary
}

func (d *newDictionary) shared() block.Shared {
	if d == nil {
		return block.Shared{}
	}
	return block.Shared{Dictionary: d.codec}
}

const (
	// A dictionary is at most this part of what it serves, and is trained on so many times its size.
	dictionaryShare, trainingFactor = 12, 24
	minDictionary                   = 8 << 10
	// dictionaryPercent is what it must save, since each cold query pays for decoding it.
	dictionaryPercent = 4
	trialBytes        = 96 << 10
)

// chooseDictionary tries some blocks without a dictionary, with that of the last
// segment, and with a new one that is trained on other blocks.
func (g *groupEncoder) chooseDictionary(ctx context.Context, drafts []*draft) (*newDictionary, error) {
	var bodies []*draft
	total := 0
	for _, d := range drafts {
		if n := len(d.packed.Compressible()); 2*n > len(d.packed.Data) {
			bodies, total = append(bodies, d), total+n
		}
	}
	size := min(g.Dictionary, total/dictionaryShare)
	if g.Codec != codec.ZstdBest || size < minDictionary || len(bodies) < 4 {
		return nil, nil
	}
	trial, rest := spread(bodies, min(trialBytes/(total/len(bodies))+2, len(bodies)/4))
	training, _ := spread(rest, trainingFactor*size/(total/len(bodies))+4)
	fresh, err := g.train(training, size)
	if err != nil {
		return nil, err
	}
	options := []*newDictionary{nil}
	for _, d := range []*newDictionary{g.lender.dictionary, fresh} {
		if d != nil {
			options = append(options, d)
		}
	}
	sizes := make([]int, len(options)*len(trial))
	err = g.cores.each(ctx, len(sizes), func(i int) error {
		stored, _, err := options[i/len(trial)].shared().Compress(trial[i%len(trial)].packed, g.Codec)
		sizes[i] = len(stored)
		return err
	})
	var best *newDictionary
	least := 0
	for o, d := range options {
		cost := 0
		for i := range trial {
			cost += sizes[o*len(trial)+i] * len(bodies) / len(trial)
		}
		switch d {
		case nil:
			least = cost * (100 - dictionaryPercent) / 100
		case fresh:
			// Its pieces cost nothing in the blocks that they came from, which the trial does not see.
			cost += d.Size / 3
		}
		if d != nil && cost < least {
			best, least = d, cost
		}
	}
	return best, err
}

func (g *groupEncoder) train(drafts []*draft, size int) (_ *newDictionary, err error) {
	samples := make([][]byte, len(drafts))
	for i, d := range drafts {
		samples[i] = d.packed.Compressible()
	}
	text := codec.TrainDictionary(samples, size)
	if len(text) == 0 {
		return nil, nil
	}
	d := &draft{Block: Block{Subset: g.ID, Codec: codec.ZstdBest, Decoded: len(text)}}
	d.stored, err = d.Codec.Compress(nil, text)
	d.Size = len(d.stored)
	return &newDictionary{d, codec.NewDictionary(text)}, err
}

// spread picks at most n drafts at even distances.
func spread(drafts []*draft, n int) (picked, rest []*draft) {
	for i, d := range drafts {
		if len(picked) < n && i >= (2*len(picked)+1)*len(drafts)/(2*n) {
			picked = append(picked, d)
		} else {
			rest = append(rest, d)
		}
	}
	return picked, rest
}
