package rebalance

// stop is a visit in its route. The first and last stops of a route are its
// depots, except that a circuit opens with a visit and ends with a bare return to it.
type stop struct {
	site int32
	id   int32 // its entry in the visitIndex; none at either end of a route, or until a move is kept
	// change is the sound bikes loaded here, and load those on board on leaving.
	change, load int32
	// broken is the broken bikes loaded here, and brokenLoad those on board on leaving.
	broken, brokenLoad int32
	leg                int64 // the drive to here
}

// arrivalLoad is the sound bikes on board on arriving.
func (st *stop) arrivalLoad() int32 { return st.load - st.change }

// passes reports whether the van holds load bikes at some moment strictly inside the stop.
func (st *stop) passes(load int32) bool {
	return int64(load-st.load)*int64(load-st.arrivalLoad()) < 0
}

// route is one van's stops. Its loads and windows are always valid, but it may run over its limits.
type route struct {
	stops  []stop
	timing timing
	// surcharge is the share by which this route's overtime costs more than that of others.
	surcharge float64
	// changed is set if it differs from the best plan's route.
	changed bool
}

func (r *route) idle() bool { return len(r.stops) == 2 }

// last is the position of the route's closing stop.
func (r *route) last() int32 { return int32(len(r.stops) - 1) }

// score is what a plan achieves, most important term first.
type score struct{ undone, time int64 }

// beats reports whether a is the better score.
func (m *model) beats(a, b score) bool {
	if m.TimeCost > 0 {
		if gain := float64(b.undone-a.undone) + m.TimeCost*float64(b.time-a.time); gain != 0 {
			return gain > 0
		}
		return a.time < b.time
	}
	return a.undone < b.undone || a.undone == b.undone && a.time < b.time
}

// solution is a copy of every route's stops, by van.
type solution struct {
	routes [][]stop
	score  score
}

// visit says where a stop is.
type visit struct {
	route, position int32
	next            int32 // the id of another visit to the same station, or none
	slot            int32 // its place in visitIndex.used
}

// visitIndex finds the visits to a station, and a random visit, in constant time.
// The visits to one station form a linked list, which starts at site.firstVisit.
type visitIndex struct {
	byID []visit
	// used and free list the ids that are in use and not.
	used, free []int32
}

func (x *visitIndex) count() int { return len(x.used) }

func (x *visitIndex) clear() { x.byID, x.used, x.free = x.byID[:0], x.used[:0], x.free[:0] }

// add records a visit to the site, and returns its id.
func (x *visitIndex) add(at *site, route, position int32) (id int32) {
	if n := len(x.free); n > 0 {
		id, x.free = x.free[n-1], x.free[:n-1]
	} else {
		id, x.byID = int32(len(x.byID)), append(x.byID, visit{})
	}
	x.byID[id] = visit{route: route, position: position, next: at.firstVisit, slot: int32(len(x.used))}
	at.firstVisit, x.used = id, append(x.used, id)
	return id
}

// remove undoes add.
func (x *visitIndex) remove(at *site, id int32) {
	v := x.byID[id]
	link := &at.firstVisit
	for *link != id {
		link = &x.byID[*link].next
	}
	*link = v.next
	moved := x.used[len(x.used)-1]
	x.used[v.slot], x.byID[moved].slot = moved, v.slot
	x.used, x.free = x.used[:len(x.used)-1], append(x.free, id)
}
