package instance

import (
	"fmt"

	"github.com/nighthaul/nighthaul/plan"
)

// readBRP reads the city instances of Dell'Amico, Hadjicostantinou, Iori and Novellani (2014).
func readBRP(t *text) *file {
	f := &file{round: "nearest", maxVisits: 1, commodity: true, takesBack: true}
	f.nodes = make([]node, t.whole("the number of nodes", 1, maxNodes))
	for i := range f.nodes {
		f.nodes[i].demand = t.demand()
	}
	if len(f.nodes) > 0 && f.nodes[0].demand != 0 {
		t.fail("the depot has a demand")
	}
	f.capacity = t.capacity()
	f.matrix = t.matrix(len(f.nodes))
	t.end()
	return f
}

// readSDVRP reads the split-delivery instances of the 12th DIMACS challenge.
func readSDVRP(t *text) *file {
	f := &file{round: "nearest", commodity: true}
	f.nodes = make([]node, 1+t.whole("the number of customers", 1, maxNodes))
	f.capacity = t.capacity()
	for i := 1; i < len(f.nodes); i++ {
		f.nodes[i].demand = -plan.Load(t.whole("a demand", 0, maxQuantity))
	}
	for i := range f.nodes {
		t.point(&f.nodes[i])
	}
	t.end()
	return f
}

// readPDPSL reads the split-load instances of Nowak et al. (2008) and Haddad et al. (2018).
func readPDPSL(t *text) *file {
	f := &file{round: "nearest", capacity: t.capacity(), maxLength: t.number("the longest route", 0, maxQuantity)}
	count := t.whole("the number of nodes", 2, maxNodes)
	if count%2 != 0 {
		t.fail("the number of pickups and deliveries is odd")
	}
	f.nodes = make([]node, 1+count)
	for i := range f.nodes {
		t.point(&f.nodes[i])
	}
	var again node
	t.point(&again)
	if again != f.nodes[0] {
		t.fail("the depot is not repeated after the last delivery")
	}
	pairs := count / 2
	for i := 1; i <= pairs; i++ {
		load := plan.Load(t.whole("a load", 1, maxQuantity))
		f.nodes[i].demand, f.nodes[pairs+i].demand = load, -load
		f.requests = append(f.requests, request{pickups: []int{i}, delivery: pairs + i})
	}
	for i := 1; i <= pairs; i++ {
		if load := t.demand(); max(load, -load) != f.nodes[i].demand {
			t.fail(fmt.Sprintf("load %d is %d at its pickup and %d at its delivery", i, f.nodes[i].demand, load))
		}
	}
	t.end()
	return f
}

// readTSPPD reads the one-vehicle instances of Dumitrescu et al. (2010).
func readTSPPD(t *text) *file {
	f := &file{round: "nearest", maxVisits: 1, vehicles: 1}
	f.nodes = make([]node, t.whole("the number of nodes", 1, maxNodes))
	for i := range f.nodes {
		t.whole("a node number", i+1, i+1)
		t.point(&f.nodes[i])
		if i == 0 {
			continue
		}
		f.nodes[i].demand = plan.Load(1 - 2*t.whole("a node type", 0, 1))
		if sibling := t.whole("a sibling", 2, len(f.nodes)); f.nodes[i].demand > 0 {
			f.requests = append(f.requests, request{pickups: []int{i}, delivery: sibling - 1})
		}
	}
	if t.more() {
		t.whole("the end mark", -999, -999)
	}
	t.end()
	f.checkRequests(t)
	return f
}

// readLiLim reads the pickup-and-delivery instances of Li and Lim (2003).
func readLiLim(t *text) *file {
	f := timedHead(t)
	t.number("the speed", 0, maxQuantity)
	f.fewestVehicles = true
	for t.more() {
		i := f.timedNode(t)
		t.whole("a pickup's number", 0, maxNodes)
		if delivery := t.whole("a delivery's number", 0, maxNodes); delivery > 0 {
			f.requests = append(f.requests, request{pickups: []int{i}, delivery: delivery})
		}
	}
	f.checkRequests(t)
	return f
}

// readMPDPTW reads the multi-pickup instances of Naccache, Côté and Coelho (2018).
func readMPDPTW(t *text) *file {
	f := timedHead(t)
	indexOf := map[int]int{}
	for t.more() {
		i := f.timedNode(t)
		kind, id := t.whole("a node type", -1, 1), t.whole("a request number", -1, maxQuantity)
		if i == 0 {
			continue
		}
		if _, seen := indexOf[id]; !seen {
			indexOf[id] = len(f.requests)
			f.requests = append(f.requests, request{})
		}
		if r := &f.requests[indexOf[id]]; kind == 0 {
			r.pickups = append(r.pickups, i)
		} else {
			r.delivery = i
		}
	}
	f.checkRequests(t)
	return f
}

func timedHead(t *text) *file {
	return &file{
		round:     "none",
		maxVisits: 1,
		timed:     true,
		vehicles:  t.whole("the number of vehicles", 1, maxQuantity),
		capacity:  t.capacity(),
	}
}

// timedNode reads "id x y demand early late service", and returns the node's position in the file.
func (f *file) timedNode(t *text) int {
	var n node
	t.whole("a node number", 0, maxNodes)
	t.point(&n)
	n.demand = t.demand()
	n.early, n.late = t.number("an earliest time", 0, maxQuantity), t.number("a latest time", 0, maxQuantity)
	n.service = t.number("a service time", 0, maxCoordinate)
	if len(f.nodes) == maxNodes {
		t.fail(fmt.Sprintf("there are more than %d nodes", maxNodes))
	}
	f.nodes = append(f.nodes, n)
	return len(f.nodes) - 1
}

// checkRequests fails unless each node but the depot is in one request, whose loads balance.
func (f *file) checkRequests(t *text) {
	if len(f.nodes) == 0 {
		t.fail("there is no depot")
	}
	if t.err != nil {
		return
	}
	uses := make([]int, len(f.nodes))
	for _, r := range f.requests {
		if len(r.pickups) == 0 || r.delivery < 1 || r.delivery >= len(f.nodes) {
			t.fail("a request lacks its pickup or its delivery")
			return
		}
		sum := f.nodes[r.delivery].demand
		uses[r.delivery]++
		for _, pickup := range r.pickups {
			if f.nodes[pickup].demand < 0 {
				t.fail(fmt.Sprintf("pickup %d has a negative demand", pickup))
			}
			sum += f.nodes[pickup].demand
			uses[pickup]++
		}
		if sum != 0 {
			t.fail(fmt.Sprintf("node %d does not receive what its pickups load", r.delivery))
		}
	}
	for i, count := range uses {
		if count != min(i, 1) {
			t.fail(fmt.Sprintf("node %d is in %d requests", i, count))
		}
	}
}
