package gcode

import (
	"cmp"
	"math"
	"slices"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// slackAt is how far a point may be off by rounding alone, in mm.
func slackAt(p geom.Point) float64 {
	const lastBits = 1e-14
	return 2*written + lastBits*(math.Abs(p.X)+math.Abs(p.Y))
}

func isNear(a, b geom.Point) bool { return distance(a, b) <= slackAt(a) }

// offSegment is the distance from p to the segment between a and b.
func offSegment(p, a, b geom.Point) float64 {
	along := b.Minus(a)
	if a == b {
		return distance(p, a)
	}
	share := p.Minus(a).Dot(along) / along.Dot(along)
	return distance(p, a.Plus(min(1, max(0, share)), along))
}

// follows reports whether the gouge is one plunge, and then that path at full depth.
func (g *gouge) follows(from geom.Point, path []format.Move) bool {
	if !isNear(g.entry, from) {
		return false
	}
	rest := g.moves
	for _, move := range path {
		isStill := move.Turn == format.Straight && isNear(from, move.To)
		if isStill && (len(rest) == 0 || rest[0].Turn != format.Straight || !isNear(rest[0].To.Point, move.To)) {
			continue // rounding has left nothing of it
		}
		if len(rest) == 0 {
			return false
		}
		made := &rest[0]
		if made.From.Z != g.deepest || !isNear(made.To.Point, move.To) || made.Turn != move.Turn {
			return false
		}
		if move.Turn != format.Straight && distance(made.Centre, evenCentre(from, move)) > arcRounding {
			return false
		}
		from, rest = move.To, rest[1:]
	}
	return len(rest) == 0
}

// goesRound reports whether the gouge keeps its reach from the segment between a and
// b throughout, and ends with one whole round of it at full depth.
func (g *gouge) goesRound(a, b geom.Point, reach float64) bool {
	const slackFactor = 10 // an arc adds the rounding of its centre to that of its ends
	slack := slackFactor * slackAt(a)
	atDepth := 0.0
	for i := range g.moves {
		move := &g.moves[i]
		path := move.Path()
		if move.Turn == format.Straight {
			path = append(path, path[0].Plus(0.5, path[1].Minus(path[0])))
		}
		for _, p := range path {
			if math.Abs(offSegment(p, a, b)-reach) > slack {
				return false
			}
		}
		if move.From.Z == g.deepest && move.Turn != format.Clockwise {
			atDepth += move.Span()
		}
	}
	return atDepth >= 2*distance(a, b)+2*math.Pi*reach-slackFactor*slack
}

// holesOf counts those that a straight stretch adds to a row.
func holesOf(length, pitch float64) int {
	if length == 0 {
		return 0
	}
	return partsOf(length, pitch)
}

func holesAlong(from geom.Point, path []format.Move, pitch float64) int {
	holes := 1
	for _, move := range path {
		holes += holesOf(move.Length(from), pitch)
		from = move.To
	}
	return holes
}

// isRowAlong reports whether the holes lie on the path, from end to end and no more
// than the pitch apart. It sorts them.
func isRowAlong(holes []geom.Point, from geom.Point, path []format.Move, pitch float64) bool {
	if !isNear(holes[0], from) {
		return false
	}
	holes = holes[1:]
	for _, move := range path {
		stretch := holes[:holesOf(move.Length(from), pitch)]
		holes = holes[len(stretch):]
		slices.SortFunc(stretch, func(a, b geom.Point) int { return cmp.Compare(distance(from, a), distance(from, b)) })
		last := from
		for _, hole := range stretch {
			if offSegment(hole, from, move.To) > slackAt(hole) || distance(last, hole) > pitch+2*slackAt(hole) {
				return false
			}
			last = hole
		}
		if !isNear(last, move.To) {
			return false
		}
		from = move.To
	}
	return true
}
