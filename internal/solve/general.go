package solve

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/branchcut"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/solve/greedy"
	"github.com/hulltour/hulltour/internal/solve/heldkarp"
	"github.com/hulltour/hulltour/internal/solve/search"
)

// findFirstTour builds the model and a tour that no short Lin-Kernighan move improves.
func (a *attempt) findFirstTour(budget *effort.Budget) {
	if budget.Timed() && len(a.Points) > maxSmall {
		// The clock may not leave time for anything better.
		a.offerCurve()
	}
	m := plainModel(a.Problem, a.cycleSites().alongCurve())
	order := search.First(m.Graph, a.random(), budget)
	if order != nil {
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

// hasModel reports whether the general methods have work left.
func (a *attempt) hasModel() bool {
	m := a.model
	if m == nil || a.proven() || m.proof != nil && m.proof.IsComplete() {
		return false
	}
	// A model that lets cuts be turned can meet the bound while no route does.
	return m.Length(m.order) > a.goal()
}

func (a *attempt) isSmall() bool { return a.hasModel() && a.model.Len() <= maxSmall }

// proveSmall is a first try at a small problem, which most need no more than.
func (a *attempt) proveSmall(budget *effort.Budget) {
	// A sweep over rows is sure to end, so this may neither outlast it nor use up its time.
	rows := a.rowsCost()
	spare := rowsShare*float64(budget.Left()) - float64(rows)
	if spare > 0 {
		budget = budget.Take(min(rows, time.Duration(spare)))
	}
	budget = allow(budget, smallShare, proofEffort)
	n := time.Duration(a.model.Len())
	a.improve(budget.Take(min(budget.Left()/4, n*n*pairEffort)))
	if a.hasModel() {
		a.model.prove(a.forkRandom(), budget)
		a.takeProof()
	}
}

// searchAndProve ascends to the Held-Karp bound, which then guides the search. With time
// to spare, search and proof take turns that grow longer, so an easy problem ends early.
func (a *attempt) searchAndProve(budget *effort.Budget) {
	m := a.model
	fixed := searchEffort(m.Len())
	if a.exact {
		fixed = max(fixed, exactEffort)
	}
	budget = allow(budget, 1, fixed)
	a.ascend(budget)
	turn := firstTurn * time.Duration(m.Len())
	for ; a.hasModel() && !budget.Spent(); turn *= turnGrowth {
		if budget.Left() < turnGrowth*turn {
			turn = budget.Left()
		}
		a.takeTurn(budget.Take(turn))
	}
}

// ascend runs on one core. On a large problem, any others search meanwhile.
func (a *attempt) ascend(budget *effort.Budget) {
	m := a.model
	enough := int64(math.Ceil(float64(m.Length(m.order))*(1-proofTolerance/2) - m.Step()*graph.NearlyAStep))
	allowed, own := ascentEffort(m.Len(), budget.Left()), budget.Share(greatestAscentShare)
	var result heldkarp.Result
	ascend := func() { result = heldkarp.Ascend(m.Graph, m.order, enough, allowed, own) }
	// Without a clock, the work may not depend on the cores.
	if budget.Timed() && budget.Cores() > 1 && m.Len() > leastToSearchMeanwhile || !budget.Timed() && m.Len() > graph.Huge {
		a.improveBeside(ascend, budget.Take(allowed))
	} else {
		ascend()
	}
	m.Guide = result.Guide
	a.raiseByModel(m.TrueBound(result.Bound))
}

// takeTurn searches and then proves, or with a time limit and several cores does both at once.
func (a *attempt) takeTurn(budget *effort.Budget) {
	m := a.model
	share := proofShare(m.Len(), budget.Left(), a.exact)
	switch {
	case share == 0 || !m.bounding && m.Len() > maxSmall:
		a.improve(budget)
		return
	case budget.Timed() && budget.Cores() > 1:
		rng, own := a.forkRandom(), budget.Share(min(1, share*float64(budget.Cores())))
		a.improveBeside(func() { m.prove(rng, own) }, budget)
	default:
		a.improve(budget.Share(1 - share))
		if a.proven() {
			return
		}
		m.prove(a.forkRandom(), budget)
	}
	a.takeProof()
}

func (a *attempt) improve(budget *effort.Budget) {
	a.adopt(search.Improve(a.model.Graph, a.model.order, a.goal(), a.random(), budget))
}

// improveBeside searches while a task runs that may read the model's graph and tour.
func (a *attempt) improveBeside(task func(), budget *effort.Budget) {
	var better []int32
	tasks := [...]func(){
		task,
		func() { better = search.Improve(a.model.Graph, a.model.order, a.goal(), a.random(), budget) },
	}
	budget.Each(len(tasks), func(_, i int) { tasks[i]() })
	a.adopt(better)
}

// prove goes on with branch and cut.
func (m *model) prove(rng *rand.Rand, budget *effort.Budget) {
	if m.proof == nil {
		m.proof = branchcut.New(m.Graph, m.order, proofTolerance/2, rng)
	}
	m.proof.Offer(m.order)
	m.proof.Solve(budget)
}

// takeProof takes the bound that branch and cut has reached, and its tour if that is better.
func (a *attempt) takeProof() {
	proof := a.model.proof
	proof.Offer(a.model.order)
	a.adopt(proof.Order())
	a.raiseByModel(proof.Bound())
	a.isProvenByCuts = a.proven()
}

// direct replaces the model, which let cuts go either way, by one that does not.
func (a *attempt) direct(budget *effort.Budget) {
	a.model = directedModel(a.Problem, a.Route)
	if !a.model.FindNeighbours(budget) {
		a.model = nil
	}
}
