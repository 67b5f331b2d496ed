package header

import (
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
)

const (
	// placeKey is what may follow "from" or "to", and geoWords what may go with a coordinate.
	placeKey = "site? place? id? code? number?"
	geoWords = "station? site? geo? position? place?"
)

func isNumber(text string) bool { _, ok := value.ParseNumber(text); return ok }
func isTime(text string) bool   { _, ok := value.ParseTime(text); return ok || text == "" }
func isAnswer(text string) bool { _, ok := value.YesNo(text); return ok }
func isState(text string) bool  { _, ok := value.InService(text); return ok }
func isPair(text string) bool   { _, ok := value.ParsePosition(text, false); return ok }
func isLength(text string) bool { _, ok := value.ParseMinutes(text); return ok || isNumber(text) }
func isText(text string) bool   { return text != "" && !isPair(text) }
func isHours(text string) bool  { _, _, ok := value.ParseHours(text); return ok }

// Places is for stations, their counts and targets, and sites.
var Places = newSchema(
	field{name: "id", fits: isText, names: `id station? site? place? | =sno | =idexpl
		> station number? code | station number | site number? code | site number | place code | =kioskid > code
		> number
		> =terminalname > site > station > place > =libelle > =gid > =fid > =objectid`},
	field{name: "name", fits: isText, names: `name station? site? place? | =sna | =commonname
		> label station? site? | =libelle > =desigcomercial | =featurename > station > site > place > address station?
		> =streetname`},
	field{name: "lat", fits: isNumber, names: "lat y? " + geoWords + " > y " + geoWords + " > y geometry"},
	field{name: "lon", fits: isNumber, names: "lon x? " + geoWords + " > x " + geoWords + " > x geometry"},
	field{name: "position", fits: isPair, names: "lat lon " + geoWords +
		" > geometry geo? > =geopoint2d > position geo? station? site? > geo place? > place > x y"},
	field{
		name: "bikes",
		fits: isNumber,
		names: `bikes available? free? present? count? total? level? station? | bike count available?
			| bike available count? total?
		| vehicles available count? total? | =dockbikes | =sbi | =availablebikenumber | =totalstandsavailabilitiesbikes
		> =availablerentbikes | =bikesavailabletorent > =mainstandsavailabilitiesbikes > =totallockedcyclecount
		| =parkingbiketotcnt
		> available count? > occupied dock? count? > level present? onhand? > quantity | count | present`,
	},
	field{name: "mechanical", names: "mechanical bikes? bike? available? count?"},
	field{name: "electric", names: "electric bikes? bike? available? count?"},
	field{
		name: "capacity",
		fits: isNumber,
		names: `capacity station? total? dock? bikes? bike? max? | total dock count? bike? | max dock
		| =totalstandscapacity | dock present count? | =racktotcnt | =dpcapacity > =mainstandscapacity > total
		> size station?`,
	},
	// YouBike has its capacity under this word, which elsewhere counts bikes.
	field{name: "spare_quantity", fits: isNumber, names: "> quantity"},
	field{
		name: "docks",
		fits: isNumber,
		names: `free dock count? bike? available? | available dock count? bike? | =availablereturnbikes | =bemp
			| =opendocks | =nbemptydoc
		| =totalstandsavailabilitiesstands > =mainstandsavailabilitiesstands > free count?`,
	},
	// A word for docks with neither "free" nor "total" is settled by the other columns and the values.
	field{name: "places", fits: isNumber, names: "dock count? bike? bikes? station?"},
	field{
		name:  "broken",
		fits:  isNumber,
		names: "broken bikes count? | broken bike count? | broken vehicles count? | =broken > broken count?",
	},
	field{name: "target", names: "target bikes? level? count? quantity?"},
	field{name: "min", names: "min target? bikes? level?"},
	field{name: "max", names: "max target? bikes? level?"},
	field{name: "priority", names: "priority station?"},
	field{name: "active", fits: isState, names: "active station? | =act > =activeplace > =online"},
	field{name: "installed", names: "=installed | =isinstalled"},
	field{name: "status", names: "status station? > =statusvalue > =kioskpublicstatus"},
	field{
		name:  "locked",
		fits:  isAnswer,
		names: "=locked | =closed | =isclosed | =inactive | =outofservice > =maintenance > =noavailable",
	},
	field{name: "renting", names: "=isrenting | =renting | =bornedepaiementdisponible | =bornepaiementdisponible"},
	field{name: "returning", names: "=isreturning | =returning | =retourvelibpossible"},
	field{name: "loose", fits: isAnswer, names: "> =bike"},
	field{name: "opens", names: "opens time? after?"},
	field{
		name: "closes",
		fits: isTime,
		names: "=closes | =close | =closing | =closingtime | =closetime | =closesat > closes time? before? | opens " +
			"before",
	},
	field{name: "hours", fits: isHours, names: "> hours opens? site?"},
	field{
		name:  "service_minutes",
		fits:  isLength,
		names: "service minutes time? span? | service time | service span > service",
	},
	field{
		name:  "time_per_unit",
		names: "time unit service? | seconds unit service? time? | minutes unit service? time?",
	},
	field{name: "vehicles", names: "=vehicles | vehicles allowed > vehicles"},
	field{
		name: "updated",
		fits: isTime,
		names: `> =lastreported > =lastupdated > =lastupdate > =updatedat > =updated > =duedate
		> =actualisationdeladonnee | =actualisationdonnee > =timestamp`,
	},
)

// Requests is for the rows of transfer requests.
var Requests = newSchema(
	field{name: "request", names: "request id? number? code? > id > code > number"},
	field{
		name: "from",
		names: "from " + placeKey + " | pickup site place? id? code? | pickup place id? code? | pickup from site | " +
			"=shipfrom > =de | =da | =van | =pickupfrom > =pickup > from name site?",
	},
	field{
		name: "to",
		names: "to " + placeKey + " | deliver site place? id? code? | deliver place id? code? | deliver to site? | " +
			"=shipto > =a > deliver > to name site?",
	},
	field{name: "quantity", fits: isNumber, names: "quantity request? total? units? > units number? count? > =pallets"},
	field{name: "item", names: "item id? code? number? > item name > item label"},
	field{
		name:  "pickup_after",
		fits:  isTime,
		names: "pickup after time? window? > =pickupfrom | =ready | =readyat | =readytime",
	},
	field{name: "pickup_before", names: "pickup before time? window?"},
	field{name: "deliver_after", fits: isTime, names: "deliver after time? window? > after time? window?"},
	field{
		name: "deliver_before",
		fits: isTime,
		names: "deliver before time? window? | =deadline > before time? window? | =echeance | =frist | =scadenza | " +
			"=prazo | =liefertermin | =neededby",
	},
	field{name: "priority", names: "priority request?"},
	field{name: "split", names: "split allowed? | =allowsplit | =cansplit | =maysplit"},
	field{name: "status", names: "status request?"},
	field{name: "size", names: "size unit?"},
	field{name: "weight", names: "weight total?"},
	field{name: "volume", names: "volume total?"},
	field{name: "unit_weight", names: "weight unit"},
	field{name: "unit_volume", names: "volume unit"},
	field{name: "vehicles", names: "vehicles allowed?"},
)

// Stock is for the levels of items at sites.
var Stock = newSchema(
	field{name: "site", names: "site place? id? code? number? | place id? code? > id > site name"},
	field{name: "item", names: "item id? code? number? > item name > item label"},
	field{
		name: "on_hand",
		fits: isNumber,
		names: "onhand quantity? level? units? | level present? quantity? available? > quantity available? present? " +
			"> available",
	},
	field{name: "min", names: "min level? quantity? > =reorderpoint | =reorderlevel > =safetystock"},
	field{name: "max", names: "max level? quantity?"},
	field{name: "size", names: "size unit?"},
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
var Stops = newSchema(exactly("vehicle kind site pickup dropoff broken_pickup request item from")...)

func exactly(names string) (fields []field) {
	for name := range strings.FieldsSeq(names) {
		fields = append(fields, field{name: name, names: "=" + value.Fold(name)})
	}
	return fields
}
