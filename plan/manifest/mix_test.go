package manifest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

func TestPaperAndWorkbookGiveTheMix(t *testing.T) {
	p := cityPlan(4, 1, 2)
	for i := range p.Stations {
		p.Stations[i].ElectricBefore, p.Stations[i].ElectricAfter = new(plan.Load(2)), new(plan.Load(1))
	}
	stop := &p.Routes[0].Stops[1]
	stop.Pickup, stop.Dropoff, stop.Load = 7, 0, 7
	stop.Classic, stop.Electric = &plan.Handling{Pickup: 5, Load: 5}, &plan.Handling{Pickup: 2, Load: 2}
	dir := written(t, p, Options{})
	if text := pdfText(t, dir, "van-1", "-layout"); !strings.Contains(text, "5 classic, 2 electric") {
		t.Errorf("the PDF has:\n%s", text)
	}
	sheets := fmt.Sprint(readWorkbook(t, dir))
	for _, want := range []string{"Pick up 7 (5 classic, 2 electric)", "electric_load", "electric_after"} {
		if !strings.Contains(sheets, want) {
			t.Errorf("the workbook lacks %s", want)
		}
	}
}
