package generate

// XMark is an auction site with the elements that the XMark queries name, in
// about XMark's numbers: 21,750 items, 25,500 people, 12,000 open auctions and
// 9,750 closed ones for 100 MB. Its words are made up, so it is not xmlgen's output.
var XMark = Kind{"xmark", func(w *writer) {
	per100MB := func(n int64) int { return int(max(n*w.size/100e6, 2)) }
	x := xmark{writer: w, categories: per100MB(1000), items: per100MB(21_750), people: per100MB(25_500)}
	w.text("<site>\n<regions>\n")
	from := 0
	for _, region := range []struct {
		name    string
		percent int // of the items, up to its end
	}{{"africa", 3}, {"asia", 12}, {"australia", 22}, {"europe", 50}, {"namerica", 95}, {"samerica", 100}} {
		to := x.items * region.percent / 100
		x.list(region.name, to-from, func(i int) { x.item(from + i) })
		from = to
	}
	w.text("</regions>\n")
	x.list("categories", x.categories, x.category)
	x.list("people", x.people, x.person)
	x.list("open_auctions", per100MB(12_000), x.open)
	w.text("<closed_auctions>\n")
	w.records(100, x.closed)
	w.text("</closed_auctions>\n</site>\n")
}}

type xmark struct {
	*writer
	categories, items, people int
}

func (x *xmark) list(name string, n int, record func(i int)) {
	x.text("<" + name + ">\n")
	for i := 0; i < n && !x.failed; i++ {
		record(i)
	}
	x.text("</" + name + ">\n")
}

func (x *xmark) leaf(name, text string) { x.text("<" + name + ">" + text + "</" + name + ">\n") }

func (x *xmark) money(name string, most int) {
	x.printf("<%s>%d.%02d</%[1]s>\n", name, 1+x.skewed(most), x.IntN(100))
}

func (x *xmark) somebody(name string) {
	x.printf("<%s person=\"person%d\"/>\n", name, x.IntN(x.people))
}

func (x *xmark) category(i int) {
	x.printf("<category id=\"category%d\">\n<name>%s</name>\n", i, nameOf(i))
	x.description()
	x.text("</category>\n")
}

func (x *xmark) item(i int) {
	x.printf("<item id=\"item%d\">\n<location>%s</location>\n<quantity>%d</quantity>\n", i, nameOf(x.skewed(230)), 1+x.skewed(3))
	x.leaf("name", x.word()+" "+x.word())
	x.leaf("payment", x.pick("Card", "Transfer", "Cash", "Card, Cash", "Cheque"))
	x.description()
	x.leaf("shipping", x.pick("Anywhere", "Within the country", "The buyer collects"))
	for range x.between(1, 6) {
		x.printf("<incategory category=\"category%d\"/>\n", x.IntN(x.categories))
	}
	x.list("mailbox", x.IntN(3), func(int) {
		x.printf("<mail>\n<from>%s</from>\n<to>%s</to>\n<date>%s</date>\n", personOf(x.IntN(x.people)), personOf(x.IntN(x.people)), x.date())
		x.paragraph()
		x.text("</mail>\n")
	})
	x.text("</item>\n")
}

func (x *xmark) description() {
	x.text("<description>\n")
	x.block(0)
	x.text("</description>\n")
}

func (x *xmark) block(depth int) {
	if depth == 2 || !x.chance(28) {
		x.paragraph()
		return
	}
	x.list("parlist", x.between(2, 4), func(int) {
		x.text("<listitem>\n")
		x.block(depth + 1)
		x.text("</listitem>\n")
	})
}

func (x *xmark) paragraph() {
	x.text("<text>")
	x.mixed(0)
	if x.chance(5) {
		x.text(" gold") // one query looks for it
	}
	x.text("</text>\n")
}

func (x *xmark) mixed(depth int) {
	x.prose(1, 70>>(3*depth)+1)
	for depth < 2 && x.chance(50>>depth) {
		tag := x.pick("emph", "keyword", "bold")
		x.text(" <" + tag + ">")
		x.mixed(depth + 1)
		x.text("</" + tag + "> ")
		x.prose(1, 30>>(2*depth))
	}
}

func (x *xmark) person(i int) {
	x.printf("<person id=\"person%d\">\n<name>%s</name>\n<emailaddress>mailto:%s@%s.example</emailaddress>\n", i, personOf(i), nameOf(i), x.word())
	if x.chance(50) {
		x.printf("<address>\n<street>%d %s Street</street>\n<city>%s</city>\n<country>%s</country>\n<zipcode>%d</zipcode>\n</address>\n",
			x.between(1, 99), nameOf(x.rank()), nameOf(x.skewed(2000)), nameOf(x.skewed(230)), x.IntN(40))
	}
	if x.chance(50) {
		x.leaf("homepage", "http://"+x.word()+".example/~"+nameOf(i))
	}
	if x.chance(50) {
		x.printf("<creditcard>%04d %04d</creditcard>\n", x.IntN(10_000), x.IntN(10_000))
	}
	if x.chance(50) {
		x.printf("<profile income=\"%d.%02d\">\n", 9000+x.skewed(120_000), x.IntN(100))
		for range x.skewed(12) {
			x.printf("<interest category=\"category%d\"/>\n", x.IntN(x.categories))
		}
		x.leaf("education", x.pick("School", "College", "University", "Other"))
		x.leaf("gender", x.pick("female", "male"))
		x.printf("<age>%d</age>\n</profile>\n", x.between(18, 70))
	}
	x.text("</person>\n")
}

func (x *xmark) open(i int) {
	x.printf("<open_auction id=\"open_auction%d\">\n", i)
	if x.money("initial", 400); x.chance(50) {
		x.money("reserve", 900)
	}
	for range x.skewed(20) {
		x.printf("<bidder>\n<date>%s</date>\n", x.date())
		x.somebody("personref")
		x.money("increase", 60)
		x.text("</bidder>\n")
	}
	x.money("current", 900)
	x.sale()
	x.text("</open_auction>\n")
}

func (x *xmark) closed(int) {
	x.text("<closed_auction>\n")
	x.somebody("buyer")
	x.money("price", 400)
	x.leaf("date", x.date())
	x.sale()
	x.text("</closed_auction>\n")
}

// sale writes what open and closed auctions share.
func (x *xmark) sale() {
	x.somebody("seller")
	x.printf("<itemref item=\"item%d\"/>\n<annotation>\n", x.IntN(x.items))
	x.somebody("author")
	x.description()
	x.printf("<happiness>%d</happiness>\n</annotation>\n", x.between(1, 10))
}
