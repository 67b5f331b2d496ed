package roads

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
)

const (
	// defaultDepotID is the ID of a depot that has no site.
	defaultDepotID = "depot"
	// samePlaceMetres is the metres within which a depot and a site are one place.
	samePlaceMetres = 50
)

// depotUse is one vehicle block's start or end.
type depotUse struct {
	configs.Depot
	// block is the name of the vehicles that start here, or "" where they only end.
	block string
}

// depotsAt returns the depots of the job that the place stands for.
func depotsAt(job configs.Job, place plan.Place) []depotUse {
	var uses []depotUse
	for _, v := range job.Vehicles {
		for _, use := range []depotUse{{v.Depot, v.Name}, {v.EndDepot, ""}} {
			if cmp.Or(use.Site, defaultDepotID) == place.ID &&
				(use.Position == nil || *use.Position == place.Position) {
				uses = append(uses, use)
			}
		}
	}
	return uses
}

// aliases are the ids that a matrix file may have for one place, the surest first.
type aliases struct {
	ids []string
	// unnamed is set for a depot without a site. Nothing fixes its id, so case does not count.
	unnamed bool
}

func (a aliases) rank(id string) int {
	return slices.IndexFunc(a.ids, func(alias string) bool {
		return alias == id || a.unnamed && strings.EqualFold(alias, id)
	})
}

// aliasesOf returns the aliases of each place. A site has its id alone. A depot
// without a site has its name, its vehicles' name, the id of a site at the same
// place and "depot", but never the id of a site that lies elsewhere.
func aliasesOf(job configs.Job, places []plan.Place) []aliases {
	all := make([]aliases, len(places))
	for i, place := range places {
		all[i].ids = []string{place.ID}
		all[i].unnamed = slices.ContainsFunc(depotsAt(job, place), func(use depotUse) bool { return use.Site == "" })
	}
	straight := travel.NewEstimate(places, 1, 1)
	for i, place := range places {
		if !all[i].unnamed {
			continue
		}
		var names, nearby []string
		for _, use := range depotsAt(job, place) {
			names = append(names, use.Name)
			if use.block != "" {
				names = append(names, use.block, use.block+"-depot", use.block+"_depot", use.block+" depot",
					"depot-"+use.block, "depot_"+use.block)
			}
		}
		names = append(names, defaultDepotID)
		for j, site := range places {
			switch {
			case all[j].unnamed:
			case straight.Leg(i, j).Distance <= samePlaceMetres:
				nearby = append(nearby, site.ID)
			default:
				names = slices.DeleteFunc(names, func(name string) bool { return strings.EqualFold(name, site.ID) })
			}
		}
		all[i].ids = slices.DeleteFunc(append(names, nearby...), func(id string) bool { return id == "" })
	}
	return all
}

// resolve returns for each place the index in ids of what the file calls it, or -1.
// An alias such as "depot" that several depots have counts for one of them only
// if the file calls all the others something else.
func resolve(all []aliases, ids []string) []int {
	rows, exact := make([]int, len(all)), make(map[string]int, len(ids))
	for row, id := range ids {
		exact[id] = row
	}
	var open []int
	for i, a := range all {
		rows[i] = -1
		if a.unnamed {
			open = append(open, i)
		} else if row, found := exact[a.ids[0]]; found {
			rows[i] = row
		}
	}
	taken := map[int]bool{}
	for matched := true; matched; {
		matched = false
		for at, i := range open {
			contested := func(id string) bool {
				return slices.ContainsFunc(open, func(j int) bool { return j != i && all[j].rank(id) >= 0 })
			}
			best := len(all[i].ids)
			for row, id := range ids {
				if rank := all[i].rank(id); rank >= 0 && rank < best && !taken[row] && !contested(id) {
					rows[i], best = row, rank
				}
			}
			matched = rows[i] >= 0
			if matched {
				taken[rows[i]] = true
				open = slices.Delete(open, at, at+1)
				break
			}
		}
	}
	return rows
}
