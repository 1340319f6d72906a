package solve

import (
	"math"
	"slices"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/greedy"
)

// sites are the distinct places of a problem's round holes, in the order of
// geom.Sorted. Some optimal tour does all the holes of a place at once.
type sites struct {
	points []geom.Point
	// stops[first[i]:first[i+1]] are the holes at points[i].
	stops, first []int32
}

// homeStop stands for the home among the stops of a site.
const homeStop = -1

// newSites takes the home for one more hole, if asked to.
func newSites(p Problem, withHome bool) sites {
	points := p.Points
	if withHome {
		points = append(slices.Clip(points), *p.Home)
	}
	sorted := geom.Sorted(points)
	if len(p.Slots) > 0 {
		isSlot := make([]bool, len(points))
		for _, slot := range p.Slots {
			isSlot[slot.Stop] = true
		}
		sorted = slices.DeleteFunc(sorted, func(item geom.Indexed) bool { return isSlot[item.Index] })
	}
	s := sites{points: make([]geom.Point, 0, len(sorted)), stops: make([]int32, len(sorted)), first: make([]int32, 0, len(sorted)+1)}
	for i, item := range sorted {
		if i == 0 || item.Point != sorted[i-1].Point {
			s.points, s.first = append(s.points, item.Point), append(s.first, int32(i))
		}
		s.stops[i] = item.Index
		if int(item.Index) == len(p.Points) {
			s.stops[i] = homeStop
		}
	}
	s.first = append(s.first, int32(len(sorted)))
	return s
}

func (s sites) at(site int32) []int32 { return s.stops[s.first[site]:s.first[site+1]] }

// expand turns an order of the sites into one of the stops.
func (s sites) expand(order []int32) []int32 {
	stops := make([]int32, 0, len(s.stops))
	for _, site := range order {
		stops = append(stops, s.at(site)...)
	}
	return stops
}

// alongCurve numbers the sites so that those which lie close together mostly do
// so in memory too.
func (s sites) alongCurve() sites {
	curved := sites{points: make([]geom.Point, len(s.points)), stops: make([]int32, 0, len(s.stops)), first: make([]int32, 1, len(s.first))}
	for i, site := range greedy.Curve(s.points) {
		curved.points[i], curved.stops = s.points[site], append(curved.stops, s.at(site)...)
		curved.first = append(curved.first, int32(len(curved.stops)))
	}
	return curved
}

// tolerances returns how far a point may lie off a line and still count as on
// it: by the rounding of its decimal digits, and by a fiftieth of the spacing.
func (s sites) tolerances() (tight, loose float64) {
	box := geom.Bounds(s.points)
	tight = 0x1p-49 * box.Magnitude()
	return tight, max(tight, (box.Size().X+box.Size().Y)/float64(50*len(s.points)))
}

// measurable reports whether the sites lie far enough apart for their squares
// and cross products not to underflow.
func (s sites) measurable() bool {
	size := geom.Bounds(s.points).Size()
	return math.Max(size.X, size.Y) > geom.MinSpread
}

// fromStart turns a closed tour to begin at the home, which it drops, or without
// one at the input's first stop.
func fromStart(cycle []int32) []int32 {
	start := slices.Index(cycle, slices.Min(cycle))
	slices.Reverse(cycle[:start])
	slices.Reverse(cycle[start:])
	slices.Reverse(cycle)
	if cycle[0] == homeStop {
		return cycle[1:]
	}
	return cycle
}
