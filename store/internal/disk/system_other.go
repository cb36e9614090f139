//go:build !unix

package disk

import (
	"io/fs"
	"os"
)

// keepOwner has nothing to do where a new file takes its rights from the directory.
func keepOwner(*os.File, fs.FileInfo) {}

// syncDir has nothing to do where directories cannot be synced.
func syncDir(string) error { return nil }
