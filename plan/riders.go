package plan

import "time"

// Demand says what a night that was planned from demand expects of its riders.
type Demand struct {
	// Riders are counted from From until Until.
	From  time.Time `json:"from"`
	Until time.Time `json:"until"`
	// OnFill counts the stations that have too little history, and aim at the fill. Their riders are not counted.
	OnFill int `json:"on_fill"`
}

// StationRiders is what is expected of one station's riders, over the time that Demand gives.
type StationRiders struct {
	// Before and After are the riders turned away without the night's work, and with it.
	Before TurnedAway `json:"before"`
	After  TurnedAway `json:"after"`
	// Least is the riders turned away at the level Best, at which they are fewest.
	Least TurnedAway `json:"least"`
	Best  Load       `json:"best"`
	// Usual is the bikes that riders bring, less those that they take, in each hour.
	Usual []float64 `json:"usual"`
	// Days counts the past days of this type that are known. Source is "trips" or "counts".
	Days   int    `json:"days"`
	Source string `json:"source"`
}

// TurnedAway is an expected number of riders who find no bike, and who find no dock.
type TurnedAway struct {
	NoBike float64 `json:"no_bike"`
	NoDock float64 `json:"no_dock"`
}

// Total is both together.
func (t TurnedAway) Total() float64 { return t.NoBike + t.NoDock }

// CountsRiders reports whether the summary has the riders turned away, before and after.
func (s Summary) CountsRiders() bool { return s.TurnedAwayBefore != nil && s.TurnedAwayAfter != nil }
