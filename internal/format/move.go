package format

import (
	"math"

	"github.com/hulltour/hulltour/internal/geom"
)

// Move is one stretch of a cut.
type Move struct {
	To   geom.Point
	Turn Turn
	// Centre is an arc's centre.
	Centre geom.Point
}

// Turn says whether a move is an arc, and which way round.
type Turn int8

// The turns, seen with Y upward.
const (
	Straight Turn = iota
	Clockwise
	Anticlockwise
)

// Sign is 1 for a turn to the left, and -1 for one to the right.
func (t Turn) Sign() float64 {
	if t == Clockwise {
		return -1
	}
	return 1
}

// arc returns an arc's radius, the angle at which it starts, and how far it turns.
// One that ends where it began is a whole circle.
func (m Move) arc(from geom.Point) (radius, start, sweep float64) {
	first, last := from.Minus(m.Centre), m.To.Minus(m.Centre)
	start = math.Atan2(first.Y, first.X)
	sweep = m.Turn.Sign() * (math.Atan2(last.Y, last.X) - start)
	if sweep <= 0 {
		sweep += 2 * math.Pi
	}
	return math.Hypot(first.X, first.Y), start, sweep
}

// Length is that of the move from a point.
func (m Move) Length(from geom.Point) float64 {
	if m.Turn == Straight {
		return geom.Metric{}.Dist(from, m.To)
	}
	radius, _, sweep := m.arc(from)
	return radius * sweep
}

// AppendTrace adds the points along the move from the last of points, with an arc
// as short chords.
func (m Move) AppendTrace(points []geom.Point) []geom.Point {
	const chordAngle = math.Pi / 24
	if m.Turn != Straight {
		radius, start, sweep := m.arc(points[len(points)-1])
		for turned := chordAngle; turned < sweep; turned += chordAngle {
			sin, cos := math.Sincos(start + m.Turn.Sign()*turned)
			points = append(points, geom.Point{X: m.Centre.X + radius*cos, Y: m.Centre.Y + radius*sin})
		}
	}
	return append(points, m.To)
}
