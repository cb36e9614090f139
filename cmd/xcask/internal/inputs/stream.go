package inputs

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"sync"

	"github.com/xcask/xcask/cmd/xcask/internal/untar"
)

// Small members of a tar are held in memory and put together, so that they are
// scanned on all cores and like ones are stored side by side.
const (
	maxHeldMember  = 2 << 20
	maxHeld        = 16 << 20
	heldPerMember  = 512 // for its name and entry
	maxHeldForDTDs = 16 << 20
)

// Stream reads one of the Streams, and gives put the documents in it, some at a time.
// They can be opened only during that call. Progress is as for [Input.Open].
func (s *Selection) Stream(ctx context.Context, in Input, progress func(int64), put func([]Input) error) error {
	content, err := in.Open(ctx, progress)
	if err != nil {
		return put([]Input{in.reading(nil, err)})
	}
	defer content.Close()
	var refused error // by put, which has named the document
	guarded := func(members []Input) error {
		refused = put(members)
		return refused
	}
	a, r := &archive{Input: in, include: s.include}, bufio.NewReader(content)
	switch formatOf(r) {
	case plainFile:
		return put([]Input{in.reading(r, nil)})
	case zipArchive:
		err = s.streamZip(a, r, guarded)
	case tarArchive:
		err = s.streamTar(ctx, a, r, guarded)
	}
	if err != nil && !errors.Is(err, refused) {
		return fmt.Errorf("%s: %w", in.Label(), cause(err))
	}
	return err
}

// reading returns the input as one that is opened once, and gives r or err.
func (in Input) reading(r io.Reader, err error) Input {
	in.Size, in.member = 0, &member{dir: in.Dir(), open: func() (io.ReadCloser, error) { return io.NopCloser(r), err }}
	return in
}

// streamZip copies the archive, still packed, to a file: its list of members is at its end.
func (s *Selection) streamZip(a *archive, r io.Reader, put func([]Input) error) error {
	file, err := os.CreateTemp("", "xcask-*.zip")
	if err != nil {
		return fmt.Errorf("a zip archive in a stream needs a temporary file: %w", cause(err))
	}
	defer os.Remove(file.Name())
	size, err := io.Copy(file, r)
	if err = cmp.Or(err, file.Close()); err != nil {
		return err
	}
	members, passedOver, err := a.listZip(&sharedFile{path: file.Name()}, size)
	if s.PassedOver += passedOver; err != nil {
		return err
	}
	return put(members)
}

func (s *Selection) streamTar(ctx context.Context, a *archive, r io.Reader, put func([]Input) error) error {
	if a.Size > 0 {
		a.files = lazyFS(sync.OnceValue(func() fs.FS { return a.collectDTDs(ctx) }))
	}
	var held []Input
	room := make([]byte, maxHeld+maxHeldMember) // for one batch after another
	size, tar := 0, untar.NewReader(r)
	// A refusal may be due to damage that a checksum further on would show.
	putChecked := func(members []Input) error {
		err := put(members)
		if err != nil && ctx.Err() == nil {
			_, cut := io.Copy(io.Discard, io.LimitReader(tar, maxChecked))
			_, damage := io.Copy(io.Discard, io.LimitReader(r, maxChecked))
			return cmp.Or(cut, damage, err)
		}
		return err
	}
	err := a.eachTarMember(tar, func(in *Input) (err error) {
		if in == nil {
			s.PassedOver++
			return nil
		}
		if in.Size > maxHeldMember {
			return putChecked([]Input{in.reading(tar, nil)})
		}
		data := room[size:][:in.Size]
		if _, err := io.ReadFull(tar, data); err != nil {
			return err
		}
		in.member.open = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }
		if held, size = append(held, *in), size+len(data)+heldPerMember; size >= maxHeld {
			err, held, size = putChecked(held), nil, 0
		}
		return err
	})
	if err != nil || len(held) == 0 {
		return err
	}
	return put(held)
}

// eachTarMember calls visit for all but directories, with nil for one to pass over.
func (a *archive) eachTarMember(tar *untar.Reader, visit func(*Input) error) error {
	for {
		h, err := tar.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		in, err := a.take(h.Name, h.Size, h.Kind == untar.File)
		if err == nil && h.Kind != untar.Directory {
			err = visit(in)
		}
		if err != nil {
			return err
		}
	}
}

// checkTar reads a tar file through, and returns what would stop its load.
func (a *archive) checkTar(ctx context.Context) error {
	content, err := a.Open(ctx, nil)
	if err != nil {
		return err
	}
	defer content.Close()
	return a.eachTarMember(untar.NewReader(content), func(*Input) error { return nil })
}

// collectDTDs reads a tar file once more, for the files in which a document may look
// for an entity. It keeps them in a zip, the standard library's file system in memory.
// Errors only cost the DTDs: the load's own pass reports them.
func (a *archive) collectDTDs(ctx context.Context) fs.FS {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	if content, err := a.Open(ctx, nil); err == nil {
		defer content.Close()
		tar := untar.NewReader(content)
		for h, err := tar.Next(); err == nil; h, err = tar.Next() {
			isDTD := strings.Contains(" .dtd .ent .mod ", " "+strings.ToLower(path.Ext(h.Name))+" ")
			if h.Kind != untar.File || !isDTD || int64(packed.Len())+h.Size > maxHeldForDTDs {
				continue
			}
			if file, err := w.CreateHeader(&zip.FileHeader{Name: path.Clean(h.Name)}); err == nil {
				_, _ = io.Copy(file, tar)
			}
		}
	}
	_ = w.Close()
	files, _ := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	return files
}

// A lazyFS is made only when a file in it is opened, which is rare.
type lazyFS func() fs.FS

func (files lazyFS) Open(name string) (fs.File, error) { return files().Open(name) }
