package generate

// The numbers of distinct shops and customers in a large document of Sales.
const (
	shops     = 1000
	customers = 100_000
)

// Sales is a flat list of short records, to be counted by shop or by customer.
var Sales = Kind{"sales", func(w *writer) {
	w.text("<sales>\n")
	w.records(100, func(i int) {
		w.printf(" <sale id=\"%d\"><shop>shop%d</shop><customer>c%d</customer><amount>%d</amount></sale>\n",
			i, w.IntN(shops), w.IntN(customers), w.between(1, 500))
	})
	w.text("</sales>\n")
}}
