package statedir

import (
	"os"
	"os/user"
	"strconv"
	"syscall"
)

// ActAsOwner makes a root process act as the user who owns dir, until it calls
// undo. Otherwise `sudo nighthaul plan` would leave files in the state, inbox
// and outbox that the daemon cannot change. For anyone else it does nothing.
func ActAsOwner(dir string) (undo func()) {
	var stat syscall.Stat_t
	if os.Geteuid() != 0 || syscall.Stat(dir, &stat) != nil || stat.Uid == 0 {
		return func() {}
	}
	uid, gid := int(stat.Uid), int(stat.Gid)
	realUID, realGID, effectiveGID := os.Getuid(), os.Getgid(), os.Getegid()
	groups, _ := os.Getgroups()
	// Root stays as the saved id, which a hook's program does not inherit.
	undo = func() {
		_ = syscall.Setresuid(realUID, 0, 0)
		_ = syscall.Setresgid(realGID, effectiveGID, effectiveGID)
		_ = syscall.Setgroups(groups)
	}
	if syscall.Setgroups(groupsOf(uid)) != nil || syscall.Setresgid(gid, gid, -1) != nil ||
		syscall.Setresuid(uid, uid, 0) != nil || syscall.Stat(dir, &stat) != nil {
		undo() // a container forbids it, or the owner cannot reach the folder
	}
	return undo
}

func groupsOf(uid int) []int {
	account, err := user.LookupId(strconv.Itoa(uid))
	if err != nil {
		return nil
	}
	names, _ := account.GroupIds()
	var groups []int
	for _, name := range names {
		if id, err := strconv.Atoi(name); err == nil {
			groups = append(groups, id)
		}
	}
	return groups
}
