package codec

import (
	"errors"

	kanzi "github.com/flanglet/kanzi-go/v2"
	"github.com/flanglet/kanzi-go/v2/entropy"
	"github.com/flanglet/kanzi-go/v2/transform"
)

// kanziFormat pins the version of kanzi's formats, so that a newer library reads old blocks.
const kanziFormat uint = 7

// kanziOptions returns what kanzi's constructors take.
func kanziOptions() *map[string]any { return &map[string]any{"bsVersion": kanziFormat} }

func pipelineOf(c ID) (pipeline, error) {
	if c == TPAQ {
		return modelled(newTPAQ), nil
	}
	repeats, repeatsErr := transform.NewLZPCodecWithCtx(kanziOptions())
	sorting, sortingErr := transform.NewBWTBlockCodecWithCtx(kanziOptions())
	if c == BWTCM {
		return modelled(newCM, repeats, sorting), errors.Join(repeatsErr, sortingErr)
	}
	const order, span = 0, 16 << 10 // bytes that share one table of frequencies
	ranks, ranksErr := transform.NewSBRT(transform.SBRT_MODE_MTF)
	zeros, zerosErr := transform.NewZRLTWithCtx(kanziOptions())
	return pipeline{
		transforms: []kanzi.ByteTransform{repeats, sorting, ranks, zeros},
		encoder: func(bits kanzi.OutputBitStream, _ int) (kanzi.EntropyEncoder, error) {
			return entropy.NewANSRangeEncoderWithCtx(bits, kanziOptions(), order, span)
		},
		decoder: func(bits kanzi.InputBitStream, _ int) (kanzi.EntropyDecoder, error) {
			return entropy.NewANSRangeDecoderWithCtx(bits, kanziOptions(), order, span)
		},
	}, errors.Join(repeatsErr, sortingErr, ranksErr, zerosErr)
}

// modelled returns a pipeline that ends in an arithmetic coder.
func modelled(model func(size int) (kanzi.Predictor, error), transforms ...kanzi.ByteTransform) pipeline {
	return pipeline{
		transforms: transforms,
		encoder: func(bits kanzi.OutputBitStream, size int) (kanzi.EntropyEncoder, error) {
			predictor, err := model(size)
			if err != nil {
				return nil, err
			}
			return entropy.NewBinaryEntropyEncoder(bits, predictor)
		},
		decoder: func(bits kanzi.InputBitStream, size int) (kanzi.EntropyDecoder, error) {
			predictor, err := model(size)
			if err != nil {
				return nil, err
			}
			return entropy.NewBinaryEntropyDecoder(bits, predictor)
		},
	}
}

func newCM(int) (kanzi.Predictor, error) { return entropy.NewCMPredictor(kanziOptions()) }

// newTPAQ sizes the model's tables, and so is part of the format. They take 43
// MiB at most, where those that kanzi would choose for a block take up to 150.
func newTPAQ(size int) (kanzi.Predictor, error) {
	options := kanziOptions()
	(*options)["blockSize"] = uint(min(2*size+1024, 2<<20))
	(*options)["size"] = uint(min(size+1024, 128<<10))
	return entropy.NewTPAQPredictor(options)
}
