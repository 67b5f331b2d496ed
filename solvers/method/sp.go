package method

import "github.com/nighthaul/nighthaul/solvers/sp"

func init() { transferrers["sp"] = sp.Solve }
