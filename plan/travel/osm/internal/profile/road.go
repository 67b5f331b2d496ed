package profile

import (
	"cmp"
	"strings"

	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/extract"
)

// Rank orders roads by who gives way to whom.
type Rank uint8

// The ranks, lowest first.
const (
	Service Rank = iota + 1
	Local
	Tertiary
	Secondary
	Primary
	Motorway
)

// class is a value of the highway key. Speeds are in km/h: usual without a speed limit, and top with any.
type class struct {
	rank       Rank
	usual, top float64
}

var classes = map[string]class{
	"motorway": {Motorway, 90, 100}, "motorway_link": {Motorway, 45, 70},
	"trunk": {Primary, 70, 90}, "trunk_link": {Primary, 40, 60},
	"primary": {Primary, 50, 80}, "primary_link": {Primary, 30, 50},
	"secondary": {Secondary, 45, 70}, "secondary_link": {Secondary, 30, 50},
	"tertiary": {Tertiary, 38, 60}, "tertiary_link": {Tertiary, 25, 40},
	"unclassified": {Local, 28, 50}, "residential": {Local, 25, 35}, "road": {Local, 20, 35},
	"living_street": {Service, 10, 15}, "service": {Service, 15, 20}, "track": {Service, 10, 15},
	"pedestrian": {Service, 6, 10},
}

// RankOf returns the rank of a way, whoever may drive on it, or zero if it is no road.
func RankOf(tags extract.Tags) Rank {
	if tags.Get("area") == "yes" {
		return 0
	}
	return classes[tags.Get("highway")].rank
}

// surfaceSpeeds caps the speed on rough surfaces, in km/h.
var surfaceSpeeds = map[string]float64{
	"cobblestone": 25, "unhewn_cobblestone": 20, "sett": 30, "compacted": 45, "fine_gravel": 40, "gravel": 30,
	"unpaved": 30, "dirt": 20, "earth": 20, "ground": 20, "grass": 15, "sand": 15, "mud": 10,
}

const (
	// shareOfLimit is the share of a speed limit that a van averages between junctions.
	shareOfLimit = 0.85
	ferryKmh     = 15
	ferryWait    = 600 // seconds
)

// Road is a way that the vehicle may use. Pairs are indexed by direction: along the way, then against it.
type Road struct {
	// Kmh is zero in a direction that is closed.
	Kmh     [2]float32
	Penalty [2]float32
	// Seconds is added to the time of the whole way.
	Seconds float32
	Rank    Rank
	// Roundabout gives priority, and NoStopping marks a road that is unlikely to be the one at a place's door.
	Roundabout, NoStopping bool
}

var directions = [2]string{":forward", ":backward"}

// Road returns how the vehicle drives a way, and whether it may.
func (p Profile) Road(tags extract.Tags) (Road, bool) {
	highway, junction := tags.Get("highway"), tags.Get("junction")
	road := Road{Rank: RankOf(tags), Roundabout: junction == "roundabout" || junction == "circular"}
	route := tags.Get("route")
	ferry := route == "ferry" || route == "shuttle_train"
	if ferry && !p.ferries || !ferry && road.Rank == 0 || impassable(tags) {
		return road, false
	}
	road.NoStopping = ferry || road.Rank == Motorway || !atGroundLevel(tags)
	flows := p.flows(tags, road.Roundabout || highway == "motorway")
	for d, direction := range directions {
		a := cmp.Or(p.access(tags, direction), impliedAccess(tags, ferry))
		a = max(a, p.sizeAccess(tags, direction))
		if !flows[d] || a == closed {
			continue
		}
		road.Kmh[d], road.Penalty[d] = float32(p.speed(tags, direction)), a.penalty()
		if road.Rank == Service {
			road.Penalty[d] += servicePenalty
		}
		if ferry {
			road.Rank, road.Kmh[d], road.Seconds = Local, ferryKmh, ferryWait
			if crossing := parseDuration(tags.Get("duration")); crossing > 0 {
				const instant = 1e6
				road.Kmh[d], road.Seconds = instant, ferryWait+float32(crossing)
			}
		}
		road.NoStopping = road.NoStopping || a == private
	}
	return road, road.Kmh != [2]float32{}
}

func isSet(value string) bool { return value != "" && value != "no" }

func atGroundLevel(tags extract.Tags) bool {
	layer := tags.Get("layer")
	return !isSet(tags.Get("tunnel")) && !isSet(tags.Get("bridge")) && (layer == "" || layer == "0")
}

func impassable(tags extract.Tags) bool {
	switch tags.Get("smoothness") {
	case "impassable", "very_horrible", "horrible":
		return true
	}
	return tags.Get("impassable") == "yes" || tags.Get("status") == "impassable"
}

// impliedAccess is for a way with no access tag that covers the vehicle.
func impliedAccess(tags extract.Tags, ferry bool) access {
	switch highway := tags.Get("highway"); {
	case ferry && (tags.Get("foot") != "" || tags.Get("bicycle") != ""),
		highway == "pedestrian", tags.Get("service") == "emergency_access", tags.Get("hov") == "designated",
		highway == "track" && (tags.Get("tracktype") == "grade4" || tags.Get("tracktype") == "grade5"):
		return closed
	case highway == "track":
		return destination
	}
	return open
}

// flows returns the directions in which traffic may flow.
func (p Profile) flows(tags extract.Tags, impliesOneWay bool) [2]bool {
	value := tags.Get("oneway")
	for _, mode := range p.modes {
		if specific := tags.Get("oneway:" + mode); specific != "" {
			value = specific
			break
		}
	}
	switch value {
	case "yes", "true", "1":
		return [2]bool{true, false}
	case "-1", "reverse":
		return [2]bool{false, true}
	case "no", "false", "0", "alternating":
		return [2]bool{true, true}
	case "reversible": // by the time of day
		return [2]bool{}
	}
	return [2]bool{true, !impliesOneWay}
}

func (p Profile) speed(tags extract.Tags, direction string) float64 {
	c := classes[tags.Get("highway")]
	kmh := c.usual
	if limit := parseSpeed(directed(tags, "maxspeed", direction)); limit > 0 {
		kmh = min(shareOfLimit*limit, c.top)
	}
	if p.weight > heavyWeight {
		const heavyLimit = 95
		kmh = min(kmh, shareOfLimit*cmp.Or(parseSpeed(directed(tags, "maxspeed:hgv", direction)), heavyLimit))
	}
	return max(min(kmh, cmp.Or(surfaceSpeeds[tags.Get("surface")], kmh)), 1)
}

// Node is what a node does to a vehicle that passes it.
type Node struct {
	// Delay is in seconds, by direction.
	Delay   [2]float32
	Penalty float32
	Blocked bool
}

// openBarriers let a vehicle through unless an access tag says otherwise. Each has its delay in seconds.
var openBarriers = map[string]float32{
	"no": 0, "entrance": 0, "arch": 0, "height_restrictor": 0, "cattle_grid": 2, "kerb": 2, "sally_port": 0,
	"toll_booth": 15, "border_control": 60, "gate": 15, "lift_gate": 15, "swing_gate": 15, "sliding_gate": 15,
	"bump_gate": 15,
}

var controlDelays = map[string]float32{"traffic_signals": 10, "stop": 4, "give_way": 2, "mini_roundabout": 3}

// Node reads a node's tags. The zero Node has no effect.
func (p Profile) Node(tags extract.Tags) Node {
	var n Node
	delay := controlDelays[tags.Get("highway")]
	switch cmp.Or(tags.Get("traffic_signals:direction"), tags.Get("direction")) {
	case "forward":
		n.Delay[0] = delay
	case "backward":
		n.Delay[1] = delay
	default:
		n.Delay = [2]float32{delay, delay}
	}
	a := p.sizeAccess(tags, "")
	var both float32
	if isSet(tags.Get("traffic_calming")) {
		both = 2
	}
	if barrier := tags.Get("barrier"); barrier != "" {
		delay, passable := openBarriers[barrier]
		implied := open
		if !passable || barrier == "kerb" && tags.Get("kerb") == "raised" || tags.Get("locked") == "yes" {
			implied = closed
		}
		both, a = both+delay, max(a, cmp.Or(p.access(tags, ""), implied))
	} else if p.access(tags, "") == closed && !strings.Contains(tags.Get("highway"), "crossing") {
		a = closed // on a crossing, the tag is about the path that crosses
	}
	n.Delay[0], n.Delay[1] = n.Delay[0]+both, n.Delay[1]+both
	n.Penalty, n.Blocked = a.penalty(), a == closed
	return n
}

// JunctionDelay returns the seconds lost by a vehicle that comes on road to a junction without signals.
// arms counts the roads that meet there by their rank, its own among them.
func JunctionDelay(road Road, arms *[Motorway + 1]uint8) float32 {
	var streets, higher int
	for rank := min(Local, road.Rank); rank <= Motorway; rank++ {
		streets += int(arms[rank])
		if rank > road.Rank {
			higher += int(arms[rank])
		}
	}
	switch {
	case streets < 3, road.Rank == Motorway, road.Roundabout:
		return 0
	case higher > 0:
		return 6
	case arms[road.Rank] > 2:
		return 3
	}
	return 1
}
