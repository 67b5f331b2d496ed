//go:build crashpoints

package crash

import "os"

// Point kills the process if NIGHTHAUL_CRASH_AT names this step.
func Point(step string) {
	if os.Getenv("NIGHTHAUL_CRASH_AT") != step {
		return
	}
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Kill() == nil {
		select {}
	}
}
