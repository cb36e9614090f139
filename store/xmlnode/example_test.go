package xmlnode_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/xcask/xcask/store"
	"github.com/xcask/xcask/store/xmlnode"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// A program moves over from xmlquery by changing its loop. Its compiled
// expressions, and the code that takes nodes, stay as they are.
func Example() {
	cheap := xpath.MustCompile("//book[price < 10]")
	show := func(book *xmlquery.Node) { fmt.Println(book.SelectAttr("id"), book.SelectElement("title").InnerText()) }

	// Before: the whole document is parsed into memory on every run.
	doc, err := xmlquery.Parse(strings.NewReader(`<catalog>
	  <book id="b1"><title>Tides</title><price>8.50</price></book>
	  <book id="b2"><title>Orchards</title><price>24</price></book>
	</catalog>`))
	check(err)
	for _, book := range xmlquery.QuerySelectorAll(doc, cheap) {
		show(book)
	}

	// Once: store it.
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)
	s, err := store.Open(filepath.Join(dir, "catalog.xcask"), nil)
	check(err)
	defer s.Close()
	check(xmlnode.Put(ctx, s, "books.xml", doc))

	// After: only the results become nodes. s.Query(ctx, cheap.String()) is quicker still.
	for item, err := range s.QueryExpr(ctx, cheap) {
		check(err)
		book, err := xmlnode.From(item)
		check(err)
		show(book)
	}
	// Output:
	// b1 Tides
	// b1 Tides
}
