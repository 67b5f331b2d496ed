package inbox

import (
	"errors"

	"golang.org/x/sys/unix"
)

// beingWritten reports whether some program is known to have the file open for
// writing. The kernel refuses a read lease on such a file. It tells only the
// file's owner and root, and on a share the refusal means nothing.
func beingWritten(path string) bool {
	file, err := Open(path)
	if err != nil {
		return false
	}
	defer file.Close() // ends the lease
	if _, err := unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_RDLCK); !errors.Is(err, unix.EAGAIN) {
		return false
	}
	var system unix.Statfs_t
	if unix.Fstatfs(int(file.Fd()), &system) != nil {
		return false
	}
	switch uint32(system.Type) {
	case unix.NFS_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC:
		return false
	}
	return true
}
