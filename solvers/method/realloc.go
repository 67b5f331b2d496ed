package method

import (
	"github.com/nighthaul/nighthaul/solvers/rmpd"
	"github.com/nighthaul/nighthaul/solvers/serr"
)

func init() {
	transferrers["serr"] = serr.Solve
	transferrers["rmpd"] = rmpd.Solve
	transferrers["rmpd-simple"] = rmpd.SolveSimple
}
