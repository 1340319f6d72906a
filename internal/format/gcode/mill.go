package gcode

import (
	"errors"
	"math"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// arcRounding is by how much the ends of an arc may differ in their distance from
// its centre, in mm: what a file with three decimals of an inch leaves.
const arcRounding = 0.06

// mill plunges, and follows a path at full depth.
func (w *writer) mill(from geom.Point, path []format.Move) error {
	w.approach(from)
	w.feedZ(-w.Depth, w.bit.Feed)
	for _, move := range path {
		if move.Turn != format.Straight {
			if math.Abs(distance(move.Centre, w.at.Point)-distance(move.Centre, move.To)) > arcRounding {
				return errors.New("the ends of an arc are not equally far from its centre")
			}
			move.Centre = evenCentre(w.at.Point, move)
		}
		w.feedAlong(move, w.at.Z)
	}
	w.retract()
	return nil
}

// evenCentre moves an arc's centre to where both ends are equally far from it, as
// controllers refuse an arc that a drill file's rounding has left uneven.
func evenCentre(from geom.Point, arc format.Move) geom.Point {
	chord := distance(from, arc.To)
	if chord == 0 {
		return arc.Centre
	}
	along := geom.Point{X: (arc.To.X - from.X) / chord, Y: (arc.To.Y - from.Y) / chord}
	return arc.Centre.Plus(chord/2-arc.Centre.Minus(from).Dot(along), along)
}

// feedAlong makes one move at the milling feed, and ends it at a height.
func (w *writer) feedAlong(move format.Move, z float64) {
	words := []word{{'X', move.To.X}, {'Y', move.To.Y}}
	feed := w.MillFeed
	if z != w.at.Z {
		words = append(words, word{'Z', z})
		// A narrow helix is steep, and may not sink faster than a plunge.
		sunk := w.at.Z - z
		feed = min(feed, w.bit.Feed*math.Hypot(move.Length(w.at.Point), sunk)/sunk)
	}
	if move.Turn != format.Straight {
		offset := move.Centre.Minus(w.at.Point)
		words = append(words, word{'I', offset.X}, word{'J', offset.Y})
	}
	code := [...]string{format.Straight: "G1", format.Clockwise: "G2", format.Anticlockwise: "G3"}[move.Turn]
	w.line(code, append(words, word{'F', feed})...)
	w.at.Point = move.To
	w.at.Z = z
}

// bore mills round a hole, or round the slot between two points, with the centre of
// the tool at some reach from it. It sinks in a helix, and goes round once more at
// full depth. With the spindle turning clockwise that is climb milling.
func (w *writer) bore(a, b geom.Point, reach float64) error {
	contour := format.Contour(a, b, reach)
	turns := max(1, w.stepsOf(w.MillStep))
	if !w.spend(float64(turns * len(contour))) {
		return errors.New("the helices have too many turns: raise --mill-step")
	}
	perimeter := 2*distance(a, b) + 2*math.Pi*reach
	w.approach(contour[len(contour)-1].To)
	w.feedZ(0, w.bit.Feed)
	for turn := range turns {
		done := 0.0
		for _, move := range contour {
			done += move.Length(w.at.Point) / perimeter
			w.feedAlong(move, -w.Depth*min(1, (float64(turn)+done)/float64(turns)))
		}
	}
	w.at.Z = -w.Depth // but for the last bits
	for _, move := range contour {
		w.feedAlong(move, -w.Depth)
	}
	w.retract()
	return nil
}

func distance(a, b geom.Point) float64 { return geom.Metric{}.Dist(a, b) }
