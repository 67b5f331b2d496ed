package record

import "github.com/nighthaul/nighthaul/plan"

// DayTargets lists the settings of a station that hold on some days only.
type DayTargets []DayTarget

// DayTarget is laid over its station on its Days, as a row of targets is.
type DayTarget struct {
	Days   Days    `json:"days"`
	Target Station `json:"target"`
}

// TypeCounts lists what a station holds of each of a feed's types of vehicle.
type TypeCounts []TypeCount

// TypeCount is what a station holds of one type.
type TypeCount struct {
	Type  string    `json:"type"`
	Count plan.Load `json:"count"`
	// Docks counts the free docks that take this type alone. It is nil where types share their docks.
	Docks *plan.Load `json:"docks,omitempty"`
}

// VehicleType is one of a feed's types of vehicle, in the words of GBFS.
type VehicleType struct {
	ID   string `json:"id"`
	Name string `json:"name,omitempty"`
	// Form is the form_factor, such as "bicycle" or "moped". Propulsion is "human", "electric_assist" or the like.
	Form       string `json:"form,omitempty"`
	Propulsion string `json:"propulsion,omitempty"`
}
