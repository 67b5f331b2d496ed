package plan

// Map names the OpenStreetMap extract that gave a plan its travel times.
type Map struct {
	// SHA256 is that of the file, and Key names the part of it that was prepared, in the cache.
	SHA256 string `json:"sha256"`
	Key    string `json:"key"`
	// MadeUp marks a map that nighthaul has invented, which owes OpenStreetMap no credit.
	MadeUp bool `json:"made_up,omitempty"`
	// Shapes are the streets and water around the plan. They are not stored with it.
	Shapes []Shape `json:"-"`
}

// Shape is a line or an area to draw behind the routes.
type Shape struct {
	Kind   ShapeKind
	Points []Position
}

// ShapeKind says what a shape is.
type ShapeKind uint8

// The kinds of shape, in the order in which they are drawn. Water and Island are areas, and the others are lines.
const (
	Water ShapeKind = iota
	Island
	Shore
	River
	Street
	ThroughRoad
	MainRoad
)
