package generate

import (
	"io"
	"strings"
)

// Auction is a site of items, people and auctions that refer to each other,
// with prose in lists that nest. Each item has a random serial number.
var Auction = Kind{"auction", func(w *writer) {
	a := auction{writer: w}
	w.text("<site>\n<categories>\n")
	a.categories = w.records(1, a.category)
	w.text("</categories>\n<items>\n")
	a.items = w.records(50, a.item)
	w.text("</items>\n<people>\n")
	a.people = w.records(70, a.person)
	w.text("</people>\n<auctions>\n")
	w.records(100, a.auction)
	w.text("</auctions>\n</site>\n")
}}

// Record writes a document of a few hundred bytes: the person with number i.
func Record(out io.Writer, i int, seed uint64) error {
	a := auction{writer: newWriter(out, seed<<32+uint64(i)), categories: 100}
	a.person(i)
	return a.out.Flush()
}

type auction struct {
	*writer
	categories, items, people int
}

func (a *auction) category(i int) {
	a.printf(" <category id=\"category%d\">\n  <name>%s</name>\n", i, nameOf(i))
	a.description()
	a.text(" </category>\n")
}

func (a *auction) item(i int) {
	a.printf(" <item id=\"item%d\" serial=\"%016x\">\n  <name>", i, a.Uint64())
	a.prose(2, 4)
	a.printf("</name>\n  <location>%s</location>\n  <quantity>%d</quantity>\n  <payment>%s</payment>\n",
		nameOf(a.skewed(200)), 1+a.skewed(5), a.pick("Card", "Transfer", "Cash", "Card, Cash", "Cheque"))
	a.description()
	for range a.between(1, 3) {
		a.printf("  <incategory category=\"category%d\"/>\n", a.skewed(a.categories))
	}
	a.text(" </item>\n")
}

func (a *auction) description() {
	a.text("  <description>")
	a.block(0)
	a.text("</description>\n")
}

func (a *auction) block(depth int) {
	if depth == 4 || !a.chance(25) {
		a.text("<text>")
		a.mixed(0)
		a.text("</text>")
		return
	}
	a.text("<list>")
	for range a.between(1, 3) {
		a.text("<entry>")
		a.block(depth + 1)
		a.text("</entry>")
	}
	a.text("</list>")
}

func (a *auction) mixed(depth int) {
	a.prose(1, 50>>(3*depth)+1)
	for depth < 2 && a.chance(25) {
		tag := a.pick("keyword", "bold", "emph")
		a.text(" <" + tag + ">")
		a.mixed(depth + 1)
		a.text("</" + tag + ">" + a.pick(" ", ", ", " &amp; "))
		a.prose(1, 10)
	}
}

func (a *auction) person(i int) {
	name := personOf(a.IntN(1 << 16))
	a.printf(" <person id=\"person%d\">\n  <name>%s</name>\n  <email>%s@%s.example</email>\n",
		i, name, strings.ToLower(strings.ReplaceAll(name, " ", ".")), a.word())
	if a.chance(60) {
		city := a.skewed(2000)
		a.printf("  <address>\n   <street>%d %s Street</street>\n   <city>%s</city>\n   <country>%s</country>\n  </address>\n",
			1+a.skewed(300), nameOf(a.rank()), nameOf(city), nameOf(city%200))
	}
	a.printf("  <profile since=\"%s\" rating=\"%d.%d\">\n", a.date(), 4-a.skewed(5), a.IntN(10))
	for range a.skewed(6) {
		a.printf("   <interest category=\"category%d\"/>\n", a.skewed(a.categories))
	}
	a.text("  </profile>\n </person>\n")
}

func (a *auction) auction(i int) {
	a.printf(" <auction id=\"auction%d\" item=\"item%d\" seller=\"person%d\">\n", i, a.IntN(a.items), a.skewed(a.people))
	cents, when := a.between(100, 30_000), a.moment()
	for range a.skewed(12) {
		cents, when = cents+50*a.between(1, 20), when.AddDate(0, 0, a.skewed(3))
		a.printf("  <bid person=\"person%d\" date=\"%s\">%d.%02d</bid>\n", a.IntN(a.people), when.Format("2006-01-02"), cents/100, cents%100)
	}
	a.printf("  <price>%d.%02d</price>\n  <state>%s</state>\n", cents/100, cents%100, a.pick("closed", "open", "withdrawn"))
	if a.chance(30) {
		a.description()
	}
	a.text(" </auction>\n")
}
