package generate

import (
	"strings"
	"time"
)

// Documents in the style of those that people keep at a megabyte or two.
var (
	Bibliography = Kind{"bibliography", bibliography}
	Map          = Kind{"map", mapExtract}
	Filing       = Kind{"filing", filing}
	Treebank     = Kind{"treebank", treebank}

	LookAlikes = []Kind{Bibliography, Map, Filing, Treebank}
)

func bibliography(w *writer) {
	w.text("<bibliography>\n")
	var venue, year, page int
	w.records(100, func(i int) {
		if i == 0 || w.chance(4) {
			venue, year, page = w.skewed(150), 2024-w.skewed(40), 1
		}
		tag, within := "article", "journal"
		if venue%3 == 0 {
			tag, within = "inproceedings", "booktitle"
		}
		author, short := w.skewed(12_000), strings.ToLower(nameOf(venue))
		w.printf("<%s mdate=\"%s\" key=\"%s/%s%02d\">\n", tag, w.date(), short, nameOf(author), year%100)
		for range 1 + w.skewed(7) {
			w.printf("<author>%s</author>\n", personOf(author))
			author = w.skewed(12_000)
		}
		w.text("<title>")
		w.prose(4, 14)
		last := page + w.between(3, 25)
		w.printf(".</title>\n<pages>%d-%d</pages>\n<year>%d</year>\n<%s>%s</%[4]s>\n", page, last, year, within, personOf(venue))
		w.printf("<ee>https://doi.example/10.%d/%s.%d.%d</ee>\n</%s>\n", 1000+venue, short, year, w.IntN(1e6), tag)
		page = last + 1
	})
	w.text("</bibliography>\n")
}

func mapExtract(w *writer) {
	var (
		id, changeset, user int
		when                time.Time
		lat, lon            = 481_000_000, 115_000_000
		nodes               []int // the latest ones, for ways to refer to
	)
	open := func(tag string) {
		if id += 1 + w.skewed(4); when.IsZero() || w.chance(10) {
			id, changeset, user, when = id+w.IntN(1e6), w.IntN(1e8), w.skewed(300), w.moment()
		}
		when = when.Add(time.Duration(w.skewed(3)) * time.Second)
		w.printf(` <%s id="%d" version="%d" timestamp="%s" changeset="%d" uid="%d" user="%s"`,
			tag, id, 1+w.skewed(5), when.Format(time.RFC3339), changeset, 1000+user*user*37, nameOf(user))
	}
	tags := func() {
		w.printf("  <tag k=\"%s\" v=\"%s\"/>\n", w.pick("highway", "building", "amenity", "surface"), language().words[w.skewed(30)])
		if w.chance(40) {
			w.printf("  <tag k=\"name\" v=\"%s Street\"/>\n", nameOf(w.skewed(500)))
		}
	}
	w.text("<osm version=\"0.6\">\n")
	w.records(75, func(int) {
		open("node")
		nodes = append(nodes[max(len(nodes)-50_000, 0):], id)
		lat, lon = lat+w.between(-3000, 3000), lon+w.between(-3000, 3000)
		if w.printf(` lat="%d.%07d" lon="%d.%07d"`, lat/1e7, lat%1e7, lon/1e7, lon%1e7); w.chance(88) {
			w.text("/>\n")
			return
		}
		w.text(">\n")
		tags()
		w.text(" </node>\n")
	})
	w.records(100, func(int) {
		open("way")
		w.text(">\n")
		first := w.IntN(len(nodes))
		for _, node := range nodes[first:min(first+2+w.skewed(20), len(nodes))] {
			w.printf("  <nd ref=\"%d\"/>\n", node)
		}
		tags()
		w.text(" </way>\n")
	})
	w.text("</osm>\n")
}

func filing(w *writer) {
	w.text(`<xbrl xmlns="http://www.xbrl.org/2003/instance" xmlns:gaap="http://accounts.example/2024">` + "\n")
	contexts := w.records(20, func(i int) {
		w.printf(" <context id=\"c-%d\">\n  <entity>\n   <identifier scheme=\"http://register.example\">0000482913</identifier>\n"+
			"   <segment><gaap:member dimension=\"gaap:%sAxis\">gaap:%sMember</gaap:member></segment>\n  </entity>\n"+
			"  <period><startDate>%d-01-01</startDate><endDate>%[4]d-%s</endDate></period>\n </context>\n",
			i, nameOf(w.skewed(25)), nameOf(w.skewed(200)), 2024-w.skewed(4), w.pick("12-31", "09-30", "06-30", "03-31"))
	})
	facts := 0
	w.records(100, func(int) {
		n := w.skewed(600)
		concept, context := "gaap:"+nameOf(n%40)+nameOf(n%97)+nameOf(n), w.IntN(contexts)
		if w.chance(4) {
			w.printf(` <%sTextBlock contextRef="c-%d">`, concept, context)
			for range w.between(1, 12) {
				w.printf(`&lt;p style="margin-top:%dpt;font-size:10pt"&gt;`, 3*w.skewed(4))
				w.prose(20, 120)
				w.text(".&lt;/p&gt;")
			}
			w.printf("</%sTextBlock>\n", concept)
			return
		}
		for i := range w.between(2, 8) {
			facts++
			w.printf(" <%s contextRef=\"c-%d\" decimals=\"-3\" id=\"f-%d\" unitRef=\"usd\">%d000</%[1]s>\n",
				concept, (context+i)%contexts, facts, 1+w.skewed(1<<w.between(6, 22)))
		}
	})
	w.text("</xbrl>\n")
}

func treebank(w *writer) {
	w.text("<treebank>\n")
	w.records(100, func(i int) {
		w.printf("<sentence id=\"s%d\">\n", i+1)
		phrase(w, "S", 1)
		w.text("</sentence>\n")
	})
	w.text("</treebank>\n")
}

var grammar = map[string][]string{
	"S":    {"NP VP", "PP NP VP", "NP ADVP VP", "S CC S"},
	"NP":   {"DT NN", "NNP", "DT JJ NN", "NP PP", "PRP", "NP SBAR"},
	"VP":   {"VB NP", "VB PP", "VB NP PP", "MD VP", "VB SBAR", "VB"},
	"PP":   {"IN NP"},
	"SBAR": {"IN S"},
	"ADVP": {"RB"},
}

func phrase(w *writer, tag string, depth int) {
	indent := strings.Repeat(" ", depth)
	rules, ok := grammar[tag]
	if !ok {
		rank := w.rank()
		if !strings.Contains("NN NNP VB JJ RB", tag) {
			rank = rank%12 + 12*int(tag[0]-'A') // a closed class has few words
		}
		w.printf("%s<%s>%s</%[2]s>\n", indent, tag, language().words[rank])
		return
	}
	if depth > 12 {
		rules = rules[:1] // the first rules come to an end
	}
	w.text(indent + "<" + tag + ">\n")
	for child := range strings.FieldsSeq(w.pick(rules...)) {
		phrase(w, child, depth+1)
	}
	w.text(indent + "</" + tag + ">\n")
}
