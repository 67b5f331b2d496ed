package manifest

import (
	"fmt"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

func TestLoadingListIsInReverseOrderOfDelivery(t *testing.T) {
	load := func(request string) plan.Item { return plan.Item{Request: request, Pickup: 1} }
	unload := func(request string) plan.Item { return plan.Item{Request: request, Dropoff: 1} }
	route := plan.Route{Stops: []plan.Stop{
		{Pickup: 3, Items: []plan.Item{load("second"), load("first"), unload("returned"), load("third")}},
		{Items: []plan.Item{unload("first")}},
		{Items: []plan.Item{unload("second")}},
		{Items: []plan.Item{unload("third")}},
	}}
	s := step{Goods: goodsAt(route, 0, nil)}
	var order []string
	for _, g := range s.Goods {
		order = append(order, g.Request)
	}
	if got := fmt.Sprint(order, s.LoadingList()); got != "[returned third second first] 1" {
		t.Errorf("got %s", got)
	}
}

func TestPhoneLinkHasOnlyTheFirstNumber(t *testing.T) {
	for phone, want := range map[string]string{"+47 22 00-11, or 99 88 77": "+47220011", "ask for Kim": ""} {
		if got := (step{Stop: plan.Stop{Contact: plan.Contact{Phone: phone}}}).Dial(); got != want {
			t.Errorf("%q is dialled as %q, want %q", phone, got, want)
		}
	}
}
