// Package format holds what the file formats share: the Board that each reads,
// the limits, and the handling of text. Each format has a sub-package.
package format

import (
	"github.com/hulltour/hulltour/internal/geom"
)

// Document is a file that has been read and can be written in another order.
type Document interface {
	// Board returns what the file holds. The caller must not change it.
	Board() *Board
	// Reorder writes the file again, with a route for each of the board's
	// groups. The routes must have passed Board.Check.
	Reorder(routes []geom.Route) ([]byte, error)
	// ReadBack reads what Reorder wrote, under the assumptions made of the input.
	ReadBack(output []byte) (*Board, error)
}

// Unit is the unit of a board's coordinates.
type Unit string

// Drill files are always converted to millimetres. A point list has the unit
// that it names, if any.
const (
	NoUnit     Unit = ""
	Millimetre Unit = "mm"
	Inch       Unit = "in"
	Mil        Unit = "mil"
	Centimetre Unit = "cm"
	Micrometre Unit = "um"
	Metre      Unit = "m"
)

// Millimetres is the length of one u, or 0 for NoUnit.
func (u Unit) Millimetres() float64 {
	switch u {
	case Millimetre:
		return 1
	case Inch:
		return 25.4
	case Mil:
		return 0.0254
	case Centimetre:
		return 10
	case Micrometre:
		return 0.001
	case Metre:
		return 1000
	}
	return 0
}

// Board is the geometry of a file.
type Board struct {
	// Groups has one entry for each tool that cuts something, in order of first use.
	Groups []Group
	// Sequence has the group of each pass, in the order in which the output makes
	// them. Nil means group after group.
	Sequence []int
	Unit     Unit
	// Content is what a point list shows its points to be.
	Content Content
	// Cost is how the file asks for moves to be measured, if it does.
	Cost geom.Cost
	// Drawn, if set, says where a picture has a point: on a map, or for a matrix at the
	// place that the file gives for display.
	Drawn func(geom.Point) geom.Point
	// NumberFormat is how a drill file's coordinates were read, as --drill-hint
	// spells it. SettledBy says what shows that to be right, and is empty for a guess.
	NumberFormat, SettledBy string
	// Doubt, if set, means that NumberFormat is a guess. It says why, and what else it may be.
	Doubt string
	// NoProgram, if set, is why the board must not become G-code: the file asks
	// for something that its groups do not hold, such as a depth of its own.
	NoProgram error
	// Resized lists the sizes that the bits at hand have changed, or that are milled.
	Resized []Resize
	// ToolChanges counts how often another tool is fitted, the first included.
	ToolChanges int
	Warnings    []string
}

// Guessed reports whether the number format is in doubt.
func (b *Board) Guessed() bool { return b.Doubt != "" }

// Group is the work of one tool. Its stops are in the file's order.
type Group struct {
	// Tool is empty for a plain point list.
	Tool string
	// Diameter is in the board's unit, and 0 where unknown.
	Diameter float64
	// MixedSizes means that the points of a list name different diameters.
	MixedSizes bool
	geom.Stops
	// Paths has an entry for each of Slots: the moves of a routed cut from its
	// start on, or nil for a straight slot. Use Path to read it.
	Paths [][]Move
	// Bores is nil unless the tool is a cutter for stops that may be wider than itself.
	// It then has the width of each.
	Bores []float64
	// Passes splits the stops into sets that may not be mixed, such as the holes
	// before and after a machine stop. Each is ascending, and a route visits one
	// after the other. Nil means a single pass.
	Passes [][]int32
}

// Holes counts the round holes.
func (g *Group) Holes() int { return len(g.Points) - len(g.Slots) }

// Path returns the moves of the slot'th slot, from its start to its end.
func (g *Group) Path(slot int) []Move {
	if slot < len(g.Paths) && g.Paths[slot] != nil {
		return g.Paths[slot]
	}
	return []Move{{To: g.Slots[slot].End}}
}
