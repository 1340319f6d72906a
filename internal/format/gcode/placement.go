package gcode

import (
	"cmp"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// Placement takes a board's points to the machine's.
type Placement struct {
	// Scale is the millimetres in the board's unit.
	Scale      float64
	mirror     bool
	mirrorAxis float64
}

// Placement returns how a board of that unit is placed.
func (o Options) Placement(unit format.Unit) Placement {
	unit = cmp.Or(unit, format.ParseUnit(string(o.Unit)))
	return Placement{Scale: unit.Millimetres(), mirror: o.Mirror, mirrorAxis: o.MirrorAxis}
}

// OnMachine converts a point of the board.
func (p Placement) OnMachine(point geom.Point) geom.Point {
	return p.mirrored(geom.Point{X: point.X * p.Scale, Y: point.Y * p.Scale})
}

// OnBoard is the inverse of OnMachine.
func (p Placement) OnBoard(point geom.Point) geom.Point {
	point = p.mirrored(point)
	return geom.Point{X: point.X / p.Scale, Y: point.Y / p.Scale}
}

func (p Placement) mirrored(point geom.Point) geom.Point {
	if p.mirror {
		point.X = 2*p.mirrorAxis - point.X
	}
	return point
}

// path converts the moves of a cut.
func (p Placement) path(moves []format.Move) []format.Move {
	placed := make([]format.Move, len(moves))
	for i, move := range moves {
		placed[i] = format.Move{To: p.OnMachine(move.To), Turn: move.Turn, Centre: p.OnMachine(move.Centre)}
		if p.mirror && move.Turn != format.Straight {
			placed[i].Turn = format.Clockwise + format.Anticlockwise - move.Turn
		}
	}
	return placed
}
