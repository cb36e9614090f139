package inputs

import (
	"archive/zip"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"sync"
	"unicode/utf8"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/charmap"
)

const (
	zipEncrypted = 1 // a bit of a member's flags
	zipBzip2     = 12
)

// listZip returns the members to load, and counts the others.
func (a *archive) listZip(file *sharedFile, size int64) (members []Input, passedOver int, _ error) {
	release, err := file.hold()
	if err != nil {
		return nil, 0, err
	}
	defer release()
	r, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // take judges the names
		return nil, 0, fmt.Errorf("the zip archive is damaged or cut off: its list of members cannot be read: %w", err)
	}
	r.RegisterDecompressor(zipBzip2, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })
	r.RegisterDecompressor(zstd.ZipMethodWinZip, zstd.ZipDecompressor())
	a.files = r
	for _, f := range r.File {
		name := f.Name
		if !utf8.ValidString(name) {
			name, _ = charmap.CodePage437.NewDecoder().String(name) // which has every byte
		}
		in, err := a.take(name, int64(min(f.UncompressedSize64, math.MaxInt64>>16)), f.Mode().IsRegular())
		switch {
		case err != nil:
			return nil, 0, err
		case f.Flags&zipEncrypted != 0:
			return nil, 0, fmt.Errorf("the zip archive is encrypted, its member %q for one; unpack it first", name)
		case in != nil:
			in.member.open = func() (io.ReadCloser, error) { return openZipMember(file, f) }
			members = append(members, *in)
		case !f.Mode().IsDir():
			passedOver++
		}
	}
	return members, passedOver, nil
}

func openZipMember(file *sharedFile, f *zip.File) (io.ReadCloser, error) {
	release, err := file.hold()
	if err != nil {
		return nil, err
	}
	content, err := f.Open()
	if err == nil {
		return &zipMember{content, release}, nil
	}
	if release(); errors.Is(err, zip.ErrAlgorithm) {
		return nil, fmt.Errorf("the zip archive compresses it by method %d, which is not supported; unpack it first", f.Method)
	}
	return nil, zipDamage(err)
}

func zipDamage(err error) error { return fmt.Errorf("the zip archive is damaged: %s", err.Error()) }

type zipMember struct {
	content io.ReadCloser
	release func()
}

func (m *zipMember) Read(p []byte) (int, error) {
	n, err := m.content.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = zipDamage(err)
	}
	return n, err
}

func (m *zipMember) Close() error {
	defer m.release()
	return m.content.Close()
}

// A sharedFile is open only while it is read, so that a load can take any number of archives.
type sharedFile struct {
	path  string
	mu    sync.Mutex
	file  *os.File
	users int
}

func (s *sharedFile) hold() (release func(), err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.users == 0 {
		if s.file, err = os.Open(s.path); err != nil {
			return nil, cause(err)
		}
	}
	s.users++
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.users--; s.users == 0 {
			_ = s.file.Close() // nothing was written
		}
	}, nil
}

func (s *sharedFile) ReadAt(p []byte, offset int64) (int, error) {
	release, err := s.hold()
	if err != nil {
		return 0, err
	}
	defer release()
	return s.file.ReadAt(p, offset)
}
