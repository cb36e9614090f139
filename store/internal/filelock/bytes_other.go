//go:build !linux && !windows

package filelock

import (
	"errors"
	"os"
)

// HasBytes is false: on macOS and the BSDs a byte lock would block the whole-file lock.
func HasBytes(*os.File) bool { return false }

// TryByte fails.
func TryByte(*os.File, int64, Mode) (bool, error) { return false, errors.ErrUnsupported }

// UnlockByte has nothing to give up.
func UnlockByte(*os.File, int64) {}

// Blocked is false, since nobody holds a byte.
func Blocked(*os.File, int64, int64, Mode) bool { return false }
