package ingest

import "testing"

func TestTimePerUnit(t *testing.T) {
	const site = "site W W {59.9 10.7}"
	file := func(header, cell string) string { return "id,lat,lon," + header + "\nW,59.9,10.7," + cell + "\n" }
	check(t, []example{
		{name: "seconds", file: file("time_per_unit", "30s"), want: site + " per_unit=30"},
		{name: "minutes", file: file("Time per unit", "1.5 min"), want: site + " per_unit=90"},
		{name: "a time cell", file: file("time_per_unit", "00:01:10"), want: site + " per_unit=70"},
		{name: "zero", file: file("time_per_unit", "0"), want: site + " per_unit=0"},
		{name: "absent", file: file("time_per_unit", ""), want: site},
		{name: "seconds in the header", file: file("time_per_unit (s)", "12"), want: site + " per_unit=12"},
		{name: "minutes in the header", file: file("minutes_per_unit", "2"), want: site + " per_unit=120"},
		{name: "no unit", file: file("time_per_unit", "2"), refusal: []string{"seconds or minutes", "30s"}},
		{name: "negative", file: file("time_per_unit", "-5s"), refusal: []string{"not a duration"}},
	})
}
