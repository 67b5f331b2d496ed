package configs

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs/internal/tree"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Absences lists the run dates on which the vehicles of a block stay at home.
type Absences []Absence

// Absence is some run dates of one vehicle, which is given by its Number. Zero means the whole block.
type Absence struct {
	Number int         `json:"number,omitempty"`
	Days   record.Days `json:"days"`
}

// IsOff reports whether the block's vehicle of that number, counted from 1, stays at home on a run date.
func (v Vehicle) IsOff(number int, day time.Time) bool {
	if v.Off == nil {
		return false
	}
	for _, absence := range *v.Off {
		if (absence.Number == 0 || absence.Number == number) && absence.Days.Has(day) {
			return true
		}
	}
	return false
}

func readOff(list *tree.Value, v *Vehicle) {
	if list == nil {
		return
	}
	entries := []*tree.Value{list}
	if list.IsList() {
		entries = list.Items()
	}
	v.Off = new(Absences)
	for _, entry := range entries {
		text, _ := entry.Text()
		var absence Absence
		if at := strings.LastIndexByte(strings.TrimSpace(text), ' '); at >= 0 {
			name := strings.TrimSpace(text[:at])
			absence.Number, text = v.numberOf(name), text[at:]
			if absence.Number < 0 {
				entry.Fail(fmt.Sprintf("off names %.80q, which is no vehicle of this block", name),
					fmt.Sprintf(`write one day or range in each entry, as in "%s-1 2031-03-05"`, v.Name))
			}
		}
		var ok bool
		absence.Days, ok = parseDays(strings.TrimSpace(text))
		if !ok {
			entry.Refuse("is not a weekday, a date or a range of dates",
				`write off = ["sun", "2031-03-05", "2031-03-06..2031-03-09"]`)
		}
		*v.Off = append(*v.Off, absence)
	}
}

// numberOf returns the number of the block's vehicle of that name, 0 for the block's own name, and otherwise -1.
func (v Vehicle) numberOf(name string) int {
	if strings.EqualFold(name, v.Name) {
		return 0
	}
	digits, found := strings.CutPrefix(strings.ToLower(name), strings.ToLower(v.Name)+"-")
	number, err := strconv.Atoi(digits)
	if !found || err != nil || number < 1 || v.Count > 0 && number > v.Count {
		return -1
	}
	return number
}

func parseDays(text string) (days record.Days, ok bool) {
	for day := range days.Weekdays {
		if len(text) >= 2 && strings.HasPrefix(strings.ToLower(time.Weekday(day).String()), strings.ToLower(text)) {
			days.Weekdays[day] = true
			return days, true
		}
	}
	err := days.UnmarshalText([]byte(text))
	return days, err == nil && len(days.Dates) == 1 && days.Dates[0].First <= days.Dates[0].Last
}
