package manifest

import (
	"encoding/binary"
	"errors"
	"reflect"
	"testing"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/skipindex"
	"github.com/xcask/xcask/store/internal/wire"
)

func example() *Manifest {
	return &Manifest{
		Version: Version, NextBlob: 9,
		Plan: Plan{
			Profile: planner.Archive, NextSubset: 7, Spare: 5, Input: 1 << 40, Deliberate: true, Shares: []Share{{77, 0.25, Cost{8, 9}}},
			Tuning: Tuning{
				PlainBytes: 700, Subsets: []TunedSubset{{5, Trade{-3, 40}}},
				Indexes: []Index{{6, skipindex.Settings{Gram: 4, Sparsity: 1.5}, []uint32{7, 8}, Trade{60, 50}}},
			},
			Subsets: []Subset{{ID: 2, Codec: codec.Zstd, BlockSize: 1 << 16, Filters: true, Dictionary: 1 << 18}, {ID: 5, BlockSize: 64, Table: true, Records: true}},
		},
		Workload: []Query{
			{"//p:a", 2.5, map[string]string{"p": "urn:p", "q": ""}, "xpath1", 0.5, []Sample{{{"k", String, "x"}, {"n", Number, "2"}}}},
			{XPath: "/", Weight: 1},
		},
		Volumes: []Volume{{
			Format: 1, Summary: Ref{3, 0, 10, 0xDEADBEEF}, Catalog: Ref{3, 10, 20, 1}, Documents: 9, First: "a", Last: "z", Input: 900, Full: true,
			Removed: []int32{0, 1, 8}, RemovedInput: 300, Indexes: []IndexRef{{6, Ref{6, 50, 12, 3}}},
			Segments: []Segment{{2, Ref{4, 100, 30, 2}, 2, 5000, []SubsetID{2, 5}, []SharedBlob{{1, 0}, {2, 70}}}},
		}},
	}
}

func TestRoundTrip(t *testing.T) {
	for _, want := range []*Manifest{New(), example()} {
		if got, err := Decode(want.Encode()); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v\nwant %+v", got, err, want)
		}
	}
}

// FuzzDecode mends the checksum, to reach the code behind it.
func FuzzDecode(f *testing.F) {
	seed := example().Encode()
	f.Add(seed[:len(seed)-4])
	f.Fuzz(func(t *testing.T, body []byte) {
		m, err := Decode(binary.LittleEndian.AppendUint32(body[:len(body):len(body)], wire.Checksum(body)))
		if err == nil {
			_, err = Decode(m.Encode())
		} else if errors.Is(err, fault.ErrDamaged) || errors.Is(err, fault.ErrVersion) {
			return
		}
		if err != nil {
			t.Error(err)
		}
	})
}
