package store

import (
	"cmp"
	"io"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/store/internal/similar"
	"github.com/xcask/xcask/store/internal/volume"
)

// Documents are arranged this many at a time, or with this much in their heads,
// which keeps their sketches within 100 MB.
const (
	maxArranged      = 1 << 17
	maxArrangedHeads = 256 << 20
)

// lookBack returns how far a profile's compressors see, and so how near similar
// documents have to be. It is 0 if the profile does not spend a pass on finding them.
func lookBack(profile planner.Profile) int {
	switch profile {
	case planner.Fast:
		return 0
	case planner.Archive:
		return 1 << 20
	default:
		return 64 << 10
	}
}

// arrangeInputs returns the indexes of inputs in the order to store them in.
func (tx *transaction) arrangeInputs(inputs []Input) []int {
	byName := make([]int, len(inputs))
	for i := range byName {
		byName[i] = i
	}
	slices.SortStableFunc(byName, func(a, b int) int { return strings.Compare(inputs[a].Name, inputs[b].Name) })
	window := lookBack(tx.next.Plan.Profile)
	if window == 0 || len(inputs) < 3 {
		return byName
	}
	order := make([]int, 0, len(inputs))
	for rest := byName; len(rest) > 0; {
		n := 0
		for heads := int64(0); n < min(len(rest), maxArranged) && heads < maxArrangedHeads; n++ {
			heads += min(inputs[rest[n]].Size, similar.HeadSize)
		}
		for _, i := range similar.Order(tx.sketchInputs(inputs, rest[:n]), window, nil) {
			order = append(order, rest[i])
		}
		rest = rest[n:]
	}
	return order
}

func (tx *transaction) sketchInputs(inputs []Input, chosen []int) []similar.Sketch {
	sketches := make([]similar.Sketch, len(chosen))
	var (
		taken   atomic.Int64
		workers sync.WaitGroup
	)
	work := func() {
		buffer := make([]byte, similar.HeadSize)
		for n := taken.Add(1) - 1; n < int64(len(chosen)); n = taken.Add(1) - 1 {
			in, size := &inputs[chosen[n]], 0
			if in.Size > 0 && tx.ctx.Err() == nil {
				size = readHead(in, buffer)
			}
			sketches[n] = similar.NewSketch(buffer[:size], in.Size)
		}
	}
	for range min(runtime.GOMAXPROCS(0), len(chosen)) {
		workers.Go(func() { tx.store.reentries.call(work) })
	}
	workers.Wait()
	return sketches
}

// readHead leaves errors and panics to be met when the document is put.
func readHead(in *Input, buffer []byte) (n int) {
	defer func() { _ = recover() }()
	if content, err := in.Open(); err == nil {
		defer content.Close()
		n, _ = io.ReadFull(content, buffer)
	}
	return n
}

// arrangeStored puts documents, given in the order they are stored in, into the
// order to copy them in. That is never worse by the trial, unless it is that of their names.
func (tx *transaction) arrangeStored(documents []location) []location {
	byName := make([]int, len(documents))
	for i := range byName {
		byName[i] = i
	}
	slices.SortFunc(byName, func(a, b int) int { return cmp.Compare(documents[a].document.Name, documents[b].document.Name) })
	arranged, current := make([]location, len(documents)), make([]int, len(documents))
	for rank, i := range byName {
		arranged[rank], current[i] = documents[i], rank
	}
	window := lookBack(tx.next.Plan.Profile)
	if window == 0 || len(documents) < 3 || len(documents) > maxArranged {
		return arranged
	}
	sketches := make([]similar.Sketch, len(documents))
	var (
		source *volume.Source
		head   = headWriter(make([]byte, 0, similar.HeadSize))
	)
	for i, at := range documents {
		if i == 0 || at.volume != documents[i-1].volume {
			source, _ = tx.base.volumes[at.volume].NewSource(tx.ctx, nil)
		}
		if head = head[:0]; source != nil {
			_ = source.WriteDocument(&head, at.ordinal, at.document) // copying it meets any damage
		}
		sketches[current[i]] = similar.NewSketch(head, at.document.Size)
	}
	for n, rank := range similar.Order(sketches, window, current) {
		documents[n] = arranged[rank]
	}
	return documents
}

// A headWriter fails once it is filled to its capacity.
type headWriter []byte

func (w *headWriter) Write(p []byte) (int, error) {
	n := min(len(p), cap(*w)-len(*w))
	if *w = append(*w, p[:n]...); n < len(p) {
		return n, io.ErrShortWrite
	}
	return n, nil
}
