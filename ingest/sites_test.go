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

func TestSiteCalendars(t *testing.T) {
	const site = "site W W {59.9 10.7}"
	file := func(header, cell string) string { return csv("id,lat,lon,"+header, "W,59.9,10.7,"+cell) }
	check(t, []example{
		{name: "a week", file: file("hours", "Fr-Sa 22:00-06:00"), want: site +
			" hours=Fr 22:00-06:00; Sa 22:00-06:00"},
		{name: "a shop's week", file: file("Store Hours", "Mon: 7:00 AM-9:00 PM Tue: - Wed: 7:00 AM-1:00 PM"),
			want: site + " hours=Mo 07:00-21:00; We 07:00-13:00"},
		{name: "the same every day", file: file("hours", "Mo-Su 20:00-05:00"), want: site +
			" opens=20:00 closes=05:00"},
		{name: "closed", file: file("hours", "closed"), want: site + " hours=off"},
		{name: "hours beside empty times", file: file("opens,closes,hours", ",,Sa 20:00-24:00"),
			want: site + " hours=Sa 20:00-24:00"},
		{name: "holidays", file: file("hours", "Sa 08:00-12:00; PH off"), want: site + " hours=Sa 08:00-12:00",
			warns: []string{"holidays are not used"}},
		{name: "no hours can be read", file: file("Opening hours", "ask Kim"), want: site,
			warns: []string{`"Opening hours" is ignored, since its values cannot be read as hours`}},
		{name: "some hours cannot be read", file: file("hours", "by appointment\nV,59.9,10.7,24/7"),
			want: site + "; site V V {59.9 10.7} opens=00:00 closes=24:00", warns: []string{"counts as always open"}},
		{name: "a column for each weekday", file: file("Monday", "08:00-18:00"), want: site,
			warns: []string{`"Monday" holds times and is ignored`}},
		{name: "closed days", file: file("closed_on", "Sunday;2031-03-05..2031-03-07"),
			want: site + " closed_on=Su,2031-03-05..2031-03-07"},
		{name: "delivery days", file: file("delivery_days", "Mon;Wed;Fri"), want: site + " closed_on=Tu,Th,Sa,Su"},
		{name: "days that cannot be read", file: file("delivery_days", "1;3;5"), want: site,
			warns: []string{"open_days is \"1;3;5\", which cannot be read"}},
		{name: "not active", file: file("active", "no"), want: site + " out=true"},
		{name: "a status beside a state", file: file("state,status", "ON,Closed"), want: site + " out=true"},
		{name: "the day a shop opened", file: file("Open Date", "2019-03-01"), want: site},
		{name: "a state alone", file: file("State", "Ohio"), want: site},
		{name: "supplies", file: file("supplies", "no"), want: site},
		{name: "switched off", file: file("hours", "closed"), reading: mapped("hours="), want: site},
		{name: "postcodes as ids", file: csv("ZIP,X,Y,CITY", "02139,-71.1,42.4,Town"),
			want: "site 02139 02139 {42.4 -71.1}"},
	})
}
