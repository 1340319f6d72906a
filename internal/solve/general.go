package solve

import (
	"math"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/branchcut"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/greedy"
	"github.com/hulltour/hulltour/internal/solve/heldkarp"
	"github.com/hulltour/hulltour/internal/solve/search"
)

const (
	// Branch and bound is tried up to this many nodes, or with Options.Exact up to the second.
	maxBranched      = 300
	maxBranchedExact = 1200
	// boundShare is the part of a problem's effort that goes to the Held-Karp bound.
	boundShare = 0.15
	// treeEffort is added for each node, so that a short time limit still leaves
	// room for one spanning tree. The first tour has taken about four times as much.
	treeEffort = 2 * time.Microsecond
)

// findFirstTour builds the model and a tour that no Lin-Kernighan move improves.
func (a *attempt) findFirstTour(budget *effort.Budget) {
	if budget.Timed() && len(a.Points) > maxBranched {
		// The clock may not leave time for anything better.
		a.offerCurve()
	}
	m := plainModel(a.Problem, a.cycleSites().alongCurve())
	if order := search.First(m.Graph, a.random(), budget); order != nil {
		a.model = m
		a.adopt(order)
		a.raiseByModel(m.TrueBound(m.Floor))
		a.watchSearch()
	} else if !budget.Timed() {
		a.offerCurve() // cancelled, and this is better than nothing
	}
}

func (a *attempt) offerCurve() {
	a.offer(geom.Route{Order: greedy.Curve(a.Points), Reversed: make([]bool, len(a.Slots))})
}

// adopt takes a tour of the model that is no longer than its last.
func (a *attempt) adopt(order []int32) {
	a.model.order = order
	a.offer(a.model.route(order))
}

// raiseByModel takes a TrueCost that no tour of the model is below.
func (a *attempt) raiseByModel(bound float64) {
	if m := a.model; m.bounding {
		a.raise(float64(bound*m.Unit()) - m.slack)
	}
}

// goal is the cost at which a tour of the model meets the bound.
func (a *attempt) goal() int64 {
	return int64(a.LowerBound * (1 + proofTolerance/2) / a.model.Unit())
}

func (a *attempt) hasModel() bool { return a.model != nil && !a.model.solved }

func (a *attempt) isSmall() bool {
	return a.hasModel() && (a.model.Len() <= maxBranched || a.exact && a.model.Len() <= maxBranchedExact)
}

// branchAndCut first looks for a good tour, since the gap to it decides the size of the proof.
func (a *attempt) branchAndCut(budget *effort.Budget) {
	m, share, fixed := a.model, 0.5, proofEffort
	if a.exact {
		share, fixed = 0.9, exactEffort
	}
	// A sweep over rows is sure to end, so this may neither outlast it nor use up its time.
	rows := a.rowsCost()
	if spare := rowsShare*float64(budget.Left()) - float64(rows); spare > 0 {
		budget = budget.Take(min(rows, time.Duration(spare)))
	}
	budget = allow(budget, share, fixed)
	n := time.Duration(m.Len())
	a.adopt(search.Improve(m.Graph, m.order, a.goal(), a.random(), budget.Take(min(budget.Left()/4, n*n*1300))))
	if a.proven() {
		return
	}
	proof := branchcut.New(m.Graph, m.order, proofTolerance/2, a.random())
	proof.Solve(budget)
	order, bound := proof.Order(), proof.Bound()
	a.adopt(order)
	a.raiseByModel(bound)
	m.branched = bound > 0.98*float64(m.Length(order))
	m.solved = bound >= float64(m.Length(order))*(1-proofTolerance)-m.Step()*0.995
}

// boundAndSearch computes the bound first, so that the search can stop on meeting it.
func (a *attempt) boundAndSearch(budget *effort.Budget) {
	m := a.model
	budget = allow(budget, 1, searchEffort(m.Len()))
	if m.bounding && !m.branched {
		enough := int64(math.Ceil(float64(m.Length(m.order))*(1-proofTolerance/2) - m.Step()*0.99))
		allowed := time.Duration(boundShare*float64(budget.Left())) + treeEffort*time.Duration(m.Len())
		a.raiseByModel(m.TrueBound(heldkarp.Bound(m.Graph, m.order, enough, budget.Take(allowed))))
	}
	if !a.proven() {
		a.adopt(search.Improve(m.Graph, m.order, a.goal(), a.random(), budget))
	}
}

// direct replaces the model, which let cuts go either way, by one that does not.
func (a *attempt) direct(budget *effort.Budget) {
	if a.model = directedModel(a.Problem, a.Route); !a.model.FindNeighbours(budget) {
		a.model = nil
	}
}
