package exports

import (
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan/record"
)

// The headers that are needed more than once.
//
//nolint:misspell // these are not English words
const (
	odooReference Names = "Reference | Référence | Referencia | Referenz | Transfer | name"
	odooProduct   Names = `Product/Internal Reference | */Product/Internal Reference | Product | */Product
		| Product/Display Name | */Product/Display Name | Product/Name | */Product/Name | product_id | */product_id
		| Produit | */Produit | Producto | */Producto | Produkt | */Produkt`
	odooSource Names = `Source Location | */Source Location | location_id | Emplacement d'origine | Emplacement source
		| Ubicación de origen | Quellstandort`
	odooDestination Names = `Destination Location | */Destination Location | location_dest_id
		| Emplacement de destination | Ubicación de destino | Zielort`
	odooQuantity Names = `Demand | */Demand | Initial Demand | */Initial Demand | product_uom_qty | */product_uom_qty
		| Demande | */Demande | Demanda | */Demanda | Bedarf | */Bedarf | Quantity | */Quantity
		| Done | */Done | Quantity Done | */Quantity Done`

	erpnextSource Names = `Source Warehouse (*) | Source Warehouse | From Warehouse (*) | s_warehouse
		| items.s_warehouse | Set Source Warehouse | Default Source Warehouse`
	erpnextTarget Names = `Target Warehouse (*) | Target Warehouse | Warehouse (*) | t_warehouse | items.t_warehouse
		| Set Target Warehouse | Default Target Warehouse`
	erpnextItem Names = "Item Code (*) | Item Code | items.item_code"

	sapMaterial     Names = "Material | Material Number | MATNR | Materialnummer | Article | Materiale"
	sapPlant        Names = "Plant | Plnt | WERKS | Werk | Centro | Ce. | Cen. | Division | Divisione"
	sapUnrestricted Names = `Unrestricted | Unrestricted Use | Unrestricted Stock | Unrestricted-Use Stock | Unrestr.
		| LABST | CLABS | Frei verwendbar | Utilização livre | Utiliz.livre | Libre utilización | A utilisation libre
		| Utilisation libre | Utilizzo libero`
	sapSupplier Names = "Supplying Plant | RESWK | Lieferwerk | Supplier/Supplying Plant | Vendor/Supplying Plant"
	sapDocument Names = "Purchasing Document | Purch.Doc. | EBELN | Einkaufsbeleg"

	shopifyAvailable Names = "Available (*) | Available"
	shopifyOnHand    Names = "On hand (current) | On hand | On hand (new)"
	shopifyVariant   Names = "Handle | Option1 Value | Option2 Value | Option3 Value"
)

// Catalog lists the known exports. The first that a table fits is taken.
var Catalog = []Export{
	{
		Name: "Business Central transfer lines", Kind: record.Requests,
		Signature: []Names{"Transfer-from Code", "Transfer-to Code"},
		Columns: map[string]Names{
			"request": "Document No. | No.", "from": "Transfer-from Code", "to": "Transfer-to Code", "item": "Item No.",
			"quantity": "Quantity | Qty. to Ship", "outstanding": "Outstanding Quantity", "shipped": "Quantity Shipped",
			"date": "Shipment Date", "unit": "Unit of Measure Code | Unit of Measure",
			"size": "Qty. per Unit of Measure", "unit_weight": "Gross Weight",
		},
		Exclusive: []string{"outstanding"}, Variants: "Variant Code", Skip: "Derived From Line No.",
	},
	{
		Name: "Business Central inventory", Kind: record.Stock,
		Signature: []Names{"Item No.", "Location Code"},
		Columns: map[string]Names{
			"site": "Location Code", "item": "Item No.",
			"on_hand":    "Remaining Quantity | Inventory | Quantity (Base) | Qty. (Calculated) | Quantity",
			"in_transit": "Qty. in Transit", "min": "Reorder Point | Safety Stock Quantity", "max": "Maximum Inventory",
		},
		Variants: "Variant Code", Lots: true,
	},
	{
		Name: "Dynamics 365 transfer order lines", Kind: record.Requests,
		Signature: []Names{"Transfer number | TransferOrderNumber", "Transfer quantity"},
		Columns: map[string]Names{
			"request": "Transfer number | TransferOrderNumber", "item": "Item number", "quantity": "Transfer quantity",
			"from": "From warehouse | ShippingWarehouseId", "to": "To warehouse | ReceivingWarehouseId",
			"outstanding": "Ship remain | RemainingShippedQuantity", "shipped": "Shipped quantity",
			"date": "Ship date | RequestedShippingDate", "status": "Transfer status | TransferOrderStatus",
		},
		Exclusive: []string{"size"}, Variants: "Configuration | Size | Color | Style",
	},
	{
		Name: "Dynamics 365 on-hand list", Kind: record.Stock,
		Signature: []Names{"Item number", "Physical inventory | Available physical | AvailableOnHandQuantity"},
		Columns: map[string]Names{
			"site": "Warehouse | InventoryWarehouseId | Site | InventorySiteId", "item": "Item number",
			"on_hand":   "Physical inventory | OnHandQuantity",
			"available": "Available physical | AvailableOnHandQuantity",
			"committed": "Physical reserved | ReservedOnHandQuantity",
		},
		Exclusive: []string{"size", "available"}, Variants: "Configuration | Size | Color | Style", Lots: true,
	},
	{
		Name: "ERPNext stock entries or material requests", Kind: record.Requests,
		Signature: []Names{"ID | name", erpnextItem, erpnextSource, erpnextTarget},
		Columns: map[string]Names{
			"request": "ID | name", "from": erpnextSource, "to": erpnextTarget, "item": erpnextItem,
			"quantity": "Qty (*) | Quantity (*) | Qty | Quantity | items.qty", "shipped": "Completed Qty (*)",
			"unit": "UOM (*) | UOM", "size": "Conversion Factor (*) | UOM Conversion Factor (*)",
		},
		Fallback: map[string]Names{
			"from": "Set Source Warehouse | Default Source Warehouse",
			"to":   "Set Target Warehouse | Default Target Warehouse",
		},
	},
	{
		Name: "ERPNext stock report", Kind: record.Stock,
		Signature: []Names{"Warehouse", "Item | Item Code", "Balance Qty | bal_qty | Actual Qty"},
		Columns: map[string]Names{
			"site": "Warehouse", "item": "Item Code | Item", "on_hand": "Balance Qty | bal_qty | Actual Qty",
			"committed": "Reserved Qty | Reserved Stock", "unit": "Stock UOM | UOM",
		},
	},
	{
		Name: "NetSuite transfer orders", Kind: record.Requests,
		Signature: []Names{"Document Number", "To Location | Transfer To Location", "Item"},
		Columns: map[string]Names{
			"request": "Document Number", "from": "From Location | Location", "item": "Item",
			"to": "To Location | Transfer To Location", "shipped": "Quantity Fulfilled/Received",
			"date": "Expected Ship Date | Ship Date", "unit": "Units", "quantity": "Quantity",
		},
	},
	{
		Name: "NetSuite item search", Kind: record.Stock,
		Signature: []Names{"Inventory Location", "Location On Hand | Location Available"},
		Columns: map[string]Names{
			"site": "Inventory Location", "item": "Item | Name | Item Name/Number", "on_hand": "Location On Hand",
			"available": "Location Available", "committed": "Location Committed", "in_transit": "Location In Transit",
			"min": "Location Reorder Point | Location Safety Stock Level", "max": "Location Preferred Stock Level",
		},
		// The columns without "Location" are totals for the company.
		Exclusive: []string{"on_hand", "available", "committed", "in_transit"},
	},
	{
		Name: "Odoo transfers", Kind: record.Requests,
		Signature: []Names{odooReference, odooSource, odooDestination, odooProduct},
		Columns: map[string]Names{
			"request": odooReference, "from": odooSource, "to": odooDestination, "item": odooProduct,
			"quantity": odooQuantity,
			"unit":     "UoM | */UoM | Unit of Measure | */Unit of Measure | */Unit",
			"date":     "Scheduled Date | Date Scheduled",
			"status":   "Status | state | */Status",
		},
		Fallback: map[string]Names{"item": "Product | */Product | Product/Name"},
	},
	{
		Name: "Odoo move lines", Kind: record.Requests,
		Signature: []Names{
			odooReference, "From", "To", odooProduct, "Done | Quantity Done | Lot/Serial Number | */Product",
		},
		Columns: map[string]Names{
			"request": odooReference, "from": "From", "to": "To", "item": odooProduct,
			"quantity": odooQuantity,
		},
	},
	{
		Name: "Odoo stock by location", Kind: record.Stock,
		Signature: []Names{"Location | location_id", odooProduct, `Inventoried Quantity | On Hand Quantity
			| Quantity On Hand | Available Quantity | Reserved Quantity | Counted Quantity | Lot/Serial Number`},
		Columns: map[string]Names{
			"site": "Location | location_id", "item": odooProduct,
			"on_hand":   "Quantity | On Hand Quantity | Quantity On Hand | On Hand | Inventoried Quantity",
			"available": "Available Quantity", "committed": "Reserved Quantity",
		},
		Fallback: map[string]Names{"item": "Product | Product/Name"}, Lots: true,
	},
	{
		Name: "SAP stock transport orders (ME2N, ME2W)", Kind: record.Requests,
		Signature: []Names{sapDocument, sapSupplier, sapPlant, sapMaterial},
		Columns: map[string]Names{
			"request": sapDocument, "from": sapSupplier, "to": sapPlant, "item": sapMaterial,
			"quantity": "Order Quantity | MENGE | Bestellmenge", "outstanding": "Still to be delivered (qty)",
			"unit": "Order Unit | OUn | MEINS", "status": "Deletion Indicator | LOEKZ",
		},
		Statuses:      map[string]value.State{"": value.Open, "L": value.Cancelled, "S": value.Hold},
		ThreeDecimals: true,
	},
	{
		Name: "SAP warehouse stock (MB52)", Kind: record.Stock,
		Signature: []Names{sapMaterial, sapUnrestricted},
		Columns: map[string]Names{
			"site": `Storage Location | SLoc | Stor. Loc. | LGORT | Lagerort | LOrt | Depósito | Dep. | Almacén | Alm.
				| Magasin | Magazzino | ` + sapPlant,
			"plant": sapPlant, "item": sapMaterial, "on_hand": sapUnrestricted,
			"in_transit": "Transit and Transfer | Transit/Transf. | Stock in Transit | Transit und Umlagerung",
			"unit":       "Base Unit of Measure | BUn | MEINS | Basismengeneinheit | UM básica | Unidad medida base",
		},
		Lots: true, ThreeDecimals: true,
	},
	{
		Name: "Shopify inventory, all states", Kind: record.Stock,
		Signature: []Names{"Handle", "SKU", "Location", shopifyOnHand + "|" + shopifyAvailable},
		Columns: map[string]Names{
			"site": "Location", "item": "SKU", "on_hand": shopifyOnHand, "available": shopifyAvailable,
			"committed": "Committed (*) | Committed", "in_transit": "Incoming (*) | Incoming",
		},
		Fallback: map[string]Names{"item": shopifyVariant, "on_hand": "On hand (new)"},
	},
	{
		Name: "Shopify inventory, a column for each location", Kind: record.Stock,
		Signature: []Names{"Handle", "SKU", "Option1 Value"},
		Columns:   map[string]Names{"item": "SKU"},
		Fallback:  map[string]Names{"item": shopifyVariant},
		ItemColumns: shopifyVariant + `| Title | Option1 Name | Option2 Name | Option3 Name | SKU | HS Code | COO
			| Barcode | Price | Cost`,
	},
	{
		Name: "Square item library", Kind: record.Stock,
		Signature: []Names{"Item Name", "Variation Name"},
		Columns:   map[string]Names{"item": "SKU | Token"},
		Fallback:  map[string]Names{"item": "Item Name | Variation Name"},
		Exclusive: []string{"size"}, Skip: "Archived",
		PerSite: map[string]string{
			"on_hand": "Current Quantity *", "min": "Stock Alert Count *",
			"stocked": "Enabled *", "has_min": "Stock Alert Enabled *",
		},
	},
	{
		Name: "Nextbike", Kind: record.StationTable,
		Signature: []Names{"uid", "lat", "lng", "bikes", "spot | bike_racks"},
		Columns:   map[string]Names{"id": "uid", "bikes": "bikes", "capacity": "bike_racks", "docks": "free_racks"},
		Exclusive: []string{"places"}, Dockless: true,
	},
	{
		Name: "CityBikes", Kind: record.StationTable,
		Signature: []Names{"latitude", "longitude", "free_bikes", "empty_slots"},
		Columns:   map[string]Names{"bikes": "free_bikes", "docks": "empty_slots"},
		Dockless:  true,
	},
	{
		Name: "Smoove", Kind: record.StationTable,
		Signature: []Names{"name", "coordinates", "avl_bikes"},
		Columns:   map[string]Names{"position": "coordinates", "bikes": "avl_bikes"},
	},
	{
		Name: "Smoove XML", Kind: record.StationTable,
		Signature: []Names{"na", "la", "lg", "av", "fr"},
		Columns: map[string]Names{
			"name": "na", "lat": "la", "lon": "lg", "bikes": "av", "docks": "fr", "capacity": "to",
		},
	},
	{
		Name: "ArcGIS features", Kind: record.StationTable,
		Signature: []Names{"geometry.x", "geometry.y"},
		Columns: map[string]Names{
			"lat": "attributes.latitude | attributes.lat | geometry.y",
			"lon": "attributes.longitude | attributes.lon | attributes.lng | attributes.long | geometry.x",
		},
	},
}
