package inputs

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/untar"
)

// maxChecked bounds what is read in search of the damage behind an error.
const maxChecked = 256 << 20

type format int

const (
	plainFile format = iota
	zipArchive
	tarArchive
)

// formatOf goes by the first bytes, since a zip has many suffixes.
func formatOf(r *bufio.Reader) format {
	head, _ := r.Peek(4) // whoever reads on meets the error
	if slices.Contains([]string{"PK\x03\x04", "PK\x05\x06", "PK\x07\x08"}, string(head)) {
		return zipArchive
	}
	if head, _ = r.Peek(untar.BlockSize); untar.Begins(head) {
		return tarArchive
	}
	return plainFile
}

// A member is how an input in an archive is read.
type member struct {
	open func() (io.ReadCloser, error)
	dir  fs.FS
}

// An archive chooses and names the members of one zip or tar file.
type archive struct {
	Input
	include []string
	files   fs.FS // for DTDs; may be nil
}

// take returns the input for a regular member, without a way to open it, or nil for
// one to pass over. It refuses the name of any member that would leave the folder.
func (a *archive) take(name string, size int64, regular bool) (*Input, error) {
	clean := path.Clean(strings.ReplaceAll(name, `\`, "/"))
	if clean == ".." || strings.HasPrefix(clean, "../") || path.IsAbs(clean) || strings.HasPrefix(clean[1:], ":/") {
		return nil, fmt.Errorf("the member %q would leave the archive's folder", name)
	}
	// An empty member is no XML; office documents have some.
	if !regular || size == 0 || !a.wants(clean) {
		return nil, nil
	}
	in := &Input{Name: a.folder + "/" + trimPacking(clean), Path: a.Label() + "/" + clean, Size: size, member: new(member)}
	if a.files != nil {
		in.member.dir, _ = fs.Sub(a.files, path.Dir(clean)) // a name that is not UTF-8 only costs the DTD
	}
	return in, nil
}

func (a *archive) wants(name string) bool {
	base := path.Base(name)
	if strings.Contains("/"+name, "/__MACOSX/") || strings.HasPrefix(base, "._") || base == ".DS_Store" {
		return false
	}
	usual := hasXMLSuffix(name) || path.Ext(name) == ".rels"
	// A glob that chose the archive does not turn its XML away, nor take archives in it.
	if isIncluded(a.include, a.origin) {
		return usual || isIncluded(a.include, name) && !strings.EqualFold(path.Ext(name), path.Ext(a.origin))
	}
	return usual && len(a.include) == 0 || isIncluded(a.include, name)
}

// Damage returns what is wrong with the bytes of a member. Damage shows as bad XML
// long before the checksum is reached.
func (in Input) Damage(ctx context.Context) error {
	if in.member == nil || in.Size == 0 {
		return nil
	}
	content, err := in.Open(ctx, nil)
	if err != nil {
		return err
	}
	defer content.Close()
	_, err = io.Copy(io.Discard, io.LimitReader(content, maxChecked))
	return err
}
