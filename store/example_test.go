package store_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/antchfx/xpath"

	"github.com/xcask/xcask/store"
)

const books = `<catalog>
  <book id="b1"><title>Tides</title><price>8.50</price></book>
  <book id="b2"><title>Orchards</title><price>24</price></book>
</catalog>`

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// openCatalog returns a store that holds books, and a function that removes it.
func openCatalog() (*store.Store, func()) {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	s, err := store.Open(filepath.Join(dir, "catalog.xcask"), nil)
	check(err)
	check(s.Put(context.Background(), "books.xml", strings.NewReader(books)))
	return s, func() { check(errors.Join(s.Close(), os.RemoveAll(dir))) }
}

func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)

	s, err := store.Open(filepath.Join(dir, "catalog.xcask"), nil)
	check(err)
	defer s.Close()
	check(s.Put(ctx, "books.xml", strings.NewReader(books)))

	for item, err := range s.Query(ctx, "//book[price < $max]/title", store.Var("max", 10)) {
		check(err)
		title, err := item.Text()
		check(err)
		fmt.Println(item.Document(), title)
	}
	check(s.Get(ctx, "books.xml", os.Stdout))
	// Output:
	// books.xml Tides
	// <catalog>
	//   <book id="b1"><title>Tides</title><price>8.50</price></book>
	//   <book id="b2"><title>Orchards</title><price>24</price></book>
	// </catalog>
}

func ExampleStore_Load() {
	s, remove := openCatalog()
	defer remove()

	report, err := s.Load(context.Background(), nil, func(b *store.Batch) error {
		for i, text := range []string{"<note>one</note>", "<note>two</nope>", "<note>three</note>"} {
			err := b.Put(fmt.Sprintf("notes/%d.xml", i), strings.NewReader(text))
			if bad, ok := errors.AsType[*store.XMLError](err); ok {
				fmt.Println("skipping", bad.Document) // returning err would undo the whole load
			} else if err != nil {
				return err
			}
		}
		return nil
	})
	check(err)
	fmt.Println("loaded", report.Documents)
	// Output:
	// skipping notes/1.xml
	// loaded 2
}

func ExampleStore_Query() {
	s, remove := openCatalog()
	defer remove()

	for book, err := range s.Query(context.Background(), "//book", store.Documents("*.xml"), store.Limit(5)) {
		check(err)
		line, err := book.Field("concat(@id, ': ', title)")
		check(err)
		fmt.Println(line)
	}
	// Output:
	// b1: Tides
	// b2: Orchards
}

func ExampleStore_Replan() {
	ctx := context.Background()
	s, remove := openCatalog()
	defer remove()

	check(s.SetWorkload(ctx, []store.WorkloadQuery{
		{XPath: "//book[@id = $id]/price", Weight: 20},
		{XPath: "//title"},
	}))
	stats, err := s.Stats(ctx)
	check(err)
	fmt.Println(stats.Drift)

	report, err := s.Replan(ctx, &store.ReplanOptions{Planning: store.Planning{Profile: store.Archive}})
	check(err)
	log.Printf("from %+v to %+v", report.Before, report.After)
	// Output: the plan was made before there was a workload
}

func ExampleItem_Decode() {
	s, remove := openCatalog()
	defer remove()

	for item, err := range s.Query(context.Background(), "//book") {
		check(err)
		var book struct {
			ID    string  `xml:"id,attr"`
			Title string  `xml:"title"`
			Price float64 `xml:"price"`
		}
		check(item.Decode(&book))
		fmt.Printf("%+v\n", book)
	}
	// Output:
	// {ID:b1 Title:Tides Price:8.5}
	// {ID:b2 Title:Orchards Price:24}
}

func ExampleItem_Navigate() {
	s, remove := openCatalog()
	defer remove()

	total := xpath.MustCompile("sum(//price)")
	for document, err := range s.Query(context.Background(), "/") {
		check(err)
		check(document.Navigate(func(n xpath.NodeNavigator) { fmt.Println(total.Evaluate(n)) }))
	}
	// Output: 32.5
}
