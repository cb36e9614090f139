package xmltext

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
)

func TestEncoderTablesAreAsKnown(t *testing.T) {
	for _, entry := range strings.Fields(knownTables) {
		label, _, _ := strings.Cut(entry, "=")
		enc, name, err := lookupEncoding(label)
		if err != nil {
			t.Fatal(err)
		}
		if got := fingerprint(enc, name); got != entry {
			t.Errorf("got %s, want %s", got, entry)
		}
	}
}

func TestOtherTablesAreRefused(t *testing.T) {
	defer checkedTables.Clear()
	checkedTables.Clear()
	if err := checkTables(charmap.ISO8859_2, "ISO-8859-2"); err != nil {
		t.Error(err)
	}
	if err := checkTables(charmap.ISO8859_2, "ISO-8859-3"); err == nil {
		t.Error("another table passed")
	}
}
