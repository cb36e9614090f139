package query

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const shop = `<shop>
<item id="1"><name>a</name><price>3</price><tag>x</tag><tag>y</tag><note>so <b>good</b></note></item>
<item id="2"><name>b</name><price>5</price></item>
<clerk><name>c</name></clerk>
</shop>`

func TestTouchesIsTight(t *testing.T) {
	s := newSource(t, 1, shop).summary
	for _, row := range []struct {
		expr   string
		output bool
		want   string
	}{
		{"count(//tag)", true, ""},
		{"count(//*[local-name() = 'name'])", true, ""},
		{"//tag", false, ""},
		{"sum(//price)", true, "item/price/text():scan"},
		{"//item[@id = $id]/name", false, "item/@id:lookup"},
		{"//item[@id = '2']/name", true, "item/@id:lookup item/name/text():fetch item/name:fetch"},
		{"//item[price > 4 and name = 'b']/@id", true, "item/@id:fetch item/name/text():lookup item/price/text():fetch"},
		{"//item[tag = 'x']/@id", false, "item/tag/text():lookup item:scan"},
		{"//item[2]/tag", false, "item:fetch"},
		{"//*[contains(@id, '1')]/price", false, "item/@id:scan"},
		{"//item[count(tag) > 1]", false, "item:scan"},
		{"//name", false, ":scan"},
		{"//note[. = 'so good']", false, "item/note/b/text():scan item/note/text():scan item/note:scan"},
	} {
		var got []string
		for _, touch := range mustCompile(t, row.expr, Options{LooseVariables: true}).Touches(s, row.output) {
			name := strings.TrimPrefix(strings.TrimPrefix(s.Name(touch.Path), "/shop"), "/")
			got = append(got, name+[]string{":scan", ":lookup", ":fetch"}[touch.Access])
		}
		if slices.Sort(got); strings.Join(got, " ") != row.want {
			t.Errorf("%s\n got %s\nwant %s", row.expr, strings.Join(got, " "), row.want)
		}
	}
}

func TestLooseVariablesDoNotRun(t *testing.T) {
	src := newSource(t, 1, shop)
	if _, err := mustCompile(t, "//*[. = $x]", Options{LooseVariables: true}).Run(t.Context(), src, src.all(), 0); err == nil {
		t.Error("a query ran with an unbound variable")
	}
}

func TestSteps(t *testing.T) {
	s := newSource(t, 1, shop).summary
	var got []string
	for _, step := range mustCompile(t, "//*[@id = 1]/name | //name/none", Options{}).Steps(s) {
		line := step.Text + " →"
		for _, p := range step.Paths {
			line += " " + s.Name(p)
		}
		got = append(got, line)
	}
	want := []string{
		"//*[@id = 1] → /shop/item", "@id → /shop/item/@id", "name → /shop/item/name",
		"//name → /shop/item/name /shop/clerk/name", "none →",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestCanMatch(t *testing.T) {
	s := newSource(t, 1, shop).summary
	for expr, want := range map[string]bool{
		"//item[name = 'z']": true, "1 + 1": true, "count(//none | //tag)": true, "//item[not(none)]": true,
		"//none": false, "count(/item)": false, "//item[none = 1]": false, "(//item)[1]/none": false,
	} {
		if got := mustCompile(t, expr, Options{}).CanMatch(s); got != want {
			t.Errorf("%s: got %v", expr, got)
		}
	}
}

func TestHint(t *testing.T) {
	s := newSource(t, 1, `<feed xmlns="urn:f" xmlns:m="urn:m"><entry label="1"><title/><m:clip/>
		<x xmlns="urn:x"><title/></x></entry></feed>`).summary
	const inNamespace = "%s is in a namespace, and a name without a prefix is in none; try %s"
	for _, row := range [][2]string{
		{"/feed/entry[title]/@label", fmt.Sprintf(inNamespace, "feed", "/_:feed/_:entry[_:title]/@label")},
		{"count(//title)", fmt.Sprintf(inNamespace, "title", "count(//*:title)")},
		{"//clip", fmt.Sprintf(inNamespace, "clip", "//m:clip")},
		{"//m:entry", "entry is not in the namespace of m; try //_:entry"},
		{"//_:entyr/@lable", "nothing there is named _:entyr; did you mean //_:entry/@label"},
		{"//_:Entry", "nothing there is named _:Entry; did you mean //_:entry"},
		{"//_:entry/_:label", "nothing there is named _:label; did you mean //_:entry/@label"},
		{"//_:entry[@clip]", "nothing there is named clip; did you mean //_:entry[m:clip]"},
		{"/entry[1]", "nothing there is named entry; did you mean //_:entry[1]"},
		{"m:clip", "nothing there is named m:clip; did you mean //m:clip"},
		{"/*[m:clip]/@label", "nothing there is named m:clip; did you mean /*[.//m:clip]//@label"},
		{"//*[@label=b1 or @label = b2]", `nothing there is named b1; did you mean //*[@label="b1" or @label = "b2"]`},
		{"//*[@label = b1/b2]", ""},
		{"//_:entry[@label = 2]", ""},
		{"//entry/unheard-of", ""},
	} {
		if got := mustCompile(t, row[0], Options{}).Hint(s); got != row[1] {
			t.Errorf("%s\n got %s\nwant %s", row[0], got, row[1])
		}
	}
}

func TestShortCutsReadNothingUnforeseen(t *testing.T) {
	for _, row := range [][2]string{
		{"//b[string(.//@*) = 'x' or position() = 2]", `<r><b k="x"><c k="y"/></b></r>`},
		{"//*[name() = 'b']/c", `<r><b><c/><c/></b><b/><b><c/></b></r>`},
	} {
		src, p := newSource(t, 1, row[1]), mustCompile(t, row[0], Options{})
		p.small = 1
		if len(nodesOf(mustRun(t, p, src, src.all(), 1))) != 1 {
			t.Errorf("%s selects nothing", row[0])
		}
		for _, touch := range p.Touches(src.summary, false) {
			src.read[touch.Path] = false
		}
		if unnamed := slices.Index(src.read, true); unnamed >= 0 {
			t.Errorf("%s read path %d, which Touches does not name", row[0], unnamed)
		}
	}
}
