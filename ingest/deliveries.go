package ingest

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// asDeliveries completes a layout that is bound to header.Deliveries, and reports whether the table is such a list:
// it has positions, and orders or their loads. Places is the same table read as stations or sites.
func asDeliveries(l, places layout, user map[string]string) (layout, bool) {
	has := l.columns.Has
	l.resolvePosition()
	l.resolveQuantity(user)
	id := places.headerOf("id")
	listsPlaces := places.columns.Has("bikes", "mechanical", "capacity", "docks", "target", "min", "max") ||
		!l.columns["request"].Sure && (header.Mentions(id, "station") || header.Mentions(id, "site"))
	// Beside both from and to, a plain position could be that of either.
	plain := l.headerOf("lat") + " " + l.headerOf("position")
	unclear := has("from") && has("to") && !header.Mentions(plain, "deliver") &&
		!strings.Contains(value.Fold(plain), "dest")
	listsOrders := has("quantity", "outstanding", "weight", "volume") || l.columns["request"].Sure ||
		header.Mentions(l.headerOf("request"), "deliver")
	if !has("lat", "position") || listsPlaces || unclear || !listsOrders {
		return l, false
	}
	if !has("request") && has("name") {
		l.columns["request"] = header.Column{Index: l.columns["name"].Index}
	}
	l.require("request")
	if !has("position") {
		l.require("lat", "lon")
	}
	// A second position means that the goods do not come from the depot.
	if slices.ContainsFunc(l.unread(), func(column int) bool {
		name := l.table.Header[column]
		return header.Mentions(name, "lat") && (header.Mentions(name, "pickup") || header.Mentions(name, "from"))
	}) {
		l.require("from")
	}
	return l, true
}

var depotWords = value.NewWords("depot warehouse")

// deliverySite returns the site that a row describes, or nil for a further row of a delivery that has one.
func (d *draft) deliverySite(c *cursor) *record.Site {
	_, hasLat := c.given("lat")
	if _, hasPosition := c.given("position"); d.Site != nil && !hasLat && !hasPosition {
		return nil
	}
	return &record.Site{
		ID: cmp.Or(c.id("to"), c.key), Name: c.name(), Position: *c.position(), ServiceMinutes: c.serviceMinutes(),
		Contact: plan.Contact{Address: c.text("address"), Phone: c.text("phone")},
	}
}

// isDepot reports whether a row's site is the depot, which route planners list among the deliveries.
func (c *cursor) isDepot(site *record.Site) bool {
	if site == nil || c.fault != "" || c.depot != nil {
		return false
	}
	// Without quantities to go by, a customer may have the word in its name.
	if !c.columns.Has("quantity") {
		return depotWords.Has(c.key) || depotWords.Has(site.Name)
	}
	quantity, _ := value.ParseNumber(c.cell(c.row, "quantity").Text)
	return quantity.Value == 0 &&
		(c.key == "0" || slices.ContainsFunc(strings.Fields(c.key+" "+site.Name), depotWords.Has))
}

// finishDeliveries checks the deliveries' positions, and gives them the depot that the list has, if any.
func (r *reader) finishDeliveries(requests []record.Request) []record.Request {
	var placed, withdrawn []record.Request
	for _, request := range requests {
		if request.Site == nil {
			withdrawn = append(withdrawn, request)
			continue
		}
		request.Origin = r.depot
		placed = append(placed, request)
	}
	return append(checkPositions(r, placed, func(q record.Request) located {
		return located{"delivery", q.ID, q.Site.Position, q.Lines[0].Row}
	}), withdrawn...)
}
