package rights

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

// Copy gives a new file the access list of another.
func Copy(to, from *os.File) error {
	descriptor, err := windows.GetSecurityInfo(windows.Handle(from.Fd()), windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION)
	if errors.Is(err, errors.ErrUnsupported) || err == nil && descriptor == nil {
		return nil // the file system has no lists
	} else if err != nil {
		return err
	}
	list, _, err := descriptor.DACL()
	if errors.Is(err, windows.ERROR_OBJECT_NOT_FOUND) {
		return nil
	} else if err != nil {
		return err
	}
	// Protected, so that the new file's directory adds nothing.
	const which = windows.DACL_SECURITY_INFORMATION | windows.PROTECTED_DACL_SECURITY_INFORMATION
	return windows.SetNamedSecurityInfo(to.Name(), windows.SE_FILE_OBJECT, which, nil, nil, list, nil)
}
