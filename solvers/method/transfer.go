package method

import "github.com/nighthaul/nighthaul/solvers/transfer"

func init() {
	transferrers[Auto] = transfer.Solve
}
