package record

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/nighthaul/nighthaul/plan"
)

// Reading settles what a file's own content leaves open. The zero value infers everything.
type Reading struct {
	// Encoding names the character set of text files, such as "windows-1250".
	Encoding string `toml:"encoding" json:"encoding,omitempty"`
	// DateOrder is "dmy" or "mdy".
	DateOrder string `toml:"date_order" json:"date_order,omitempty"`
	// Decimal is the decimal mark, "." or ",".
	Decimal string `toml:"decimal" json:"decimal,omitempty"`
	// Columns gives, for a field, the header that holds it.
	Columns map[string]string `toml:"columns" json:"columns,omitempty"`
	// Language picks among the translations of a GBFS feed's names, as in "fr".
	Language string `toml:"language" json:"language,omitempty"`
	// Statuses gives, for a system's word for a request's status, one of StatusMeanings.
	Statuses map[string]string `toml:"statuses" json:"statuses,omitempty"`
}

// StatusMeanings lists the values that Reading.Statuses may have.
var StatusMeanings = []string{"open", "hold", "done", "cancelled"}

// Fields lists the keys that Reading.Columns may have.
var Fields = strings.Fields(`
	id name lat lon position bikes mechanical electric capacity docks broken target min max priority
	active installed status locked renting returning virtual opens closes hours closed_on open_days updated
	service_minutes time_per_unit vehicles supplies address phone notes delivered reason
	request from to quantity outstanding shipped item unit date pickup_after pickup_before deliver_after deliver_before
	window split size weight volume unit_weight unit_volume
	site on_hand available committed in_transit lot seconds minutes meters km miles
	short_name legacy_id started_at ended_at start_station_id end_station_id start_station_name end_station_name
	start_lat start_lon end_lat end_lon ride
	days weekday_target weekday_min weekday_max weekend_target weekend_min weekend_max`)

// windowsNames are what Windows and spreadsheets call some standard character sets.
var windowsNames = map[string]string{
	"ansi": "windows-1252", "macroman": "macintosh", "cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr",
	"cp950": "big5",
}

// Charset returns the character set that Reading.Encoding names, or nil if there is none of that name.
func Charset(name string) encoding.Encoding {
	name = cmp.Or(windowsNames[strings.ToLower(name)], name)
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e
	}
	e, _ := ianaindex.IANA.Encoding(name)
	return e
}

// ParseColumns reads command-line values such as "id=Ref,bikes=On site" into
// Reading.Columns. A comma that no field follows is part of the header, as in "position=Lat, Lon".
func ParseColumns(lists ...string) (map[string]string, error) {
	columns := map[string]string{}
	for _, list := range lists {
		previous := ""
		for pair := range strings.SplitSeq(list, ",") {
			field, header, found := strings.Cut(pair, "=")
			field = strings.ToLower(strings.TrimSpace(field))
			switch {
			case found && slices.Contains(Fields, field):
				columns[field], previous = header, field
			case !found && previous != "":
				columns[previous] += "," + pair
			default:
				return nil, &plan.InputError{
					Cause:  fmt.Sprintf("--columns has %q, which is not field=Header", pair),
					Remedy: "the fields are " + strings.Join(Fields, ", "),
				}
			}
		}
	}
	return columns, nil
}
