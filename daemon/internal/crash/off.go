//go:build !crashpoints

// Package crash marks the steps between which the program must survive being
// killed. Tests build with the tag crashpoints to kill it at each of them.
package crash

// Point marks a step. In a normal build it does nothing.
func Point(string) {}
