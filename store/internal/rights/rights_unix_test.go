//go:build unix

package rights

import (
	"io/fs"
	"testing"
)

func TestModeForAnyGroup(t *testing.T) {
	for mode, want := range map[fs.FileMode]fs.FileMode{0o660: 0o600, 0o664: 0o644, 0o604: 0o600, 0o666: 0o666, 0o400: 0o400} {
		if got := forAnyGroup(mode); got != want {
			t.Errorf("%v becomes %v, want %v", mode, got, want)
		}
	}
}
