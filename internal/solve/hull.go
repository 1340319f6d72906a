package solve

import (
	"slices"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/convex"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/hullline"
)

// needNotCross reports whether some best tour is free of crossings, which the
// methods for hulls and lines take for granted.
func (a *attempt) needNotCross() bool { return a.traits.Normed && len(a.Slots) == 0 }

func (a *attempt) isClosedWithoutCrossing() bool { return a.Closed && a.needNotCross() }

// isPathWithoutCrossing includes a closed tour from a home, which is a path through the holes.
func (a *attempt) isPathWithoutCrossing() bool {
	return (!a.Closed || a.Home != nil) && a.needNotCross() && len(a.holeSites().points) > 1
}

func (a *attempt) solveHullAndLine(*effort.Budget) {
	s := a.cycleSites()
	if shape := recogniseHullAndLine(s); shape != nil {
		order, bound := shape.Solve(a.traits.Norm)
		a.offer(geom.Route{Order: fromStart(s.expand(order))})
		a.raiseByNorm(bound)
	}
}

// solveHullPath is exact where all holes lie on their hull. With a line inside, the best
// path need not be a piece of the best tour, so that is only a start and proves nothing.
func (a *attempt) solveHullPath(budget *effort.Budget) {
	s := a.holeSites()
	shape := recogniseHullAndLine(s)
	switch {
	case shape == nil:
	case len(shape.Line()) == 0:
		order, bound := shape.SolvePath(a.traits.Norm, convex.Path{Closed: a.Closed, Home: a.Home}, budget)
		a.offer(geom.Route{Order: s.expand(order)})
		a.raiseByNorm(bound)
	default:
		cycle, _ := shape.Solve(a.traits.Norm)
		a.offer(geom.Route{Order: a.opened(s.expand(cycle))})
	}
}

// opened cuts a cycle of holes where that leaves the shortest route, walked either way.
func (a *attempt) opened(cycle []int32) []int32 {
	var best []int32
	most := 0.0
	for range 2 {
		start, highest := 0, 0.0
		for i, stop := range cycle {
			first, last := a.Points[stop], a.Points[cycle[(i+len(cycle)-1)%len(cycle)]]
			saving := a.Cost.Dist(last, first)
			if a.Home != nil {
				saving -= a.Cost.Dist(*a.Home, first)
			}
			if a.Closed {
				saving -= a.Cost.Dist(last, *a.Home)
			}
			if i == 0 || saving > highest {
				start, highest = i, saving
			}
		}
		if best == nil || highest > most {
			best, most = slices.Concat(cycle[start:], cycle[:start]), highest
		}
		slices.Reverse(cycle)
	}
	return best
}

func recogniseHullAndLine(s sites) *hullline.Shape {
	if !s.measurable() {
		return nil
	}
	tight, loose := s.tolerances()
	return hullline.Recognise(s.points, tight, loose)
}

// Outline returns the hull, anticlockwise, and the points on the line inside it,
// in order, if the problem is of the convex-hull-and-line class or nearly so.
func Outline(p Problem) (hull, line []geom.Point, ok bool) {
	if !p.Closed || len(p.Slots) > 0 {
		return nil, nil, false
	}
	s := newSites(p, p.Home != nil)
	shape := recogniseHullAndLine(s)
	if shape == nil {
		return nil, nil, false
	}
	for _, site := range shape.Hull() {
		hull = append(hull, s.points[site])
	}
	for _, site := range shape.Line() {
		line = append(line, s.points[site])
	}
	return hull, line, true
}
