package split

import (
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/price"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// maxRounds is the width of a set of rounds, and so limits the items too.
const maxRounds = 64

// item is a line to be moved in pieces. One that travels whole is a single piece.
type item struct {
	request, line    int
	pickup, delivery relax.Task
	pieces           plan.Load
	// piece is the size of one, which holds units of the line.
	piece plan.Size
	units plan.Load
	// rounds numbers the item's first, second and later round in any route.
	rounds []int
}

// cargo is what there is to move. A round is one pickup of an item with the
// delivery that follows it. Some best plan never has two rounds of one item on
// board at once (Şahin et al. 2013), since the earlier pickup could be dropped.
type cargo struct {
	*relax.Model
	items []item
	// itemOf gives the item of each round.
	itemOf []int
	// arcs, if not nil, are the only ones that an outline may use.
	arcs price.Arcs
}

func cargoOf(m *relax.Model) *cargo {
	c := &cargo{Model: m}
	for request, r := range m.Requests {
		for index, line := range r.Lines {
			it := item{
				request: request, line: index, pickup: m.Task(line.From, line.Window), delivery: m.Task(r.To, r.Window),
				pieces: line.Quantity, piece: line.Unit, units: 1,
			}
			if !r.Split {
				it.pieces, it.piece, it.units = 1, line.Unit.Times(line.Quantity), line.Quantity
			}
			c.items = append(c.items, it)
		}
	}
	return c
}

func (it *item) size() plan.Size { return it.piece.Times(it.pieces) }

// nextRound returns the item's first round that is not among those begun, or false if there are no numbers left.
func (c *cargo) nextRound(index int, begun uint64) (int, bool) {
	it := &c.items[index]
	for _, round := range it.rounds {
		if begun>>round&1 == 0 {
			return round, true
		}
	}
	round := len(c.itemOf)
	it.rounds, c.itemOf = append(it.rounds, round), append(c.itemOf, index)
	return round, round < maxRounds
}

// loads returns the least and the most that the rounds can have on board together.
func (c *cargo) loads(rounds uint64) (least, most plan.Size) {
	for round := range relax.Members(rounds) {
		it := &c.items[c.itemOf[round]]
		least, most = least.Plus(it.piece), most.Plus(it.size())
	}
	return least, most
}

// overlap is a list of the sets of rounds that share a vehicle at some moment and
// do not fit in it in full, latest first. It is all that limits a route's quantities.
type overlap struct {
	rounds  uint64
	earlier *overlap
}

// with returns the list with one more set, which replaces the latest if it contains that.
func (c *overlap) with(rounds uint64) *overlap {
	if c != nil && c.rounds&^rounds == 0 {
		c = c.earlier
	}
	return &overlap{rounds: rounds, earlier: c}
}

// looser reports whether all quantities that the other list admits pass this one too.
func (c *overlap) looser(other *overlap) bool {
	for ; c != nil; c = c.earlier {
		within := other
		for within != nil && c.rounds&^within.rounds != 0 {
			within = within.earlier
		}
		if within == nil {
			return false
		}
	}
	return true
}

// guaranteedPieces returns the pieces that an item's finished rounds have room for,
// whatever else is on board: in all, and in the round with fewest.
func (c *cargo) guaranteedPieces(
	it *item, begun uint64, overlaps *overlap, capacity plan.Size,
) (sum, fewest plan.Load) {
	fewest = it.pieces
	for _, round := range it.rounds {
		if begun>>round&1 == 0 {
			break
		}
		pieces := it.pieces
		for at := overlaps; at != nil; at = at.earlier {
			if at.rounds>>round&1 != 0 {
				_, others := c.loads(at.rounds &^ (1 << round))
				pieces = max(relax.Units(it.piece, capacity.Plus(others.Times(-1)), pieces), 1)
			}
		}
		sum, fewest = sum+pieces, min(fewest, pieces)
	}
	return sum, fewest
}
