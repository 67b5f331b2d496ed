package header

import (
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan/record"
)

const (
	// placeKey is what may follow "from" or "to", and geoWords what may go with a coordinate.
	placeKey = "site? place? id? code? number?"
	geoWords = "station? site? geo? position? place?"
)

func isNumber(text string) bool   { _, ok := value.ParseNumber(text); return ok }
func isAboveOne(text string) bool { n, _ := value.ParseNumber(text); return n.Value > 1 }
func isTime(text string) bool {
	_, ok := value.ParseTime(text)
	return ok || text == "" || value.NoDate(text)
}
func isDate(text string) bool     { t, ok := value.ParseTime(text); return ok && t.HasDate() || text == "" }
func isAnswer(text string) bool   { _, ok := value.YesNo(text); return ok }
func isNoAnswer(text string) bool { return text != "" && !isAnswer(text) }
func isGiven(text string) bool    { return !value.Blank(text) }
func isState(text string) bool    { _, ok := value.InService(text); return ok }
func isPair(text string) bool     { _, ok := value.ParsePosition(text, false); return ok }
func isLength(text string) bool   { _, ok := value.ParseMinutes(text); return ok || isNumber(text) }
func isText(text string) bool     { return text != "" && !isPair(text) }
func isWord(text string) bool     { return text != "" && !isNumber(text) }
func isSpan(text string) bool     { _, _, ok := value.ParseHours(text); return ok }
func isHours(text string) bool    { _, _, ok := value.ParseWeek(text); return ok || isSpan(text) }

func isWeekdays(text string) bool {
	days, ok := value.ParseDays(text, "")
	return ok && days.Weekdays != record.Days{}.Weekdays
}

// The fields that several schemas have.
var (
	hoursField = field{name: "hours", fits: isHours, names: `> hours opens? site? station?
		> hours deliver | hours service | =businesshours | =workinghours | =operatinghours | =tradinghours
		| =receivinghours | =hoursofoperation`}
	closedOnField = field{name: "closed_on", fits: isWeekdays,
		names: "=closedon | =closeddates > closes day | =ruhetag"}
	openDaysField = field{name: "open_days", fits: isWeekdays, names: `=opendays | =deliverydays
		> deliver day | opens day | service day | =workingdays | =receivingdays > day`}
	serviceField = field{name: "service_minutes", fits: isLength,
		names: "service minutes time? span? | service time | service span > service"}
	perUnitField = field{name: "time_per_unit",
		names: "time unit service? | seconds unit service? time? | minutes unit service? time?"}
	itemField = field{name: "item", names: `item id? code? number? > item name > item label
		> goods item? id? code? number? > goods name > barcode item?`}
	notesField = field{name: "notes", names: `> =notes > =note > =drivernotes > =instructions > =deliveryinstructions
		> =deliverynotes > =comment > =comments > =remarks`}
	phoneField = field{name: "phone", names: "> =phone > =telephone > =tel > =phonenumber > =telefon > =mobile"}
	//nolint:misspell // Dutch
	addressField = field{name: "address",
		names: "> =address > =streetaddress > =deliveryaddress > =street > =adresse > =direccion > =adres"}
	unitField = field{name: "unit", fits: isWord, names: `> uom code? | =unitofmeasure | =unitofmeasurecode | =unit
		> uom level | uom item | uom quantity | =baseunit | =baseunitofmeasure`}
)

// Places is for stations, their counts and targets, and sites.
var Places = newSchema(
	field{name: "id", fits: isText, names: `id station? site? place? | =sno | =idexpl
		> station number? code | station number | site number? code | site number | place code | =kioskid
		> code > number > =terminalname > site > station > place > =libelle > facility id | facility code
		> =gid > =fid > =objectid`},
	field{name: "name", fits: isText, names: `name station? site? place? | =sna | =commonname
		> label station? site? | =libelle > =desigcomercial | =featurename > facility name
		> station > site > place > address station? > =streetname`},
	field{name: "short_name", names: "> =shortname > =terminalname"},
	field{name: "legacy_id", names: "> =legacyid"},
	// A postcode serves as the id of a table that has neither ids nor names.
	field{name: "postcode", names: "> postcode"},
	field{name: "lat", fits: isNumber, names: "lat y? " + geoWords + " > y " + geoWords + " > y geometry"},
	field{name: "lon", fits: isNumber, names: "lon x? " + geoWords + " > x " + geoWords + " > x geometry"},
	field{name: "position", fits: isPair, names: "lat lon " + geoWords +
		" > geometry geo? > =geopoint2d > position geo? station? site? > geo place? > place > x y"},
	field{name: "bikes", fits: isNumber, names: `bikes available? free? present? count? total? level? station?
		| bike count available? | bike available count? total? | vehicles available count? total?
		| =dockbikes | =sbi | =availablebikenumber | =totalstandsavailabilitiesbikes
		> =availablerentbikes | =bikesavailabletorent > =mainstandsavailabilitiesbikes
		> =totallockedcyclecount | =parkingbiketotcnt
		> available count? > occupied dock? count? > level present? onhand? > quantity | count | present`},
	field{name: "mechanical", names: "mechanical bikes? bike? available? count?"},
	field{name: "electric", names: `electric bikes? bike? available? count?
		| =totalstandsavailabilitieselectricalbikes`},
	// GBFS lists each type's vehicles and docks.
	field{name: "type_ids", names: "=vehicletypesavailablevehicletypeid"},
	field{name: "type_counts", names: "=vehicletypesavailablecount"},
	field{name: "dock_type_ids", names: "=vehicledocksavailablevehicletypeids"},
	field{name: "dock_counts", names: "=vehicledocksavailablecount"},
	// Nextbike counts each type of bike here, even where its total says "5+".
	field{name: "bike_types", names: "=biketypes"},
	field{name: "capacity", fits: isNumber, names: `capacity station? total? dock? bikes? bike? max?
		| total dock count? bike? | max dock | =totalstandscapacity | dock present count? | =racktotcnt | =dpcapacity
		> =mainstandscapacity > total > size station?`},
	// YouBike has its capacity under this word, which elsewhere counts bikes.
	field{name: "spare_quantity", fits: isNumber, names: "> quantity"},
	field{name: "docks", fits: isNumber, names: `free dock count? bike? available? | available dock count? bike?
		| =availablereturnbikes | =bemp | =opendocks | =nbemptydoc | =totalstandsavailabilitiesstands
		> =mainstandsavailabilitiesstands > free count?`},
	// A word for docks with neither "free" nor "total" is settled by the other columns and the values.
	field{name: "places", fits: isNumber, names: "dock count? bike? bikes? station?"},
	field{name: "broken", fits: isNumber,
		names: "broken bikes count? | broken bike count? | broken vehicles count? | =broken > broken count?"},
	field{name: "target", names: "target bikes? level? count? quantity?"},
	field{name: "min", names: "min target? bikes? level?"},
	field{name: "max", names: "max target? bikes? level?"},
	field{name: "weekday_target", names: onDays("weekday", "target")},
	field{name: "weekday_min", names: onDays("weekday", "min")},
	field{name: "weekday_max", names: onDays("weekday", "max")},
	field{name: "weekend_target", names: onDays("weekend", "target")},
	field{name: "weekend_min", names: onDays("weekend", "min")},
	field{name: "weekend_max", names: onDays("weekend", "max")},
	field{name: "priority", names: "priority station?"},
	field{name: "active", fits: isState, names: "active station? | =act > =activeplace > =online > active site"},
	field{name: "installed", names: "=installed | =isinstalled"},
	field{name: "status", names: "status station? > =statusvalue > =kioskpublicstatus > status site"},
	field{name: "locked", fits: isAnswer,
		names: "=locked | =closed | =isclosed | =inactive | =outofservice > =maintenance > =noavailable"},
	field{name: "renting", names: "=isrenting | =renting | =bornedepaiementdisponible | =bornepaiementdisponible"},
	field{name: "returning", names: "=isreturning | =returning | =retourvelibpossible"},
	field{name: "virtual", fits: isAnswer, names: "> =isvirtualstation > =virtual > =isvirtual > =dockless"},
	// Nextbike marks a bike that stands loose, and a spot, which is a station.
	field{name: "loose", fits: isAnswer, names: "> =bike"},
	field{name: "spot", fits: isAnswer, names: "> =spot"},
	field{name: "opens", names: "opens time? after?"},
	field{name: "closes", fits: isTime, names: `=closes | =close | =closing | =closingtime | =closetime | =closesat
		> closes time? before? | opens before`},
	hoursField, closedOnField, openDaysField, serviceField, perUnitField,
	field{name: "days", names: "> day allowed?"},
	field{name: "vehicles", names: "=vehicles | vehicles allowed > vehicles"},
	field{name: "supplies", names: "=supplies"},
	addressField, phoneField, notesField,
	field{name: "updated", fits: isDate, names: `> =lastreported > =lastupdated > =lastupdate > =updatedat > =updated
		> =duedate > =actualisationdeladonnee | =actualisationdonnee > =timestamp > ` + snapshotTime},
)

// onDays returns the headers of a setting that holds on some days, such as weekend_min.
func onDays(days, setting string) string {
	days += " " + days + "s"
	return spelt(days, setting+" "+setting+"bikes") + " | " + spelt(setting+" "+setting+"bikes", days)
}

// snapshotTime is what people call the time of a row in a history that they collect.
const snapshotTime = `=snapshottime > =snapshotdate > =snapshot > =asof > =asofdate > =fetchedat > =collectedat
	> =scrapedat > =recordedat > =datetime > =time > =date > =ts > =datum > =fecha > =horodatage`

// requestID is the headers of a request's id.
const requestID = `request id? number? code? > request document id? number? | document number | document id
	> id > deliver id | deliver number > code > number`

// requestFields is the fields of a request, apart from its id.
var requestFields = []field{
	{name: "from", names: "from " + placeKey + ` | pickup site place? id? code? | pickup place id? code?
		| pickup from site | =shipfrom > =de | =da | =van | =pickupfrom > =pickup > from name site?
		> from request ` + placeKey + ` > from ship ` + placeKey + ` > from facility id? code? name?
		> from postcode > from unknown id | from unknown code`},
	{name: "to", names: "to " + placeKey + ` | deliver site place? id? code? | deliver place id? code?
		| deliver to site? | =shipto > =a > deliver > to name site?
		> to request ` + placeKey + ` > to ship ` + placeKey + ` | target site place? id? code? | target place
		> to facility id? code? name? > to postcode > to unknown id | to unknown code`},
	{name: "outstanding", fits: isNumber, names: "> outstanding quantity > =outstanding > quantity to ship"},
	{name: "shipped", fits: isNumber, names: "> shipped quantity arrived? > arrived quantity"},
	{name: "quantity", fits: isNumber, names: `quantity request? total? units? > wanted quantity? units? > quantity item
		> units number? count? > =pallets > load number? count?`},
	itemField, unitField,
	{name: "pickup_after", fits: isTime, names: `pickup after time? window?
		> =pickupfrom | =ready | =readyat | =readytime`},
	{name: "pickup_before", names: "pickup before time? window?"},
	{name: "deliver_after", fits: isTime, names: "deliver after time? window? > after time? window?"},
	{name: "deliver_before", fits: isTime, names: `deliver before time? window? | =deadline
		> before time? window? | =echeance | =frist | =scadenza | =prazo | =liefertermin | =neededby
		> to window time?`},
	{name: "window", fits: isSpan, names: "> window deliver? time? > =timeslot | =deliveryslot"},
	{name: "date", fits: isDate, names: `> ship time > ship time planned > ship time wanted > planned time
		> pickup time > =transferdate > deliver time | deliver day > deliver time planned > deliver time wanted
		> =date > =datum > =fecha > =data > day`},
	{name: "priority", names: "priority request?"},
	{name: "split", names: "split allowed? | =allowsplit | =cansplit | =maysplit"},
	{name: "status", names: "status request?"},
	{name: "size", names: "size unit?"},
	{name: "weight", names: "weight total?"},
	{name: "volume", names: "volume total?"},
	{name: "unit_weight", names: "weight unit"},
	{name: "unit_volume", names: "volume unit"},
	{name: "vehicles", names: "vehicles allowed?"},
	notesField,
}

// Requests is for the rows of transfer requests.
var Requests = newSchema(append([]field{{name: "request", names: requestID}}, requestFields...)...)

// Deliveries is for requests that have a position of their own, as route planners import them.
var Deliveries = newSchema(slices.Concat([]field{
	{name: "request", names: requestID + " > customer id | customer number | customer code"},
}, requestFields, []field{
	{name: "name", fits: isText, names: `> name customer? to? place? > customer > label > address deliver? > place`},
	{name: "lat", fits: isNumber, names: "lat y? deliver? to? customer? " + geoWords + " > y " + geoWords},
	{name: "lon", fits: isNumber, names: "lon x? deliver? to? customer? " + geoWords + " > x " + geoWords},
	{name: "position", fits: isPair, names: "lat lon " + geoWords + " > geometry geo? > position geo? > place"},
	{name: "service_minutes", fits: isLength, names: serviceField.names + " > span minutes? customer?"},
	addressField, phoneField,
})...)

// Stock is for the levels of items at sites.
var Stock = newSchema(
	field{name: "site", names: `site place? id? code? number? | place id? code? > facility id? code? number?
		> site name > place name > facility name > level place > id`},
	itemField,
	field{name: "available", fits: isNumber, names: `> available level present? quantity? | available onhand quantity?
		> available quantity? units? present? > free level quantity? | free quantity`},
	field{name: "on_hand", fits: isNumber, names: `onhand quantity? level? units? | level present? quantity?
		> balance quantity? level? units? > onhand total quantity? | onhand present quantity? | level units
		> quantity present > goods level quantity? > quantity`},
	field{name: "committed", fits: isNumber, names: "=committed > committed quantity? level? units?"},
	field{name: "in_transit", fits: isNumber, names: "=intransit > transit quantity? level? units?"},
	field{name: "min", names: `min level? quantity? > reorder threshold | reorder level | =meldebestand
		> safety level quantity? | safety threshold level? > min threshold level? > =parlevel | =par | =lowstock`},
	field{name: "max", names: "max level? quantity?"},
	field{name: "size", names: "size unit?"},
	unitField,
	// Whatever tells apart the rows of one item at one site.
	field{name: "lot", names: `lot id? code? number? name? | bin id? code? number? name? place? | expiry time?
		| =inventorynumber`},
	// SAP's storage locations may have the same codes in every plant.
	field{name: "plant"},
	field{name: "updated", fits: isDate,
		names: "> =updated > =lastupdated > =updatedat > =timestamp > " + snapshotTime},
)

// Significant has the headers that would change a plan, so that a table which does not read one can warn of it.
var Significant = newSchema(
	hoursField, closedOnField, openDaysField, serviceField, perUnitField,
	field{name: "active", names: "active site? item? | =inactive | =discontinued"},
	field{name: "supplies", names: "=supplies"},
	field{name: "shipped", names: "shipped | arrived"},
	field{name: "date", names: "=date"},
	field{name: "quantity", names: "wanted quantity?"},
)

// Matrix is for travel times. A time or a distance counts only if its header gives the unit.
var Matrix = newSchema(
	field{name: "from", names: "from station? " + placeKey + " > =de | =da | =van"},
	field{name: "to", names: "to station? " + placeKey + " > =a"},
	field{name: "seconds", names: "seconds span? time?"},
	field{name: "minutes", names: "minutes span? time?"},
	field{name: "meters", names: "meters length?"},
	field{name: "km", names: "km length?"},
	field{name: "miles", names: "miles length?"},
)

// Stops is for the table of stops that a plan is published with.
var Stops = newSchema(exactly(`vehicle seq kind site start pickup dropoff broken_pickup request item from
	date done actual reason`)...)

// Results is for the totals that were delivered of requests.
var Results = newSchema(
	field{name: "date", names: "=date | =rundate | =plandate > =deliverydate | =night > =datum > =fecha > =data"},
	field{name: "request", names: requestID},
	itemField,
	field{name: "delivered", names: `=delivered | =deliveredquantity | =deliveredqty | =quantitydelivered
		| =qtydelivered > =actual | =received`},
	field{name: "reason", names: "=reason"},
)

func exactly(names string) (fields []field) {
	for name := range strings.FieldsSeq(names) {
		fields = append(fields, field{name: name, names: "=" + value.Fold(name)})
	}
	return fields
}
