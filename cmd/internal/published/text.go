package published

import (
	"fmt"
	"strconv"
	"strings"
)

// Text words the answer for a terminal.
func (a Answer) Text() string {
	var b strings.Builder
	for i, route := range a.Routes {
		fmt.Fprintf(&b, "route %d, leaving with %d:", i+1, route.StartLoad)
		for _, stop := range route.Stops {
			fmt.Fprintf(&b, " %d(%+d)", stop.Node, stop.Change)
		}
		b.WriteByte('\n')
	}
	fmt.Fprintf(&b, "cost %s, routes %d", strconv.FormatFloat(a.Cost, 'f', -1, 64), len(a.Routes))
	if a.Unserved > 0 {
		fmt.Fprintf(&b, ", unserved %d", a.Unserved)
	}
	switch {
	case a.Optimal:
		b.WriteString(", proved optimal")
	case a.LowerBound != nil:
		fmt.Fprintf(&b, ", no plan costs less than %.2f", *a.LowerBound)
	}
	return b.String() + "\n"
}
