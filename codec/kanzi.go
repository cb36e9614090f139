package codec

import (
	"bytes"
	"fmt"
	"io"

	kio "github.com/flanglet/kanzi-go/v2/io"
)

type sink struct{ bytes.Buffer }

func (*sink) Close() error { return nil }

func compressKanzi(c ID, dst, src []byte) ([]byte, error) {
	names := map[ID][2]string{BWT: {"BWT+RANK+ZRLT", "ANS0"}, BWTCM: {"LZP+BWT", "CM"}, TPAQ: {"NONE", "TPAQ"}}[c]
	var out sink
	w, err := kio.NewWriter(&out, names[0], names[1], uint(min(len(src), 8<<20)+1024)&^15, 1, 0, 0, false)
	if err != nil {
		return nil, err
	}
	if _, err := w.Write(src); err != nil {
		return nil, err
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	return append(dst, out.Bytes()...), nil
}

func decompressKanzi(_ ID, dst, src []byte) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%v", r)
		}
	}()
	r, err := kio.NewReader(io.NopCloser(bytes.NewReader(src)), 1)
	if err != nil {
		return err
	}
	_, err = io.ReadFull(r, dst)
	return err
}
