package city

import "strings"

var (
	streetWords = strings.Fields(`
		Alder Birch Cedar Damson Elm Fern Gorse Hazel Ivy Juniper Larch Linden Maple Myrtle Nettle Oak Poplar
		Quince Rowan Sorrel Thistle Vine Walnut Willow Yew Heron Lark Plover Swift Wren Curlew`)
	streetKinds = strings.Fields(`
		Street Road Lane Street Terrace Row Walk`)
	avenueWords = strings.Fields(`
		Abbey Baker Canal Chapel College Cooper Dock Ferry Foundry Garden Granary Guild Harbour Kiln Lantern
		Market Mason Mill Museum Orchard Pottery Quarry Ropewalk Saddler Station Tanner Theatre Tower Weaver`)
	avenueKinds = strings.Fields(`
		Avenue Way Hill Avenue Parade Gate`)

	shopKinds = []string{
		"Store", "Market", "Corner Shop", "Grocer", "Café", "Express", "Deli", "Pantry", "Kiosk", "Larder", "Food Hall",
	}
	warehouseKinds = []string{"Warehouse", "Cold Store", "Distribution Centre"}
	items          = []string{
		"Dry goods", "Bottled water", "Dairy", "Fruit and veg", "Frozen food", "Bakery", "Household", "Soft drinks",
		"Paper goods",
	}
)

// pick cycles through words. Lists whose lengths share no factor give every pairing before one repeats.
func pick(words []string, i int) string { return words[(i%len(words)+len(words))%len(words)] }

func (c corner) streetName() string {
	return pick(streetWords, 7*c.street) + " " + pick(streetKinds, c.street)
}

func (c corner) avenueName() string {
	return pick(avenueWords, 5*c.avenue) + " " + pick(avenueKinds, c.avenue)
}
