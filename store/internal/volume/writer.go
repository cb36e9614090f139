package volume

import (
	"context"
	"errors"

	"golang.org/x/sync/errgroup"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/manifest"
)

const (
	// DefaultSegmentSize is the memory at which containers are cut into a segment.
	DefaultSegmentSize = 32 << 20

	// A volume's catalog and summary are read whole, so these end it early.
	maxDocuments = 1 << 15
	maxPaths     = 1 << 18
)

// A Layout puts the containers of a segment into groups. The nil ones are empty.
type Layout func(s *structure.Summary, containers []*column.List) ([]Group, error)

// A Writer turns documents into volumes. It compresses one segment while the
// next is being scanned. A volume ends with the first document that ends after
// a segment is full, so only a large document spans segments.
type Writer struct {
	ctx         context.Context
	change      *disk.Change
	next        *manifest.Manifest
	layout      Layout
	segmentSize int

	builder   *structure.Builder
	documents []Document
	current   *manifest.Volume
	spilled   bool

	// Until it is waited for, the job has the change and its volume to itself.
	job     *errgroup.Group
	lenders lenders
	volumes []*manifest.Volume
	err     error
}

// NewWriter returns a writer that adds blobs to change, with IDs from next.
func NewWriter(ctx context.Context, change *disk.Change, next *manifest.Manifest, layout Layout, segmentSize int) *Writer {
	return &Writer{ctx: ctx, change: change, next: next, layout: layout, segmentSize: segmentSize}
}

// Err returns the error that stopped the writer, if one has.
func (w *Writer) Err() error { return w.err }

// Add has build put one document into the builder. If build fails, what it put
// there stays in the volume as a removed document, and the writer carries on.
func (w *Writer) Add(build func(*structure.Builder) (Document, error)) error {
	if w.err == nil && w.builder != nil && !w.spilled && w.builder.Memory() >= w.segmentSize { // as AddPart may leave it
		w.err = w.endVolume(true)
	}
	if w.err != nil {
		return w.err
	}
	w.beginVolume()
	document, err := w.run(build)
	if w.documents = append(w.documents, document); err != nil {
		w.current.Removed = append(w.current.Removed, int32(len(w.documents)-1))
		w.current.RemovedInput += document.Size
		return err
	}
	return w.endIfFull()
}

// AddPart adds the documents of a builder from [structure.NewPart]. Rest is about
// how much input is still to come. If that is little, it joins the volume even so:
// a small one of its own would share no values, and compress badly.
func (w *Writer) AddPart(part *structure.Builder, documents []Document, rest int64) error {
	most := w.segmentSize + w.segmentSize/4
	if w.err == nil && w.builder != nil && (w.spilled || w.builder.Memory()+part.Memory() > most) {
		w.err = w.endVolume(true)
	}
	if w.err != nil {
		return w.err
	}
	w.beginVolume()
	w.builder.Merge(part)
	w.documents = append(w.documents, documents...)
	if !w.isFull() {
		return nil
	}
	input := int64(1)
	for i := range w.documents {
		input += w.documents[i].Size
	}
	if rest > 0 && !w.hasLargeHead() && float64(w.builder.Memory())*float64(input+rest) <= float64(most)*float64(input) {
		return nil
	}
	return w.endIfFull()
}

// SegmentSize returns the memory at which containers are cut.
func (w *Writer) SegmentSize() int { return w.segmentSize }

func (w *Writer) beginVolume() {
	if w.builder == nil {
		w.builder, w.documents, w.spilled = structure.NewBuilder(), nil, false
		w.builder.Limit, w.builder.Spill = w.segmentSize, w.spill
		w.current = &manifest.Volume{Format: manifest.Version}
		w.volumes = append(w.volumes, w.current)
	}
}

func (w *Writer) isFull() bool {
	// Ending a little early keeps small documents from straddling two segments.
	return w.spilled || w.builder.Memory() >= w.segmentSize-w.segmentSize/8 || w.hasLargeHead()
}

func (w *Writer) hasLargeHead() bool {
	return len(w.documents) >= maxDocuments || len(w.builder.Summary().Paths) >= maxPaths
}

func (w *Writer) endIfFull() error {
	if w.err == nil && w.isFull() {
		return w.endVolume(true)
	}
	return nil
}

// run stops the writer if build panics. The caller may recover and go on, and the
// builder would then have a document that the catalog lacks.
func (w *Writer) run(build func(*structure.Builder) (Document, error)) (Document, error) {
	returned := false
	defer func() {
		if !returned {
			w.err = errors.New("reading a document panicked, so the load cannot go on")
		}
	}()
	document, err := build(w.builder)
	returned = true
	return document, err
}

func (w *Writer) spill() error {
	w.spilled = true
	return w.cut(true, nil)
}

// cut starts a job that writes the containers as a segment, and then, at the
// end of a volume, runs after.
func (w *Writer) cut(full bool, after func() error) error {
	summary, containers := w.builder.Summary(), w.builder.Cut()
	groups, err := w.layout(summary, containers)
	if w.Wait(); w.err == nil {
		w.err = err
	}
	if w.err != nil {
		return w.err
	}
	volume, job := w.current, w.lenders.newSegment(w.next, groups, containers, shapeOf(summary, after != nil), full)
	w.job = new(errgroup.Group)
	w.job.Go(func() error {
		segment, err := job.write(w.ctx, w.change, nil)
		if volume.Segments = append(volume.Segments, segment); err != nil || after == nil {
			return err
		}
		return after()
	})
	return nil
}

func (w *Writer) endVolume(full bool) error {
	volume, summary, documents := w.current, w.builder.Summary(), w.documents
	head := blobWriter{id: w.next.NewBlob()}
	err := w.cut(full, func() (err error) {
		volume.Full = full
		volume.Documents, volume.First, volume.Last = len(documents), documents[0].Name, documents[0].Name
		for _, d := range documents {
			volume.First, volume.Last = min(volume.First, d.Name), max(volume.Last, d.Name)
			volume.Input += d.Size
		}
		if volume.Summary, err = head.addRecord(encodeSummary(summary)...); err != nil {
			return err
		}
		if volume.Catalog, err = head.addRecord(encodeCatalog(documents)...); err != nil {
			return err
		}
		return w.change.Add(head.id, head.data)
	})
	w.builder = nil
	return err
}

// Wait waits for the segment that is being written. It must be called before
// the change is dropped.
func (w *Writer) Wait() {
	if w.job != nil {
		if err := w.job.Wait(); w.err == nil {
			w.err = err
		}
		w.job = nil
	}
}

// Finish writes what is left, and returns the volumes.
func (w *Writer) Finish() ([]manifest.Volume, error) {
	if w.builder != nil && w.err == nil {
		w.err = w.endVolume(w.spilled)
	}
	if w.Wait(); w.err != nil {
		return nil, w.err
	}
	volumes := make([]manifest.Volume, len(w.volumes))
	for i, v := range w.volumes {
		volumes[i] = *v
	}
	return volumes, nil
}
