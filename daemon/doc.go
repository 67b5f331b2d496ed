// Package daemon runs nighthaul's jobs: Run on a schedule, a Client on a user's command, and Files with no config.
//
// One process at a time holds the state. A Client sends its commands to
// that process, or holds the state itself for the length of one command.
//
// This package is the released API and the wiring. The work is done by the packages
// under internal, which docs/architecture.md maps; start at internal/pipeline.
package daemon
