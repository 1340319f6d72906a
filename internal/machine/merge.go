package machine

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// samePlace is how far apart two files may put one hole, in mm: the rounding of 2.3 inches.
const samePlace = 0.03

// Part is one of the drill files of a board, in millimetres.
type Part struct {
	Name string
	*format.Board
}

// Merge returns one board with the cuts of all parts, and one tool for each size, as
// Rack.Fit orders them. It refuses parts whose holes run into each other's, which are
// no files of one board, or not of one origin, or hold the same holes.
func Merge(parts []Part) (*format.Board, error) {
	s := sorting{scale: 1}
	for i, part := range parts {
		if err := s.add(part.Board); err != nil {
			return nil, fmt.Errorf("%s: %w", part.Name, err)
		}
		for _, earlier := range parts[:i] {
			if at, found := collision(earlier.Board, part.Board); found {
				return nil, fmt.Errorf("%s and %s both have a hole at X %.6g Y %.6g, so they are not two parts of one board", earlier.Name, part.Name, at.X, at.Y)
			}
		}
	}
	merged := &format.Board{Unit: format.Millimetre}
	s.finish(merged)
	return merged, nil
}

type hole struct {
	geom.Point
	radius float64
}

// holesByX leaves out slots, whose ends are often drilled first.
func holesByX(board *format.Board) (holes []hole, largest float64) {
	for i := range board.Groups {
		group := &board.Groups[i]
		for _, visit := range group.Visits(group.InputRoute()) {
			if visit.Slot < 0 {
				holes = append(holes, hole{visit.Entry, group.Diameter / 2})
				largest = max(largest, group.Diameter/2)
			}
		}
	}
	slices.SortFunc(holes, func(a, b hole) int { return cmp.Compare(a.X, b.X) })
	return holes, largest
}

// collision finds a hole of one board whose centre lies in a hole of the other.
func collision(a, b *format.Board) (at geom.Point, found bool) {
	ours, _ := holesByX(a)
	theirs, largest := holesByX(b)
	for _, h := range ours {
		reach := max(h.radius, largest, samePlace)
		from, _ := slices.BinarySearchFunc(theirs, h.X-reach, func(other hole, x float64) int { return cmp.Compare(other.X, x) })
		for _, other := range theirs[from:] {
			if other.X > h.X+reach {
				break
			}
			if (geom.Metric{}).Dist(h.Point, other.Point) < max(h.radius, other.radius, samePlace) {
				return h.Point, true
			}
		}
	}
	return geom.Point{}, false
}
