package relay

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"
)

// spell gives some items more text than a job may hold back.
func spell(i int) string { return strings.Repeat(strconv.Itoa(i)+" ", 1+i%5000/4999*400_000) }

func relayed(w io.Writer, n, failAt int) error {
	r := New(w, 3, func(out io.Writer) func([]int) error {
		return func(items []int) error {
			for _, i := range items {
				if i >= failAt {
					return errors.New(strconv.Itoa(i))
				}
				if _, err := io.WriteString(out, spell(i)); err != nil {
					return err
				}
			}
			return nil
		}
	})
	for i := 0; i < n && r.Add(i); {
		i++
	}
	return r.Close()
}

func TestTextComesInOrderUpToTheFirstError(t *testing.T) {
	for _, row := range [][2]int{{0, 1}, {5, 9}, {12_000, 12_000}, {12_000, 7777}, {100, 0}} {
		var got, want strings.Builder
		for i := range min(row[0], row[1]) {
			want.WriteString(spell(i))
		}
		wantErr := "<nil>"
		if row[1] < row[0] {
			wantErr = strconv.Itoa(row[1])
		}
		if err := relayed(&got, row[0], row[1]); got.String() != want.String() || fmt.Sprint(err) != wantErr {
			t.Errorf("%v: got %d bytes and %v, want %d and %s", row, got.Len(), err, want.Len(), wantErr)
		}
	}
}

func TestAFailedWriteStopsTheWork(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	if err := relayed(w, math.MaxInt, math.MaxInt); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
