package corpus

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// Fetch makes sure that the set is in the cache directory, and fills in where.
func (s *Set) Fetch(ctx context.Context, cache string) error {
	path := filepath.Join(cache, s.Name)
	found, err := At(path)
	if err != nil || found.Bytes != s.Bytes {
		if err := s.download(ctx, path); err != nil {
			return fmt.Errorf("cannot fetch %s: %w\nit is %s in version %s of Debian 12's package %s; put it at %s",
				s.Name, err, s.pathInPackage, s.version, s.debian, path)
		}
		if found, err = At(path); err != nil {
			return err
		}
	}
	if found.Bytes != s.Bytes {
		return fmt.Errorf("%s has %d bytes, and should have %d", path, found.Bytes, s.Bytes)
	}
	s.Path, s.Files = found.Path, found.Files
	return nil
}

func (s *Set) download(ctx context.Context, path string) error {
	log.Printf("fetching %s %s", s.debian, s.version)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	dir, err := os.MkdirTemp(filepath.Dir(path), ".fetch")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := runIn(ctx, dir, "apt-get", "download", s.debian+"="+s.version); err != nil {
		return fmt.Errorf("%w (has apt-get update been run?)", err)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	if len(entries) != 1 {
		return fmt.Errorf("apt-get left %d files in place of one package", len(entries))
	}
	if err := runIn(ctx, dir, "dpkg-deb", "--extract", entries[0].Name(), "root"); err != nil {
		return err
	}
	if err := os.RemoveAll(path); err != nil {
		return err
	}
	unpacked := filepath.Join(dir, "root", s.pathInPackage)
	switch {
	case strings.HasSuffix(unpacked, ".gz"):
		return gunzip(unpacked, path)
	case strings.HasSuffix(unpacked, ".zip"):
		archive, err := zip.OpenReader(unpacked)
		if err != nil {
			return err
		}
		defer archive.Close()
		return take(archive, s.take, path, ".xml")
	case s.take != "":
		return take(os.DirFS(unpacked), s.take, path, "")
	}
	return os.Rename(unpacked, path)
}

// take copies the regular files whose base names match glob to the same places below dir, and adds a suffix.
func take(from fs.FS, glob, dir, suffix string) error {
	return fs.WalkDir(from, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		if match, err := filepath.Match(glob, entry.Name()); !match {
			return err
		}
		data, err := fs.ReadFile(from, name)
		if err != nil {
			return err
		}
		to := filepath.Join(dir, name+suffix)
		if err := os.MkdirAll(filepath.Dir(to), 0o755); err != nil {
			return err
		}
		return os.WriteFile(to, data, 0o644)
	})
}

func runIn(ctx context.Context, dir, name string, args ...string) error {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", name, err, bytes.TrimSpace(output))
	}
	return nil
}

func gunzip(from, to string) error {
	file, err := os.Open(from)
	if err != nil {
		return err
	}
	defer file.Close()
	r, err := gzip.NewReader(file)
	if err != nil {
		return err
	}
	data, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	return os.WriteFile(to, data, 0o644)
}
