package store

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

const (
	sampleLength = 200 // bytes
	sampleReach  = 64  // values to look through for each distinct sample
)

// A Path is an entry of the path summary.
type Path struct {
	Path      string // as in "/catalog/book/@id", with the documents' own prefixes
	Kind      Kind
	Namespace string // of the last step
	Count     int64  // nodes
	// The sizes of its [Container]. For an element, that holds its structure.
	StoredBytes, DecodedBytes int64
	Samples                   []string // distinct values, cut short at 200 bytes
}

// Paths lists the distinct paths of all documents, each before those below it.
// Text that is only white space is left out. Each path that has values comes
// with up to samples of them, for which blocks have to be decoded.
func (s *Store) Paths(ctx context.Context, samples int) ([]Path, error) {
	return read(ctx, s, func(snap *snapshot) (paths []Path, err error) {
		defer fault.Catch(&err)
		usage, err := snap.usage()
		if err != nil {
			return nil, err
		}
		c := census{paths: make([]Path, len(usage.Paths)), samples: min(samples, math.MaxInt/sampleReach)}
		for i, v := range snap.volumes {
			if c.source, err = v.NewSource(ctx, nil); err != nil {
				return nil, err
			}
			c.lifted = usage.Lifted[i]
			c.visit(structure.Root, liveRanges(&snap.manifest.Volumes[i]))
		}
		var list func(p structure.PathID, prefix string)
		list = func(p structure.PathID, prefix string) {
			for _, child := range usage.Paths[p].Children {
				if path, step := c.paths[child], &usage.Paths[child]; path.Count > 0 {
					sizes, _ := usage.Total(child)
					path.Path, path.Kind, path.Namespace = prefix+"/"+step.String(), nodeKinds[step.Kind], step.URI
					path.StoredBytes, path.DecodedBytes = sizes.Stored, sizes.Decoded
					paths = append(paths, path)
					list(child, path.Path)
				}
			}
		}
		list(structure.Root, "")
		return paths, nil
	})
}

// liveRanges returns the start and end of each run of documents that count.
func liveRanges(v *manifest.Volume) []int32 {
	bounds := []int32{0}
	for _, removed := range v.Removed {
		bounds = append(bounds, removed, removed+1)
	}
	return append(bounds, int32(v.Documents))
}

// A census counts and samples the nodes of one volume after another.
type census struct {
	paths   []Path // by merged path
	samples int
	source  *volume.Source
	lifted  []structure.PathID
}

// visit takes in the instances of p within bounds, which are as in liveRanges.
func (c *census) visit(p structure.PathID, bounds []int32) {
	summary, path := c.source.Summary(), &c.paths[c.lifted[p]]
	var filled []int32
	for pair := range slices.Chunk(bounds, 2) {
		if pair[0] < pair[1] {
			path.Count, filled = path.Count+int64(pair[1]-pair[0]), append(filled, pair...)
		}
	}
	if len(filled) == 0 {
		return
	}
	if summary.Paths[p].Kind.HasValues() {
		c.sample(path, p, filled)
	}
	for _, child := range summary.Paths[p].Children {
		if kind := summary.Paths[child].Kind; kind <= structure.Instruction {
			c.visit(child, c.source.FirstChildren(nil, child, filled))
		}
	}
}

func (c *census) sample(path *Path, p structure.PathID, bounds []int32) {
	reach := sampleReach * c.samples
	for pair := range slices.Chunk(bounds, 2) {
		for i := pair[0]; i < pair[1] && len(path.Samples) < c.samples && reach > 0; i, reach = i+1, reach-1 {
			value := c.source.Value(structure.Node{Path: p, Ordinal: i})
			value = strings.ToValidUTF8(strings.Clone(value[:min(len(value), sampleLength)]), "")
			if !slices.Contains(path.Samples, value) {
				path.Samples = append(path.Samples, value)
			}
		}
	}
}
