package solve

import (
	"math"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/hullline"
	"github.com/hulltour/hulltour/internal/solve/parallellines"
	"github.com/hulltour/hulltour/internal/solve/subsets"
)

// isTrivial reports whether no order can be shorter than the input's.
func (a *attempt) isTrivial() bool {
	free := 1
	if a.Closed {
		free = 3
	} else if a.Home == nil {
		free = 2
	}
	if a.Closed && a.Home != nil {
		free--
	}
	return a.Tour.Length == 0 || len(a.Slots) == 0 && len(a.Points) <= free
}

func (a *attempt) acceptInput(*effort.Budget) { a.LowerBound = a.Tour.Length }

// needNotCross reports whether some best tour is free of crossings, which the
// methods for hulls and lines take for granted.
func (a *attempt) needNotCross() bool { return a.traits.Normed && len(a.Slots) == 0 }

func (a *attempt) isClosedWithoutCrossing() bool { return a.Closed && a.needNotCross() }

func (a *attempt) solveHullAndLine(*effort.Budget) {
	s := a.cycleSites()
	if shape := recogniseHullAndLine(s); shape != nil {
		order, bound := shape.Solve(a.traits.Norm)
		a.offer(geom.Route{Order: fromStart(s.expand(order))})
		a.raiseByNorm(bound)
	}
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

// isTiny allows more where one-way cuts keep the other methods from a proof.
func (a *attempt) isTiny() bool {
	if a.hasOneWayCuts() {
		return subsets.Cost(a.Stops) <= 20*quickEffort
	}
	return subsets.Cost(a.Stops) <= quickEffort/8
}

func (a *attempt) hasOneWayCuts() bool {
	return slices.ContainsFunc(a.Slots, func(slot geom.Slot) bool { return slot.OneWay })
}

func (a *attempt) solveSubsets(*effort.Budget) {
	a.offer(subsets.Solve(a.Stops, a.Cost, a.Closed, a.Home))
	a.LowerBound = a.Tour.Length
}

func (a *attempt) rowsPath() parallellines.Path {
	return parallellines.Path{Closed: a.Closed, Home: a.Home}
}

// solveFewRows looks for parallel lines, and solves them now if that is cheap.
func (a *attempt) solveFewRows(budget *effort.Budget) {
	s := a.holeSites()
	if len(s.points) < 3 || !s.measurable() {
		return
	}
	tight, loose := s.tolerances()
	if a.rows = parallellines.Recognise(s.points, 4*tight); a.rows == nil {
		a.rows = parallellines.Recognise(s.points, loose)
	}
	if a.rowsCost() <= quickEffort+searchEffort(len(s.points))/50 {
		a.solveRows(budget)
	}
}

func (a *attempt) hasRows() bool { return a.rows != nil }

// rowsShare is how much of the time left the sweep over the rows may take.
const rowsShare = 0.9

func (a *attempt) rowsCost() time.Duration {
	if a.rows == nil {
		return math.MaxInt64
	}
	return a.rows.Cost(a.rowsPath())
}

func (a *attempt) solveManyRows(budget *effort.Budget) {
	fixed := knownEffort
	if a.exact {
		fixed = exactEffort
	}
	if part := allow(budget, rowsShare, fixed); a.rowsCost() <= part.Left() {
		a.solveRows(part)
	}
}

func (a *attempt) solveRows(budget *effort.Budget) {
	order, bound := a.rows.Solve(a.traits.Norm, a.rowsPath(), budget)
	if a.rows = nil; order == nil {
		return
	}
	if order = a.holeSites().expand(order); a.Closed && a.Home == nil {
		order = fromStart(order)
	}
	a.offer(geom.Route{Order: order})
	a.raiseByNorm(bound)
}
