package method

import "github.com/nighthaul/nighthaul/solvers/gvns"

func init() { rebalancers["gvns"] = gvns.Solve }
