package ingest

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// asStock completes a layout that is bound to header.Stock. User is the user's own mapping.
func asStock(l layout, user map[string]string) layout {
	has := l.columns.Has
	l.resolveOnHand(user)
	if lot, ok := l.columns["lot"]; ok {
		l.joined["lot"], l.columns["lot"] = lot.Competing, header.Column{Index: lot.Index, Mapped: lot.Mapped}
	}
	if l.export.Lots {
		l.ignore("updated") // it is the date of a lot or a posting
	}
	if l.columns["site"].Index == l.columns["plant"].Index || user["site"] != "" && l.mapping["site"] == user["site"] {
		l.ignore("plant")
	}
	// Beside another id, a plain one that never repeats numbers the rows.
	if site := l.columns["site"]; value.Fold(l.headerOf("site")) == "id" && !site.Mapped && l.isUnique(site.Index) &&
		slices.ContainsFunc(l.unread(), func(column int) bool { return idHeader.MatchString(l.table.Header[column]) }) {
		l.ignore("site")
	}
	if has("item") && l.findSiteColumns() {
		return l
	}
	l.require("site", "item")
	switch onHand := l.columns["on_hand"]; {
	case !has("on_hand") && has("min", "max") && !slices.ContainsFunc(l.unread(), l.holdsNumbers):
		l.kind = record.StockLimits
		l.ignore("committed", "in_transit", "lot", "updated")
	case has("on_hand") && !onHand.Sure && !l.showsStock():
		// A plain quantity among other columns may as well be what was sold or ordered.
		l.ignore("on_hand")
		fallthrough
	default:
		l.require("on_hand")
	}
	return l
}

// idHeader matches headers such as kiosk_id and kioskId, and not "paid".
var idHeader = regexp.MustCompile(`[ _](?i:id)$|.I[dD]$`)

// showsStock reports whether a table with a vague header for on_hand is stock all the same.
func (l layout) showsStock() bool {
	plain := value.Fold(l.headerOf("on_hand"))
	return l.columns.Has("min", "max", "lot", "available", "committed", "in_transit") ||
		!plainQuantity.Has(plain) || !l.columns.Has("updated") && len(l.unread()) <= 2
}

//nolint:misspell // these are not English words
var plainQuantity = value.NewWords("quantity qty quantite qte cantidad menge anzahl quantita quantidade aantal")

// resolveOnHand makes sure that what is committed is taken off the stock once, and no more.
func (l *layout) resolveOnHand(user map[string]string) {
	if !l.columns.Has("on_hand") && l.columns.Has("available") {
		l.rename("available", "on_hand")
		l.ignore("committed")
	}
	name := l.headerOf("on_hand")
	if header.Mentions(name, "available") && user["committed"] == "" {
		l.ignore("committed", "available")
	}
}

// holding is a level of stock as the file gives it: not yet whole, and perhaps below zero.
type holding struct {
	site, item                   string
	onHand, committed, inTransit float64
	min                          plan.Load
	max                          *plan.Load
	size                         *float64
}

// add takes in another lot. Limits stand on each lot's row, so they do not add up.
func (h *holding) add(lot holding) {
	h.onHand += lot.onHand
	h.committed += lot.committed
	h.inTransit += lot.inTransit
	if h.max == nil || lot.max != nil && *lot.max > *h.max {
		h.max = lot.max
	}
	h.min, h.size = max(h.min, lot.min), cmp.Or(h.size, lot.size)
}

// wholeUnits rounds down to a count from 0 to maxAmount. Epsilon allows for the error in a sum of fractions.
func wholeUnits(amount float64) plan.Load {
	const epsilon = 1e-6
	return plan.Load(min(max(math.Floor(amount+epsilon), 0), maxAmount))
}

// coveringUnits rounds up likewise.
func coveringUnits(amount float64) plan.Load {
	const epsilon = 1e-6
	return wholeUnits(math.Ceil(amount - epsilon))
}

func (r *reader) stock() ([]record.StockLevel, error) {
	r.choosePlants()
	if err := r.keepLatest("site", "item", "lot"); err != nil {
		return nil, err
	}
	var add func(*holding, holding)
	if r.export.Lots || r.columns.Has("lot") {
		add = (*holding).add
	}
	var units unitCheck
	holdings, lines := collect(r, "the stock at", "site", func(c *cursor) (holding, bool) {
		h, wanted := c.holding()
		if wanted && c.fault == "" {
			units.add(c, h.item)
		}
		return h, wanted
	}, add)
	levels := make([]record.StockLevel, len(holdings))
	for i, h := range holdings {
		if h.onHand <= -1 {
			r.warnings.addUpTo(3, lines[i], "the stock at %s of %s is negative (%s), and is taken as 0",
				label(h.site), label(h.item), plainNumber(h.onHand))
		}
		levels[i] = record.StockLevel{
			Site: h.site, Item: h.item, OnHand: wholeUnits(h.onHand), Min: h.min, Max: h.max, Size: h.size,
			Committed: coveringUnits(h.committed), InTransit: wholeUnits(h.inTransit), Row: lines[i],
		}
	}
	r.warnOfLookalikes(levels)
	return levels, nil
}

var notStocked = value.NewWords("notstocked nottracked untracked")

func isNotStocked(text string) bool { return text != "" && text[0] > '9' && notStocked.Has(text) }

// holding reads a row, and reports false for one that is about no stock.
func (c *cursor) holding() (holding, bool) {
	_, hasItem := c.given("item")
	isSum := c.export.Name != "" && c.key == "" && !hasItem
	if isSum || isNotStocked(c.cell(c.row, "on_hand").Text) {
		return holding{}, false
	}
	c.item = c.needID("item")
	h := holding{site: c.key, item: c.item, size: c.size()}
	var counted bool
	h.onHand, counted = c.signedAmount("on_hand")
	// The known systems leave a zero out.
	if !counted && c.kind == record.Stock && (c.export.Name == "" || !value.Blank(c.cell(c.row, "on_hand").Text)) {
		c.fail("on_hand", "on_hand is empty")
	}
	h.committed, _ = c.signedAmount("committed")
	// What is not available includes more than orders, such as damaged goods.
	if available, ok := c.signedAmount("available"); ok && available <= h.onHand {
		h.committed = h.onHand - available
	}
	h.inTransit, _ = c.signedAmount("in_transit")
	low, _ := c.amount("min")
	h.min = coveringUnits(low)
	// The known systems write 0 for no maximum.
	if high, ok := c.amount("max"); ok && (high > 0 || c.export.Name == "") {
		h.max = new(wholeUnits(high))
		if low <= high {
			h.max = new(max(*h.max, h.min))
		}
		c.checkRange(&h.min, h.max)
	}
	return h, true
}

// choosePlants makes SAP's plants the sites, if the code of a storage location does not tell in which plant it is.
func (r *reader) choosePlants() {
	if !r.columns.Has("plant") {
		return
	}
	plants := map[string]string{}
	for _, row := range r.rows {
		site, plant := r.cell(row, "site").Text, r.cell(row, "plant").Text
		if other := plants[site]; other != "" && plant != "" && other != plant && site != "" {
			r.warnings.add(row.line, "the storage location %s is in several plants, so the plants are read as the "+
				"sites; columns = { site = %s } says so without this warning", label(site), quote(r.headerOf("plant")))
			r.slots["site"] = r.slots["plant"]
			return
		}
		plants[site] = cmp.Or(plant, plants[site])
	}
}

// warnOfLookalikes names items that differ only in case or punctuation,
// since the surplus of one does not cover a shortage of the other.
func (r *reader) warnOfLookalikes(levels []record.StockLevel) {
	seen, spellings := map[string]bool{}, map[string]string{}
	for _, level := range levels {
		if seen[level.Item] {
			continue
		}
		seen[level.Item] = true
		folded := value.Fold(level.Item)
		if other := spellings[folded]; other != "" && folded != "" {
			r.warnings.add(level.Row, "the items %s and %s are spelt almost alike, and count as different items",
				quote(other), quote(level.Item))
		}
		spellings[folded] = level.Item
	}
}

// applyLimits lays a table of limits over the stock. Systems leave out the rows
// of what has run out, so an item that a site has limits for and no row of has none on hand.
func applyLimits(in *record.Inputs, limits *record.Part) {
	var w warnings
	defer func() { in.Warnings = append(in.Warnings, w.list(limits.Source)...) }()
	if len(in.Stock) == 0 {
		if len(limits.Stock) > 0 {
			w.add(0, "the limits are not used until there is a table of stock, with site, item and on_hand")
		}
		return
	}
	in.Stock = slices.Clone(in.Stock)
	places, counted := make(map[[2]string]int, len(in.Stock)), map[string]bool{}
	for i, level := range in.Stock {
		places[[2]string{level.Site, level.Item}], counted[level.Site] = i, true
	}
	for _, limit := range limits.Stock {
		if i, ok := places[[2]string{limit.Site, limit.Item}]; ok {
			level := &in.Stock[i]
			level.Min, level.Max, level.Size = limit.Min, limit.Max, cmp.Or(limit.Size, level.Size)
		} else if counted[limit.Site] {
			in.Stock = append(in.Stock, limit)
		} else {
			w.addUpTo(5, limit.Row, "the limits of %s at %s are not used: the stock has no row for that site",
				label(limit.Item), label(limit.Site))
		}
	}
}
