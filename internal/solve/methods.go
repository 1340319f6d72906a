package solve

import (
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
		{BranchBound, (*attempt).isSmall, (*attempt).proveSmall},
		{ParallelLines, (*attempt).hasRows, (*attempt).solveManyRows},
		{LocalSearch, (*attempt).hasModel, (*attempt).searchAndProve},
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
		a.take(slowSteps, budget.Share(undirectedShare))
		a.take(directingSteps, budget)
	}
	a.take(slowSteps, budget)
	a.model = nil
}
