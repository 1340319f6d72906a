package ngc

import (
	"math"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// Position is where the tip of the tool is, in millimetres.
type Position struct {
	geom.Point
	Z float64
}

// Action is a kind of Event.
type Action uint8

// The actions.
const (
	Rapid Action = iota
	// Cut is a move at a feed, straight or along an arc.
	Cut
	// Probe is a move that ends early, on contact.
	Probe
	// Zero gives the present place the height To.Z, and moves nothing.
	Zero
	Dwell
	Pause
	ToolChange
)

// Event is one thing that a program makes the machine do.
type Event struct {
	Action Action
	// Line counts from 1.
	Line     int
	From, To Position
	// Placed means that the program has said where To is in X and Y, and Adrift that
	// the tool goes there from a place that it has not said.
	Placed, Adrift bool
	// Parked means that the tool is at the top of its travel, whatever Z says.
	Parked bool
	// Turn and Centre are an arc's.
	Turn   format.Turn
	Centre geom.Point
	// Feed is in millimetres a minute, and Seconds is the length of a Dwell.
	Feed, Seconds float64
	// Tool is the number of the fitted tool, or -1 before the program names one.
	Tool int
	// SpindleSpeed is 0 while the spindle stands.
	SpindleSpeed float64
}

// IsSideways reports whether the tool moves in X or Y, or may.
func (e *Event) IsSideways() bool {
	return e.Action <= Probe && (e.Adrift || e.From.Point != e.To.Point || e.Turn != format.Straight)
}

// Path returns points along the move in the plane, with an arc as short chords.
func (e *Event) Path() []geom.Point {
	return format.Move{To: e.To.Point, Turn: e.Turn, Centre: e.Centre}.AppendTrace([]geom.Point{e.From.Point})
}

// Span is the length of the move in the plane.
func (e *Event) Span() float64 {
	return format.Move{To: e.To.Point, Turn: e.Turn, Centre: e.Centre}.Length(e.From.Point)
}

// Length is that of the move in space.
func (e *Event) Length() float64 { return math.Hypot(e.Span(), e.To.Z-e.From.Z) }
