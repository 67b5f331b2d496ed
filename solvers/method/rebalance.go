package method

import "github.com/nighthaul/nighthaul/solvers/rebalance"

func init() { rebalancers[Auto] = rebalance.Solve }
