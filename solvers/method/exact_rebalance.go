package method

import "github.com/nighthaul/nighthaul/solvers/internal/circuit"

func init() { rebalancers["exact"] = circuit.Solve }
