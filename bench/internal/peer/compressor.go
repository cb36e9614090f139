package peer

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
)

// A Compressor is a general-purpose one.
type Compressor struct {
	lab     *lab.Lab
	version string
	// args turn the file "in" into the file "in" with the suffix.
	args   []string
	suffix string
}

// Xz finds xz -9.
func Xz(l *lab.Lab) (*Compressor, error) {
	return findCompressor(l, "xz-utils", "--version", ".xz", "xz", "-9", "-T1", "in")
}

// Zstd finds zstd -19.
func Zstd(l *lab.Lab) (*Compressor, error) {
	return findCompressor(l, "zstd", "--version", ".zst", "zstd", "-19", "in")
}

// PPMd finds 7-Zip's PPMd at its highest level.
func PPMd(l *lab.Lab) (*Compressor, error) {
	return findCompressor(l, "7zip", "i", ".7z", "7zz", "a", "-m0=PPMd", "-mx=9", "in.7z", "in")
}

func findCompressor(l *lab.Lab, debianPackage, versionFlag, suffix string, args ...string) (*Compressor, error) {
	v, err := version(l, debianPackage, args[0], versionFlag)
	if err != nil {
		return nil, err
	}
	return &Compressor{l, v, args, suffix}, nil
}

// Compress returns the file of the set's documents, joined and compressed. It is
// cached under a hash of the content, the version and the arguments.
func (c *Compressor) Compress(set corpus.Set) (string, error) {
	var joined bytes.Buffer
	for _, file := range set.Files {
		data, err := os.ReadFile(file)
		if err != nil {
			return "", err
		}
		joined.Write(data)
	}
	key := sha256.Sum256(fmt.Append(nil, sha256.Sum256(joined.Bytes()), c.version, c.args))
	path := filepath.Join(c.lab.Cache, "compressed", fmt.Sprintf("%x%s", key[:16], c.suffix))
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	log.Printf("compressing %s with %s", set.Name, c.version)
	return path, c.compressTo(path, joined.Bytes())
}

func (c *Compressor) compressTo(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	dir, err := os.MkdirTemp(filepath.Dir(path), ".work")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := os.WriteFile(filepath.Join(dir, "in"), data, 0o644); err != nil {
		return err
	}
	cmd := exec.CommandContext(c.lab.Context, c.args[0], c.args[1:]...)
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", c.version, err, output)
	}
	return os.Rename(filepath.Join(dir, "in"+c.suffix), path)
}

// Size returns the size of what Compress makes, or 0 if c is nil.
func (c *Compressor) Size(set corpus.Set) (int64, error) {
	if c == nil {
		return 0, nil
	}
	path, err := c.Compress(set)
	if err != nil {
		return 0, err
	}
	return lab.FileSize(path)
}
