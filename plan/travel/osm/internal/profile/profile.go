// Package profile says what OpenStreetMap's tags mean for a van: where it may drive, and how fast.
// docs/maps.md lists the rules.
package profile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/extract"
)

// The size of a vehicle that gives none, and the weight above which it is a heavy goods vehicle.
const (
	defaultHeight = 2.0
	defaultWeight = 2.0
	heavyWeight   = 3.5
)

// Penalties, in seconds, for entering a road that is not meant for through traffic.
// They steer the choice of route, and are not part of its time.
const (
	servicePenalty     = 20
	destinationPenalty = 600
	privatePenalty     = 1800
)

// Profile holds the rules for one vehicle.
type Profile struct {
	height, weight float64
	ferries        bool
	// modes are the access keys that cover the vehicle, the most specific first.
	modes []string
}

// New returns the profile of a vehicle of so many metres and tonnes. Zero stands for a small van.
func New(height, weight float64, ferries bool) Profile {
	p := Profile{height: cmp.Or(height, defaultHeight), weight: cmp.Or(weight, defaultWeight), ferries: ferries}
	p.modes = []string{"goods", "motorcar", "motor_vehicle", "vehicle", "access"}
	if p.weight > heavyWeight {
		p.modes = slices.Insert(p.modes, 0, "hgv")
	}
	return p
}

// access is how freely a road may be used. Greater is stricter.
type access int

const (
	untagged access = iota
	open
	destination
	private
	closed
)

func (a access) penalty() float32 {
	switch a {
	case destination:
		return destinationPenalty
	case private:
		return privatePenalty
	}
	return 0
}

var accessValues = map[string]access{
	"yes": open, "permissive": open, "designated": open, "official": open,
	"destination": destination, "delivery": destination, "customers": destination, "discouraged": destination,
	"private": private, "permit": private, "residents": private,
	"no": closed, "agricultural": closed, "forestry": closed, "emergency": closed, "military": closed,
	"psv": closed, "bus": closed, "taxi": closed, "restricted": closed,
}

// parseAccess returns the freest of a list of values.
func parseAccess(list string) access {
	best := untagged
	for value := range strings.SplitSeq(list, ";") {
		if a := accessValues[strings.TrimSpace(value)]; a != untagged && (best == untagged || a < best) {
			best = a
		}
	}
	return best
}

// directed returns the value of key:direction, or else of key.
func directed(tags extract.Tags, key, direction string) string {
	value := ""
	for _, t := range tags {
		if rest, ok := strings.CutPrefix(t.Key, key); ok && rest == "" {
			value = t.Value
		} else if ok && rest == direction {
			return t.Value
		}
	}
	return value
}

// access reads the most specific key that has a known value. direction is ":forward", ":backward" or "".
func (p Profile) access(tags extract.Tags, direction string) access {
	for _, mode := range p.modes {
		if a := parseAccess(directed(tags, mode, direction)); a != untagged {
			return a
		}
	}
	return untagged
}

// sizeAccess returns what the limits on height and weight allow, or untagged if the vehicle is within them.
func (p Profile) sizeAccess(tags extract.Tags, direction string) access {
	for _, key := range []string{"maxheight", "maxheight:physical"} {
		if limit := parseHeight(directed(tags, key, direction)); limit > 0 && p.height > limit {
			return closed
		}
	}
	result := untagged
	for _, key := range []string{"maxweight", "maxweightrating", "maxweight:hgv", "maxweightrating:hgv"} {
		if limit := parseWeight(directed(tags, key, direction)); limit == 0 || p.weight <= limit {
			continue
		}
		exception := tags.Get(key + ":conditional")
		if !strings.HasPrefix(exception, "no") ||
			!strings.Contains(exception, "destination") && !strings.Contains(exception, "delivery") {
			return closed
		}
		result = destination
	}
	return result
}

// Restriction reports whether a relation is a turn restriction that binds the
// vehicle, and whether it names the only way to go rather than a forbidden one.
func (p Profile) Restriction(tags extract.Tags) (binds, only bool) {
	mode, isRestriction := strings.CutPrefix(tags.Get("type"), "restriction")
	if !isRestriction || mode != "" && !slices.Contains(p.modes, mode[1:]) {
		return false, false
	}
	for excepted := range strings.SplitSeq(tags.Get("except"), ";") {
		excepted = strings.TrimSpace(excepted)
		heavy := p.weight > heavyWeight
		if slices.Contains(p.modes, excepted) && (!heavy || excepted != "motorcar" && excepted != "goods") {
			return false, false
		}
	}
	value := tags.Get("restriction")
	for _, mode := range slices.Backward(p.modes) {
		value = cmp.Or(tags.Get("restriction:"+mode), value)
	}
	only = strings.HasPrefix(value, "only_")
	return (only || strings.HasPrefix(value, "no_")) && !strings.HasSuffix(value, "_on_red"), only
}
