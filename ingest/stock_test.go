package ingest

import "testing"

func TestWhichQuantityIsStock(t *testing.T) {
	check(t, []example{
		{name: "a movement is no balance", file: csv("Store,SKU,In Qty,Out Qty,Closing Qty,Min", "A,Tea,50,48,2,10"),
			want: "stock A Tea has=2 min=10"},
		{name: "movements alone", file: csv("Store,SKU,Qty In,Qty Out,Min", "A,Tea,50,48,10"),
			refusal: []string{"stock", "no column for on_hand"}},
		{name: "available beside on hand", file: csv("Store,SKU,On hand,Committed,Available,Min", "A,Tea,30,20,7,0"),
			want: "stock A Tea has=30 committed=23"},
		{name: "available alone is net already", file: csv("Store,SKU,Available,Reserved,Min", "A,Tea,7,20,1"),
			want: "stock A Tea has=7 min=1"},
		{name: "available is named as on hand", file: csv("Store,SKU,On hand,Committed,Available", "A,Tea,30,20,7"),
			reading: mapped("on_hand=Available"), want: "stock A Tea has=7"},
		{name: "committed and in transit", file: csv("site,item,on_hand,committed,in_transit", "A,Tea,3,5,12"),
			want: "stock A Tea has=3 committed=5 in_transit=12"},
		{name: "a plain quantity beside another", file: csv("Store,SKU,Qty,Counted qty,Min", "A,Tea,3,5,1"),
			want:  "stock A Tea has=3 min=1",
			warns: []string{`"Counted qty" is ignored, and on_hand is read from "Qty"`}},
		{name: "damaged stock", file: csv("Store,SKU,On hand,Status", "A,Tea,3,Damaged"),
			want: "stock A Tea has=3", warns: []string{`"Status" is ignored`}},
		{name: "sales are no stock", file: csv("date,store,sku,quantity", "2031-03-05,A,Tea,3"),
			refusal: []string{"no column for on_hand"}},
		{name: "rarer words", want: "stock C7 Gauze has=9 min=25",
			file: csv("id,clinic_id,clinic_name,drug_name,current_stock,safety_threshold,status",
				"1,C7,Hill,Gauze,9,25,LOW")},
		{name: "a row number is no site", file: csv("id,kiosk_id,item,on_hand,min", "1,K,Tea,3,1", "2,K,Jam,3,1"),
			refusal: []string{"stock", "no column for site"}},
	})
}

func TestShapesOfStock(t *testing.T) {
	const plain = "site,item,on_hand,min,max"
	check(t, []example{
		{name: "lots add up, and limits do not", want: "stock A Tea has=12 min=10 max=30; stock B Tea has=1",
			file: csv(plain+",Batch,Bin", "A,Tea,2.5,10,30,L1,x", "A,Tea,2.5,10,30,L1,y", "B,Tea,1,,,L1,x",
				"A,Tea,7,10,,L2,x")},
		{name: "without lots a repeat is a fault", file: csv(plain, "A,Tea,2,1,", "A,Tea,9,1,"),
			want: "stock A Tea has=2 min=1", warns: []string{"duplicate id"}},
		{name: "a history", file: csv("date,"+plain, "2031-03-06,A,Tea,2,1,", "2031-03-05,A,Tea,9,1,"),
			want: "stock A Tea has=2 min=1", warns: []string{"history"}},
		{name: "fractions", file: csv(plain, "A,Tea,40.9,2.5,2.75"), want: "stock A Tea has=40 min=3 max=3"},
		{name: "negative", file: csv(plain, "A,Tea,-4,6,"), want: "stock A Tea min=6",
			warns: []string{"negative (-4)"}},
		{name: "not stocked", file: csv(plain, "A,Tea,Not stocked,,", "B,Tea,1,,"), want: "stock B Tea has=1"},
		{name: "no min", file: csv("Shop,Article,Quantity", "A,Tea,4"), want: "stock A Tea has=4"},
		{name: "two units", file: csv(plain+",UoM", "A,Tea,4,,,box", "B,Tea,4,,,pcs", "C,Jam,1,,,kg"),
			want:  "stock A Tea has=4; stock B Tea has=4; stock C Jam has=1",
			warns: []string{"Tea is counted in two units"}},
		{name: "a column for each site", file: csv("SKU,Description,Price,North,South,Total", "T1,Tea,2.5,4,,4",
			"J1,Jam,3,1,0,1"),
			want: "stock North T1 has=4; stock North J1 has=1; stock South J1", warns: []string{"stock at one site"}},
		{name: "several for each site", file: csv("item,Quay stock,Quay min,Hill stock,Hill min", "Tea,4,6,9,"),
			want: "stock Quay Tea has=4 min=6; stock Hill Tea has=9"},
		{name: "one min for every site", file: csv("item,min,On hand (A),On hand (B)", "Tea,5,4,9"),
			want: "stock A Tea has=4 min=5; stock B Tea has=9 min=5"},
		{name: "a price list", file: csv("SKU,Unit price,Cost", "T1,4,2"), refusal: []string{"no column for site"}},
	})
}

func TestStockLimits(t *testing.T) {
	stock := csv("site,item,on_hand,min", "A,Tea,4,1", "A,Jam,2,1")
	limits := csv("site,item,min,max", "A,Tea,6,9", "A,Oil,3,", "Z,Tea,1,2")
	check(t, []example{
		{name: "over a stock file", before: []string{stock}, file: limits, warns: []string{"Tea at Z are not used"},
			want: "stock A Tea has=4 min=6 max=9; stock A Jam has=2 min=1; stock A Oil min=3"},
		{name: "alone", file: limits, warns: []string{"until there is a table of stock"}},
		{name: "stock under an unknown header", file: csv("site,item,shelved,min", "A,Tea,4,1"),
			refusal: []string{`on_hand = "shelved"`}},
	})
}
