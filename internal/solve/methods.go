package solve

import (
	"time"

	"github.com/hulltour/hulltour/internal/solve/effort"
)

// step is a row of the table of methods.
type step struct {
	method  Method
	applies func(*attempt) bool
	run     func(*attempt, *effort.Budget)
}

// The steps run from the top until the tour is proven optimal. Every problem of
// a job gets its quick steps first; then they share the time for the slow ones.
var (
	quickSteps = []step{
		{Trivial, (*attempt).isTrivial, (*attempt).acceptInput},
		{HullAndLine, (*attempt).isClosedWithoutCrossing, (*attempt).solveHullAndLine},
		{Subsets, (*attempt).isTiny, (*attempt).solveSubsets},
		{ParallelLines, (*attempt).needNotCross, (*attempt).solveFewRows},
		{HullAndLine, (*attempt).isPathWithoutCrossing, (*attempt).solveHullPath},
		{LocalSearch, always, (*attempt).findFirstTour},
	}
	slowSteps = []step{
		{BranchBound, (*attempt).isSmall, (*attempt).branchAndCut},
		{ParallelLines, (*attempt).hasRows, (*attempt).solveManyRows},
		{LocalSearch, (*attempt).hasModel, (*attempt).boundAndSearch},
	}
	// With one-way cuts the slow steps run twice: as if the cuts could be turned,
	// for a bound and a start, and then as they are.
	directingSteps = []step{
		{LocalSearch, (*attempt).hasOneWayCuts, (*attempt).direct},
	}
)

func always(*attempt) bool { return true }

// take runs steps. A tour's method is the one that proved it, or else the last
// that shortened it.
func (a *attempt) take(steps []step, budget *effort.Budget) {
	for _, s := range steps {
		if a.proven() && a.Method != InputOrder || s.method != Trivial && budget.Interrupted() {
			return
		}
		if !s.applies(a) {
			continue
		}
		before := a.Tour.Length
		s.run(a, budget)
		if a.proven() || a.Tour.Length < before || a.Method == InputOrder && s.method == LocalSearch {
			a.Method = s.method
		}
	}
}

// finish takes the slow steps.
func (a *attempt) finish(budget *effort.Budget) {
	budget = budget.Share(1) // a part of its own shows what this problem has used
	a.tell(func(s *standing) { s.used = budget })
	defer a.tell(func(s *standing) { s.planned = 0 })
	if a.hasOneWayCuts() {
		a.take(slowSteps, budget.Share(0.4))
		a.take(directingSteps, budget)
	}
	a.take(slowSteps, budget)
	a.model = nil
}

// What a problem gets without a time limit.
const (
	// A method whose cost is known beforehand runs at once if it is this cheap. So does
	// a sweep that takes one part in so many of what a search would.
	quickEffort           = 2 * time.Millisecond
	searchesPerQuickSweep = 50
	// The subset programme has to beat branch and cut, which one-way cuts hinder.
	tinyEffort, oneWayEffort = quickEffort / 8, 20 * quickEffort
	// proofEffort is for branch and bound, and exactEffort the same with Options.Exact.
	proofEffort = 300 * time.Millisecond
	exactEffort = 20 * time.Second
)

// searchEffort is for the general solver and its bound. Large groups get less
// for each stop, so that a million take about a minute.
func searchEffort(stops int) time.Duration {
	n := time.Duration(stops)
	return min(n*800*time.Microsecond, 8*time.Second+n*40*time.Microsecond)
}

// sweepEffort is the most that a sweep over lines may cost, once branch and cut has had its turn.
func sweepEffort(stops int) time.Duration {
	const least, perStop, most = 2 * time.Second, 6 * time.Millisecond, 10 * time.Second
	return min(max(least, perStop*time.Duration(stops)), most)
}

// allow returns the budget for a step: a share of the time left, or without a
// time limit a fixed amount.
func allow(budget *effort.Budget, share float64, fixed time.Duration) *effort.Budget {
	if budget.Timed() {
		return budget.Share(share)
	}
	return budget.Take(fixed)
}
