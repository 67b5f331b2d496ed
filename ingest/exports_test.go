package ingest

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/ingest/internal/exports"
)

const shopifyProduct = "Handle,Title,Option1 Name,Option1 Value,SKU,HS Code,COO,"

// The files here are made up, under the headers that each system writes.
var exportExamples = []example{
	{export: "Business Central transfer lines",
		want: "T5 to=RED date=2031-03-25 (BLUE 3 70 / L shipped=2 size=12); T6 cancelled=true",
		file: csv("Document No.,Item No.,Variant Code,Transfer-from Code,Transfer-to Code,Shipment Date,Quantity,"+
			"Qty. to Ship,Quantity Shipped,Outstanding Quantity,Qty. per Unit of Measure,Derived From Line No.",
			"T5,70,L,BLUE,RED,25/03/2031,5,0,2,3,12,0", "T5,70,L,TRUCK,RED,25/03/2031,2,2,0,2,12,10000",
			"T6,70,,BLUE,RED,25/03/2031,4,0,4,0,1,0")},
	{export: "Business Central inventory", want: "stock BLUE 70 has=7",
		file: csv("Posting Date,Entry Type,Document No.,Item No.,Location Code,Quantity,Remaining Quantity",
			"2031-03-01,Purchase,P1,70,BLUE,10,4", "2031-03-02,Sale,S1,70,BLUE,-6,0",
			"2031-03-03,Purchase,P2,70,BLUE,3,3")},
	{export: "Dynamics 365 transfer order lines",
		want:  "017 to=12 date=2031-03-25 (11 6 D1 / M shipped=2); 018 cancelled=true",
		warns: []string{`"Receipt date" holds times`, "withdrawn"},
		file: csv("Transfer number,From warehouse,To warehouse,Item number,Size,Transfer quantity,Ship remain,"+
			"Transfer status,Ship date,Receipt date", "017,11,12,D1,M,8.00,6.00,Created,3/25/2031,3/26/2031",
			"018,11,12,D1,M,8.00,0.00,Shipped,3/25/2031,3/26/2031")},
	{export: "Dynamics 365 on-hand list", want: "stock 11 D1 has=25 committed=5",
		file: csv("Item number,Product name,Site,Warehouse,Location,Physical inventory,Physical reserved,"+
			"Available physical,Ordered in total,On order,Total available",
			"D1,Lamp,1,11,A-01,20.00,5.00,15.00,100.00,30.00,85.00", "D1,Lamp,1,11,A-02,5.00,,5.00,,,5.00")},
	{export: "ERPNext stock entries or material requests",
		want: "MR-1 to=Shop - X (Main - X 3 Tea shipped=1) (Back - X 2 Jam)",
		file: csv("ID,Purpose,Status,Set Source Warehouse,ID (Items),Item Code (Items),Quantity (Items),"+
			"Completed Qty (Items),Source Warehouse (Items),Target Warehouse (Items)",
			"MR-1,Material Transfer,Partially Ordered,Main - X,a1,Tea,4.0,1.0,,Shop - X",
			",,,,a2,Jam,2.0,0.0,Back - X,Shop - X")},
	{export: "ERPNext stock report", want: "stock Main Tea has=70 committed=4",
		file: csv("Item,Item Name,Warehouse,Stock UOM,Balance Qty,Balance Value,Opening Qty,"+
			"In Qty,Out Qty,Reserved Stock",
			"Tea,Green tea,Main,Nos,70,140,90,10,30,4", "Total,,,,70,140,90,10,30,4")},
	{export: "ERPNext stock report", want: "stock Main Tea has=70 committed=4 min=20",
		file: csv("Item Code,Item Name,Warehouse,UOM,Actual Qty,Requested Qty,Ordered Qty,Reserved Qty,Projected Qty,"+
			"Reorder Level,Reorder Qty", "Tea,Green tea,Main,Nos,70,5,9,4,80,20,50")},
	{export: "NetSuite transfer orders", want: "TO7 to=Shop date=2031-03-25 (Main 5 Tea shipped=3)",
		file: csv("Internal ID,Document Number,Status,Location,To Location,Item,Quantity,"+
			"Quantity Fulfilled/Received,Ship Date",
			"991,TO7,Pending Receipt/Partially Fulfilled,Main,Shop,Tea,8,3,3/25/2031")},
	{export: "NetSuite item search", want: "stock Main Tea has=9 committed=2 min=5 max=20; stock Shop Tea min=3",
		file: csv("Internal ID,Name,On Hand,Available,Inventory Location,Location On Hand,Location Committed,"+
			"Location Reorder Point,Location Preferred Stock Level", "4,Tea,9,1,Main,9,2,5,20", "4,Tea,9,1,Shop,,,3,")},
	{export: "Odoo transfers",
		want: "WH/INT/7 to=S/Stock date=2031-03-25 at=20:00 prio=4 (WH/Stock 5 Tea) (WH/Stock 2 Jam)",
		file: csv("Reference,Priority,Scheduled Date,Source Document,Source Location,Destination Location,Status,"+
			"Operations/Product,Operations/Demand,Operations/Quantity",
			"WH/INT/7,Urgent,2031-03-25 20:00:00,OP/3,WH/Stock,S/Stock,Ready,Tea,5.0,1.0", ",,,,,,,Jam,2.0,0.0")},
	{export: "Odoo move lines", want: "WH/INT/7 to=S/Stock (WH/Stock 5 Tea)",
		file: csv("Reference,Product,From,To,Done,Unit of Measure,Status",
			"WH/INT/7,Tea,WH/Stock,S/Stock,5.0,Units,Available")},
	{export: "Odoo move lines", want: "WH/INT/7 to=S (W 5 Tea) (W 1 Jam)",
		file: csv("Reference,From,To,Operations/Product,Operations/Quantity", "WH/INT/7,W,S,Tea,5.0", ",,,Jam,1.0")},
	{export: "Odoo stock by location", want: "stock WH/Stock Tea has=12 committed=3",
		file: csv("Location,Product,Inventoried Quantity,Reserved Quantity,Unit of Measure,Value",
			"WH/Stock (2),,12.5,3,,25",
			"WH/Stock,Tea,10.0,3.0,Units,20", "WH/Stock,Tea,2.5,0.0,Units,5")},
	{export: "SAP stock transport orders (ME2N, ME2W)", want: "45001 to=2000 date=2031-03-25 (1000 30 M7 shipped=10)",
		warns: []string{"open ones are planned"},
		file: csv("Purchasing Document;Item;Deletion Indicator;Supplying Plant;Plant;Material;Order Quantity;"+
			"Still to be delivered (qty);Still to be delivered (value);Delivery Date;Document Date",
			"45001;10;L;1000;2000;M6;5,000;5,000;0;25.03.2031;01.03.2031",
			"45001;20;;1000;2000;M7;40,000;30,000;0;25.03.2031;01.03.2031")},
	{export: "SAP warehouse stock (MB52)", want: "stock D1 900 has=55; stock D2 900 has=4",
		file: csv("Centro,Depósito,Material,Lote,Utilização livre,Bloqueado", "P1,D1,900,a,60,3", "P1,D1,900,b,5-,0",
			"P1,D2,900,a,4,0")},
	{export: "SAP warehouse stock (MB52)", want: "stock 1000 M7 has=1207; stock 2000 M7 has=4 in_transit=6",
		warns: []string{"the plants are read as the sites"},
		file: csv("Dynamic List Display", "------", "|Material|Plnt|SLoc|BUn|Unrestricted|Transit/Transf.|Blocked|",
			"|------|",
			"|M7|1000|0001|PC|1.200,000|0|0|", "|M7|1000|0002|PC|7|0|0|", "|M7|2000|0001|PC|4|6|0|",
			"|*|||PC|1.211,000|6|0|")},
	{export: "Shopify inventory, all states",
		want: "stock Main T1 has=9 committed=4 in_transit=6; stock Main jam / Big has=2",
		file: csv(shopifyProduct+"Location,Bin name,Incoming (not editable),Unavailable (not editable),"+
			"Committed (not editable),Available (not editable),On hand (current),On hand (new)",
			"tea,Tea,Title,Default Title,T1,,,Main,,6,1,3,5,9,", "jam,Jam,Size,Big,,,,Main,,0,0,0,2,2,",
			"tea,Tea,Title,Default Title,T1,,,Shop,,not stocked,not stocked,not stocked,not stocked,not stocked,")},
	{export: "Shopify inventory, a column for each location", want: "stock Main St T1 has=9; stock Warehouse T1 has=3",
		file: csv(shopifyProduct+"Main St,Warehouse,Fair", "tea,Tea,Title,Default Title,T1,0902,,9,3,not stocked")},
	{export: "Square item library", want: "stock Quay T1 has=9 min=4; stock Hill T1 has=1; stock Quay Jam / Big has=2",
		file: csv("Token,Item Name,Variation Name,SKU,Price,Archived,Enabled Quay,Current Quantity Quay,"+
			"New Quantity Quay,Stock Alert Enabled Quay,Stock Alert Count Quay,Enabled Hill,Current Quantity Hill,"+
			"Stock Alert Enabled Hill,Stock Alert Count Hill", "X1,Tea,Regular,T1,2.50,N,Y,9,,Y,4,Y,1,N,7",
			"X2,Jam,Big,,3.00,N,Y,2,,,,N,0,,",
			"X3,Oil,Regular,O1,1,Y,Y,5,,,,Y,5,,")},
	{export: "Nextbike", warns: []string{"4 is a loose bike"},
		want: "1 A {45.5 4.8} bikes=8 cap=12 docks=1; 2 B {45.6 4.8} bikes=7 cap=9 docks=2; " +
			"3 C {45.7 4.8} bikes=2 dockless=true",
		file: `<markers><country name="N"><city uid="9" name="T">
			<place uid="1" lat="45.5" lng="4.8" name="A" spot="1" bikes="5+" bike_racks="12" free_racks="1"
				rack_locks="1" bike_types="{&quot;7&quot;:6,&quot;8&quot;:2}"/>
			<place uid="2" lat="45.6" lng="4.8" name="B" spot="1" bike="1" bikes="5+" bike_racks="9" free_racks="2"/>
			<place uid="3" lat="45.7" lng="4.8" name="C" spot="1" bikes="2" bike_racks="0" free_racks="0"/>
			<place uid="4" lat="45.7" lng="4.9" name="BIKE" bike="1" bikes="1"/></city></country></markers>`},
	{export: "CityBikes", want: "f3 A {45.5 4.8} bikes=6 dockless=true",
		file: `{"network":{"id":"n","name":"N","stations":[{"id":"f3","name":"A","latitude":45.5,"longitude":4.8,
			"free_bikes":6,"empty_slots":null,"extra":{"uid":"1"}}]}}`},
	{export: "Smoove", want: "7 Quay 7 Quay {45.5 4.8} bikes=3 cap=12 docks=9 out=true",
		file: `{"result":[{"name":"7 Quay","operative":false,"coordinates":"45.5,4.8","style":"CB",
			"avl_bikes":3,"free_slots":9,"total_slots":12}]}`},
	{export: "Smoove XML", want: "007 Quay {45.5 4.8} bikes=3 cap=12 docks=9",
		file: `<vcs ver="1"><sl><si na="Quay" id="007" la="45.5" lg="4.8" av="3" fr="9" to="12"/></sl></vcs>`},
	{export: "ArcGIS features", want: "7 Quay {45 10} bikes=3 cap=12", warns: []string{"first page"},
		file: `{"spatialReference":{"wkid":102100},"exceededTransferLimit":true,
			"fields":[{"name":"NAME","alias":"Name"},{"name":"X","alias":"x"},{"name":"Y","alias":"y"}],
			"features":[{"attributes":{"OBJECTID":1,"STATION_ID":"7","NAME":"Quay","X":398000.2,"Y":136000.1,
			"NUM_BIKES_AVAILABLE":3,"CAPACITY":12},"geometry":{"x":1113194.9079,"y":5621521.4862}}]}`},
}

func TestKnownExports(t *testing.T) {
	for i, e := range exportExamples {
		exportExamples[i].name = e.export
	}
	check(t, exportExamples)
}

func TestEachExportHasAnExampleAndIsInTheManual(t *testing.T) {
	manual := string(must(os.ReadFile("../docs/exports.md")))
	for _, export := range exports.Catalog {
		if !slices.ContainsFunc(exportExamples, func(e example) bool { return e.export == export.Name }) {
			t.Errorf("%s has no example", export.Name)
		}
		if !strings.Contains(manual, "| "+export.Name+" |") {
			t.Errorf("%s is not in the manual", export.Name)
		}
	}
}

func TestExportsGiveWayToTheUser(t *testing.T) {
	stock := csv("Plant,Storage Location,Material,Unrestricted,Min", "P1,D1,M7,4,9", "P1,D2,M7,3,9")
	check(t, []example{
		{name: "an added column", file: stock, want: "stock D1 M7 has=4 min=9; stock D2 M7 has=3 min=9"},
		{name: "a mapping", file: stock, reading: mapped("site=Plant"), want: "stock P1 M7 has=7 min=9"},
		{name: "a mapping for other files", file: stock, reading: mapped("item=Ware,min="),
			want: "stock D1 M7 has=4; stock D2 M7 has=3"},
		{name: "orders without their lines",
			file:    csv("No.,Transfer-from Code,Transfer-to Code,Status", "T5,BLUE,RED,Open"),
			refusal: []string{"Business Central transfer lines", "no column for quantity"}},
	})
}
