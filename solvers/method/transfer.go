package method

import (
	"github.com/nighthaul/nighthaul/solvers/alns"
	"github.com/nighthaul/nighthaul/solvers/ils"
	"github.com/nighthaul/nighthaul/solvers/transfer"
)

func init() {
	transferrers[Auto] = transfer.Solve
	transferrers["alns"] = alns.Solve
	transferrers["ils"] = ils.Solve
}
