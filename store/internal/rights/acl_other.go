//go:build unix && !linux

package rights

import "os"

// The access lists of other systems are out of reach without cgo.

func accessList(*os.File) ([]byte, error)  { return nil, nil }
func setAccessList(*os.File, []byte) error { return nil }
