package planning

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/codec/xmltext"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// layOut adds a segment with so many late elements, and returns the group of their IDs.
func layOut(t *testing.T, pl *Placer, b *structure.Builder, late int) volume.Group {
	t.Helper()
	var text strings.Builder
	text.WriteString("<site><early>text</early>")
	for i := range late {
		fmt.Fprintf(&text, `<late id="%x"/>`, sha256.Sum256(fmt.Append(nil, i)))
	}
	var scanner xmltext.Scanner
	scanner.Reset(strings.NewReader(text.String()+"</site>"), xmltext.Options{})
	if err := b.AddDocument(&scanner); err != nil {
		t.Fatal(err)
	}
	containers := b.Cut()
	groups, err := pl.Layout(b.Summary(), containers)
	if err != nil {
		t.Fatal(err)
	}
	placed := 0
	var ids volume.Group
	for _, g := range groups {
		placed += len(g.Paths)
		if slices.ContainsFunc(g.Paths, func(p structure.PathID) bool { return b.Summary().Name(p) == "/site/late/@id" }) {
			ids = g
		}
	}
	if filled := slices.DeleteFunc(containers, func(l *column.List) bool { return l == nil }); placed != len(filled) {
		t.Fatalf("placed %d of %d containers", placed, len(filled))
	}
	return ids
}

func TestAContainerThatOutgrowsItsPlaceIsPlannedAgain(t *testing.T) {
	m := manifest.New()
	pl, b := &Placer{Context: t.Context(), Manifest: m, Afresh: func() bool { return true }}, structure.NewBuilder()
	layOut(t, pl, b, 0)
	first := layOut(t, pl, b, 3)
	if first.ID != m.Plan.Spare {
		t.Errorf("a few new values went to %+v, not to the spare subset", first.Subset)
	}
	if again := layOut(t, pl, b, 300); again.ID != first.ID {
		t.Errorf("a few more went to %+v", again.Subset)
	}
	grown := layOut(t, pl, b, 20_000)
	if grown.ID == first.ID {
		t.Errorf("many went to %+v", grown.Subset)
	}
	if again := layOut(t, pl, b, 25_000); again.ID != grown.ID {
		t.Errorf("as many again went to %+v, not to %+v", again.Subset, grown.Subset)
	}
}
