package shell

import (
	"strings"
	"testing"

	"github.com/xcask/xcask/store"
)

func TestCompletePath(t *testing.T) {
	element := func(path, namespace string) store.Path {
		return store.Path{Path: path, Kind: store.KindElement, Namespace: namespace}
	}
	paths := Spell([]store.Path{
		element("/shop", ""), element("/shop/book", ""), {Path: "/shop/book/@id", Kind: store.KindAttribute},
		element("/shop/book/title", ""), element("/shop/book/m:clip", "m"), element("/shop/box", ""),
		element("/feed", "f"), element("/feed/entry", "f"), element("/feed/entry/div", "h"),
	})
	for head, want := range map[string]string{
		"":                               "|_:feed shop",
		"/shop/bo":                       "/shop/|book box",
		"//ti":                           "//|title",
		"count(//book/":                  "count(//book/|@id m:clip title",
		"/*/book[@id = 'a/[' and t":      "/*/book[@id = 'a/[' and |title",
		"//book[title = /shop/box][1]/@": "//book[title = /shop/box][1]/|@id",
		"/shop[book[contains(./t":        "/shop[book[contains(./|title",
		"//book[title = 't":              "//book[title = 't|",
		"/shop/box/":                     "/shop/box/|",
		"/_:feed/en":                     "/_:feed/|_:entry",
		"//*:entry/":                     "//*:entry/|*:div",
	} {
		kept, steps := CompletePath(paths, head)
		if got := kept + "|" + strings.Join(steps, " "); got != want {
			t.Errorf("%s: got %s, want %s", head, got, want)
		}
	}
}
