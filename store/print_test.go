package store

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"
)

// A rowPrinter writes all that a result has.
type rowPrinter struct{ *bufio.Writer }

func (p rowPrinter) Fork(w io.Writer) Printer { return rowPrinter{bufio.NewWriter(w)} }

func (p rowPrinter) Print(item Item) error {
	text, err := item.Field("concat(name(following::*[1]), count(preceding::a), count(collection()), ..)")
	fmt.Fprintln(p, item.Document(), text)
	return cmp.Or(err, item.WriteXML(p, ""))
}

func TestPrintGivesWhatALoopDoes(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	s := openAt(t, newPath(t), nil)
	for volume := range 2 {
		d := docs{}
		for i := range 150 {
			d[fmt.Sprint(i, "-", volume)] = fmt.Sprintf(`<r xmlns:p="urn:%d"><a k="%d"><p:b/>x</a><a>%d</a></r>`, i%3, i, volume)
		}
		must(s.Load(background, nil, d.fill))
	}
	for _, xpath := range []string{"//node() | //@*", "collection()//a", "string(//@k)", "//namespace::p", "//a[@k < 3]"} {
		var got, want strings.Builder
		plain, count := rowPrinter{bufio.NewWriter(&want)}, int64(0)
		for item, err := range s.Query(background, xpath) {
			check(t, err)
			check(t, plain.Print(item))
			count++
		}
		check(t, plain.Flush())
		if n := must(s.Print(background, &got, plain.Fork(&got), xpath)); n != count || got.String() != want.String() {
			t.Errorf("%s: got %d results in %d bytes, want %d in %d", xpath, n, got.Len(), count, want.Len())
		}
	}
}
