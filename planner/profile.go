package planner

import (
	"time"

	"github.com/xcask/xcask/codec"
)

// A price is what time is worth, in bytes per nanosecond.
type price float64

const bytesPerMillisecond = price(1) / price(time.Millisecond)

func (p price) of(t time.Duration) float64 { return float64(p) * float64(t) }

// terms are what a profile stands for.
type terms struct {
	// usual is the codec of trials, and of data that is too little to choose by.
	// The others are at most probed, on less data, for how they compare with it.
	usual codec.ID

	// A codec is on offer if it is no slower than this for a mebibyte.
	slowestCompress, slowestDecompress time.Duration

	compress price // of the time to compress everything
	rebuild  price // of the time to decode everything, as get does
	// adHocWorth is the share of the store's bytes that is worth spending to keep
	// the time of queries outside the workload from doubling.
	adHocWorth float64
	// startTime is what a query of the workload is taken to spend besides decoding.
	startTime time.Duration
	premium   float64 // the most that a workload adds to the size, as a share

	// The effort of planning.
	sampleBytes int // trials see this much,
	sampleShare int // and one byte in so many beyond it
	probeShare  int // other codecs see one byte in so many of that
	maxProbe    int // but no more than this at once
	maxUnits    int
	passes      float64 // how many times over the search may compress the samples
}

var profiles = [...]terms{
	Fast: {
		usual:           codec.ZstdFast,
		slowestCompress: codec.ZstdFast.CompressTime(mebibyte), slowestDecompress: time.Second,
		compress: 2000 * bytesPerMillisecond, rebuild: 2000 * bytesPerMillisecond, adHocWorth: 0.25,
		startTime: time.Millisecond / 2, premium: 0.1,
		sampleBytes: 128 << 10, sampleShare: 64, probeShare: 8, maxProbe: 16 << 10, maxUnits: 32,
	},
	Balanced: {
		usual:           codec.Zstd,
		slowestCompress: 200 * time.Millisecond, slowestDecompress: 50 * time.Millisecond,
		compress: 100 * bytesPerMillisecond, rebuild: 1000 * bytesPerMillisecond, adHocWorth: 0.3,
		startTime: time.Millisecond / 2, premium: 0.1,
		sampleBytes: 64 << 10, sampleShare: 10, probeShare: 2, maxProbe: 32 << 10, maxUnits: 48, passes: 1.25,
	},
	Archive: {
		usual:           codec.Zstd,
		slowestCompress: time.Hour, slowestDecompress: time.Hour,
		compress: 3 * bytesPerMillisecond, rebuild: 3 * bytesPerMillisecond,
		startTime: 4 * time.Millisecond, premium: 0.19,
		sampleBytes: 4 << 20, sampleShare: 4, probeShare: 4, maxProbe: 96 << 10, maxUnits: 64, passes: 6,
	},
}

const mebibyte = 1 << 20

func (t *terms) offers(c codec.ID) bool {
	return c.CompressTime(mebibyte) <= t.slowestCompress && c.DecompressTime(mebibyte) <= t.slowestDecompress
}

// MaxGrowth returns the share of its size that a workload may add to a store under a valid profile.
func (p Profile) MaxGrowth() float64 { return profiles[p].premium }

// blockSizes are the block sizes that a plan can have.
var blockSizes = [...]int{4 << 10, 8 << 10, 16 << 10, 32 << 10, 64 << 10, 128 << 10, 256 << 10, 512 << 10, 1 << 20, 2 << 20, 4 << 20}

// usualBlockSize is for subsets that are still too small to tell block sizes apart.
const usualBlockSize = 256 << 10

// Default returns the codec and block size for a subset of a few new, small
// containers, which are not worth planning.
func Default(p Profile) Subset {
	if int(p) >= len(profiles) {
		p = Balanced
	}
	return Subset{Codec: profiles[p].usual, BlockSize: usualBlockSize}
}
