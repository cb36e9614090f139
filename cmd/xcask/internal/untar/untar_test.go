package untar

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

var longName = strings.Repeat("folder/", 20) + "a.xml"

func archive(t testing.TB, format tar.Format) []byte {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for _, h := range []tar.Header{
		{Name: "d/", Typeflag: tar.TypeDir}, {Name: longName, Size: 600},
		{Name: "link", Typeflag: tar.TypeSymlink, Linkname: "d"}, {Name: "b", Size: 512},
	} {
		h.Format = format
		err := w.WriteHeader(&h)
		if err == nil {
			_, err = w.Write(bytes.Repeat([]byte("x"), int(h.Size)))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func list(data []byte) (members string, _ error) {
	for r := NewReader(bytes.NewReader(data)); ; {
		h, err := r.Next()
		if errors.Is(err, io.EOF) {
			return members, nil
		} else if err != nil {
			return "", err
		}
		content, _ := io.ReadAll(r) // Next repeats the error
		members += fmt.Sprintf("%s %d %d;", h.Name, h.Kind, bytes.Count(content, []byte("x")))
	}
}

func TestFormats(t *testing.T) {
	want := "d/ 1 0;" + longName + " 0 600;link 2 0;b 0 512;"
	for _, format := range []tar.Format{tar.FormatUSTAR, tar.FormatPAX, tar.FormatGNU} {
		data := archive(t, format)
		if got, err := list(append(data, data...)); got != want+want || !Begins(data) {
			t.Errorf("%v: got %q, %v", format, got, err)
		}
		for n := 0; n <= len(data)-2*BlockSize; n += 64 {
			if _, err := list(data[:n]); !errors.Is(err, errCutOff) {
				t.Errorf("%v cut to %d bytes: %v", format, n, err)
			}
		}
		data[BlockSize+3] ^= 1
		if _, err := list(data); !errors.Is(err, errDamaged) {
			t.Errorf("%v with a flipped bit: %v", format, err)
		}
	}
	if Begins([]byte("<a>" + strings.Repeat(" ", 600))) {
		t.Error("XML was taken for an archive")
	}
}

// FuzzReader checks that any bytes end in members or in one of the two errors.
func FuzzReader(f *testing.F) {
	f.Add(archive(f, tar.FormatPAX))
	f.Add(archive(f, tar.FormatGNU))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := list(data); err != nil && !errors.Is(err, errCutOff) && !errors.Is(err, errDamaged) {
			t.Error(err)
		}
	})
}
