package circuit

import (
	"math"
	"slices"
)

// moveRule settles, for one visit, the choice between moving nothing and moving at least the node's least.
type moveRule int

const (
	unsettled moveRule = iota
	movesNothing
	movesEnough
)

func ruleOf(rules []moveRule, visit int) moveRule {
	if rules == nil {
		return unsettled
	}
	return rules[visit]
}

// withLeastMoves returns what each visit moves in a flow that keeps every least move, or nil if there is no such flow.
// nodeOf gives each visit's node. Where a flow moves too little at a visit, it tries both rules for that visit.
func (r *tourFinder) withLeastMoves(nodeOf []int, rules []moveRule, flow func([]moveRule) []float64) []float64 {
	moved := flow(rules)
	for visit, amount := range moved {
		if least := r.nodes[nodeOf[visit]].least; least <= 1 || amount == 0 || amount >= float64(least) {
			continue
		}
		rules = append(slices.Clone(rules), make([]moveRule, len(moved)-len(rules))...)
		for _, rule := range []moveRule{movesEnough, movesNothing} {
			rules[visit] = rule
			if r.ctx.Err() != nil {
				break
			}
			if moved := r.withLeastMoves(nodeOf, rules, flow); moved != nil {
				return moved
			}
		}
		return nil
	}
	return moved
}

// service is the arc over which a visit moves bikes, beyond those that its rule forces.
type service struct {
	arc             int
	forward, forced float64
}

// serve joins a node's stock to a visit, with quantities counted scale times. The source offers what is forced.
func (n *network) serve(stock, visit int, at node, park bool, rule moveRule, scale float64) service {
	moves := rule != movesNothing
	s := service{forward: allowed(moves && (park || at.demand > 0))}
	s.arc = n.link(stock, visit, s.forward, allowed(moves && (park || at.demand < 0)))
	if rule == movesEnough {
		s.forced = scale * float64(at.least)
		loaded := math.Copysign(s.forced, float64(at.demand))
		n.supply(visit, loaded)
		n.supply(stock, -loaded)
	}
	return s
}

func (n *network) moved(s service) float64 {
	return s.forced + math.Abs(s.forward-n.arcs[s.arc].residual)
}
