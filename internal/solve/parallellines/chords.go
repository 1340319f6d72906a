package parallellines

import (
	"cmp"
	"math"
	"slices"

	"github.com/hulltour/hulltour/internal/geom"
)

// Lines need not be parallel for the sweep to be exact. It is enough that they are ordered
// chords of the points' hull: no two meet inside it, and each has those before it on one
// side and those after it on the other. A fan of rays is an example.
//
// An edge then crosses just the chords between its ends, once each and in their order. Two
// edges that do not cross meet all chords that they share in the same order, seen from the
// same side. So a tour without crossings can be sorted from that side to the other, edge by
// edge, and that is all that the sweep asks of parallel lines. Chords that meet on the
// hull's border are a limit of such chords, and both the optimum and the sweep's result
// are continuous in the points.

const (
	// Of so many points on MaxLines lines, one line has more than MaxLines.
	sampleSize = MaxLines*MaxLines + 1
	// leastOnFullest spares the search on small sets, which other methods prove sooner.
	leastOnFullest = 4
	// maxGuesses bounds the lines that are tried. Only those with few points are in doubt.
	maxGuesses = 40
	// clearance keeps rounding from deciding whether two chords meet inside the hull.
	clearance = 1e-9
)

// chord is the line through two points, with those that lie on it.
type chord struct {
	from, to geom.Point
	members  []geom.Indexed
}

// offset is how far a point lies to the left.
func (c *chord) offset(p geom.Point) float64 {
	along := c.to.Minus(c.from)
	return along.Cross(p.Minus(c.from)) / math.Sqrt(along.Dot(along))
}

// holds widens the tolerance beyond from and to, where their own errors add up.
func (c *chord) holds(p geom.Point, tolerance float64) bool {
	along, toPoint := c.to.Minus(c.from), p.Minus(c.from)
	square, reach, cross := along.Dot(along), along.Dot(toPoint), along.Cross(toPoint)
	allowed := tolerance * (math.Abs(reach) + math.Abs(square-reach))
	return cross*cross*square <= allowed*allowed
}

// sortMembers orders them in the chord's direction.
func (c *chord) sortMembers() {
	along := c.to.Minus(c.from)
	slices.SortFunc(c.members, func(a, b geom.Indexed) int { return cmp.Compare(along.Dot(a.Minus(b.Point)), 0) })
}

// take makes members of the points that it holds, and returns the others. It runs through
// its outermost members from then on.
func (c *chord) take(points []geom.Indexed, tolerance float64) (others []geom.Indexed) {
	for range 2 {
		c.members, others = nil, nil
		for _, p := range points {
			if c.holds(p.Point, tolerance) {
				c.members = append(c.members, p)
			} else {
				others = append(others, p)
			}
		}
		if len(c.members) < 2 {
			break
		}
		c.sortMembers()
		c.from, c.to = c.members[0].Point, c.members[len(c.members)-1].Point
	}
	return others
}

// RecogniseChords sees distinct points as lying within about the tolerance of ordered
// chords, or returns nil. Tight is how far rounding alone can have moved a point.
func RecogniseChords(points []geom.Point, tolerance, tight float64) *Shape {
	items := make([]geom.Indexed, len(points))
	for i, p := range points {
		items[i] = geom.Indexed{Point: p.Minus(points[0]), Index: int32(i)}
	}
	search := coverSearch{tolerance: tolerance, tight: tight, guessesLeft: maxGuesses}
	shape := search.cover(items, nil)
	if shape != nil {
		shape.origin = points[0]
	}
	return shape
}

// coverSearch looks for lines through all points, the fullest first.
type coverSearch struct {
	tolerance, tight float64
	guessesLeft      int
}

// cover adds chords for the points that are left, until it has some that are ordered.
func (s *coverSearch) cover(left []geom.Indexed, chords []chord) *Shape {
	if len(left) == 0 {
		return orderedShape(chords, s.tight)
	}
	if len(chords) == MaxLines {
		return nil
	}
	for _, guess := range s.guesses(left, chords) {
		if s.guessesLeft == 0 {
			return nil
		}
		s.guessesLeft--
		others := guess.take(left, s.tolerance)
		if len(others) == len(left) {
			continue
		}
		if shape := s.cover(others, append(slices.Clip(chords), guess)); shape != nil {
			return shape
		}
	}
	return nil
}

// guesses returns the lines that may be the fullest of those still to be found.
func (s *coverSearch) guesses(left []geom.Indexed, chords []chord) (guesses []chord) {
	linesLeft := MaxLines - len(chords)
	sample := make([]geom.Point, min(len(left), sampleSize))
	for i := range sample {
		sample[i] = left[i*len(left)/len(sample)].Point
	}
	most := (len(sample) + linesLeft - 1) / linesLeft
	if chords == nil {
		most = max(most, leastOnFullest)
	}
	// The points are sorted, so those of a line lie between its first and its last.
	for last := range sample {
		for first := range max(0, last-max(most, 2)+2) {
			guess, count := chord{from: sample[first], to: sample[last]}, 2
			for _, p := range sample[first+1 : last] {
				if guess.holds(p, s.tolerance) {
					count++
				}
			}
			if count > most {
				guesses, most = guesses[:0], count
			}
			if count == most {
				guesses = append(guesses, guess)
			}
		}
	}
	if most <= 2 {
		// A point with a line to itself may find room beside any other.
		for _, beside := range chords {
			guesses = append(guesses, chord{from: sample[0], to: sample[0].Plus(1, beside.to.Minus(beside.from))})
		}
	}
	return guesses
}

// orderedShape moves the points onto their chords. It returns nil unless those are ordered.
func orderedShape(found []chord, tight float64) *Shape {
	s := &Shape{isFanned: true}
	chords := slices.Clone(found)
	for i := range chords {
		c := &chords[i]
		c.members = slices.Clone(c.members)
		along := c.to.Minus(c.from)
		across := geom.Point{}.Plus(1/math.Sqrt(along.Dot(along)), geom.Point{X: -along.Y, Y: along.X})
		for k, p := range c.members {
			c.members[k].Point = s.moved.Add(p.Point, p.Plus(-c.offset(p.Point), across))
		}
	}
	if !putInOrder(chords, tight) {
		return nil
	}
	for i := range chords {
		if i > 0 && meetInside(chords, i, tight) {
			return nil
		}
		chords[i].sortMembers()
		s.lines = append(s.lines, chords[i].members)
	}
	s.putFullestFirst()
	return s
}

// putInOrder sorts and turns the chords, so that each has the points of all earlier ones on
// its right and those of all later ones on its left. It reports false if that cannot be.
func putInOrder(chords []chord, tight float64) bool {
	for place := range chords {
		isNext := func(c *chord, at int) bool {
			for i := range chords {
				if i != at && !c.hasOnSide(&chords[i], i >= place, tight) {
					return false
				}
			}
			return true
		}
		next := -1
		for at := place; at < len(chords) && next < 0; at++ {
			c := &chords[at]
			if !isNext(c, at) {
				c.from, c.to = c.to, c.from
			}
			if isNext(c, at) {
				next = at
			}
		}
		if next < 0 {
			return false
		}
		chords[place], chords[next] = chords[next], chords[place]
	}
	return true
}

// hasOnSide reports whether no member of another chord lies on the wrong side, and some on the right one.
func (c *chord) hasOnSide(other *chord, left bool, tight float64) bool {
	first := c.offset(other.members[0].Point)
	last := c.offset(other.members[len(other.members)-1].Point)
	if !left {
		first, last = -first, -last
	}
	return min(first, last) >= -tight && max(first, last) > tight
}

// meetInside reports whether a chord meets the one before it inside the hull.
//
// Let u be a point's offset from the earlier chord and v that from the later, each towards
// the other. No point has both below 0. Nor does the hull, just if some line through the
// place where they meet has all points on one side: if the greatest -u/v among the earlier
// points, times the greatest -v/u among the later, is at most 1.
func meetInside(chords []chord, later int, tight float64) bool {
	var steepest [2]float64
	for i, c := range chords {
		for _, p := range []geom.Indexed{c.members[0], c.members[len(c.members)-1]} {
			outward, inward, side := -chords[later-1].offset(p.Point), -chords[later].offset(p.Point), 0
			if i >= later {
				outward, inward, side = -inward, -outward, 1
			}
			if outward > tight {
				steepest[side] = max(steepest[side], outward/max(inward, tight))
			}
		}
	}
	return steepest[0]*steepest[1] > 1-clearance
}
