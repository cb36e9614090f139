package pinned

import (
	"os"
	"strings"
	"testing"
)

func TestVersionsAreThoseOfTheModule(t *testing.T) {
	module, err := os.ReadFile("../../go.mod")
	if err != nil {
		t.Fatal(err)
	}
	for _, version := range []string{kanzi, text} {
		if !strings.Contains(string(module), "\t"+version+"\n") {
			t.Errorf("go.mod does not have %s; once the known answers of codec and xmltext pass, name the new version here", version)
		}
	}
}
