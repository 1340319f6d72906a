// Package heldkarp bounds a tour's length from below (Held and Karp,
// Mathematical Programming 1, 1971).
//
// A tour is a spanning tree of all nodes but one, plus two edges at that one: a
// 1-tree. A penalty at each node, added to all its edges, changes every tour by
// the same amount but not every 1-tree. So the cheapest 1-tree, less twice the
// penalties, is a bound, and the ascent looks for penalties that raise it.
//
// The ascent runs on a few edges a node (sparse.go). It moves whole clusters (moats.go) and
// branches of the tree (branches.go) as well as single nodes, and so needs only a few dozen
// iterations. Its values prove nothing: a bound is what the 1-tree over all pairs gives
// (complete.go), and the edges of that tree join the few. The last 1-tree also tells a
// search which edges to try (doubts.go).
package heldkarp

import (
	"math"
	"time"

	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
)

// Result is what an ascent has reached.
type Result struct {
	// Bound is a cost that no tour is below.
	Bound int64
	// Guide is as graph.Guidance describes, or nil if there was no time for an ascent.
	Guide *graph.Graph
}

// ascent is the search for penalties.
type ascent struct {
	g        *graph.Graph
	root     *root
	complete *complete
	sparse   *sparse
	// hierarchies each move the penalties in their own way.
	hierarchies []*hierarchy
	// best has the penalties of the dearest sparse tree since the last check.
	penalties, best []int64
	degrees         []int32
	bound           int64
	// progress runs from 0 to 1 over the iterations.
	iterations, progress float64
}

// Ascend raises a bound for about the time allowed, or until it has converged or reaches
// enough. A tree that it has begun may use more of the budget. Order is some tour of g,
// whose neighbours must have been found.
func Ascend(g *graph.Graph, order []int32, enough int64, allowed time.Duration, budget *effort.Budget) Result {
	// Nothing else may spend from a counted budget meanwhile.
	until := max(0, budget.Left()-allowed)
	n := g.Len()
	a := &ascent{g: g, root: newRoot(g, order), penalties: make([]int64, n), best: make([]int64, n), degrees: make([]int32, n)}
	a.complete = newComplete(g, a.root.node, budget)
	if a.complete == nil {
		return Result{}
	}
	before := budget.Left()
	// Without penalties no edge is negative, so even an unfinished tree is a bound.
	tree, finished := a.complete.span(a.best, budget)
	a.bound = tree + a.root.attach(a.best, a.degrees)
	check := before - budget.Left()
	if !finished || a.bound >= enough || budget.Left() < 2*check+leastAscent*time.Duration(n) {
		return Result{Bound: a.bound}
	}
	a.prepare(order, budget)
	a.climb(enough, check, until, budget)
	a.complete, a.hierarchies = nil, nil // their memory goes to the guide
	budget.Spend(guideTime * time.Duration(n))
	return Result{a.bound, a.sparse.guide(a.root, a.best)}
}

// prepare builds on the spanning tree without penalties.
func (a *ascent) prepare(order []int32, budget *effort.Budget) {
	a.sparse = newSparse(a.g, a.root.node, order)
	a.sparse.include(a.complete.edges)
	a.hierarchies = []*hierarchy{
		newMoats(a.g, a.complete.edges),
		newBranches(a.g.Len(), a.complete.edges, a.sparse.edges),
	}
	budget.Spend(prepareTime * time.Duration(a.g.Len()))
}

// climb iterates and checks in turn, until the budget has that much left. It keeps back
// the time for the last check.
func (a *ascent) climb(enough int64, check, until time.Duration, budget *effort.Budget) {
	for a.progress < 1 && a.bound < enough {
		span := budget.Left() - until - time.Duration(checkMargin*float64(check))
		if a.iterations == 0 {
			span = max(span, leastAscent*time.Duration(a.g.Len()))
		}
		period := ascentPerCheck * check
		if span < period+2*check {
			period = span // after a check, there would be no time for more iterations and another
		}
		a.iterateFor(period, max(1, span), budget)
		before := budget.Left()
		if !a.check(budget) {
			return
		}
		check = max(check, before-budget.Left())
	}
}

// iterateFor spends a period, of the span that all iterations have left.
func (a *ascent) iterateFor(period, span time.Duration, budget *effort.Budget) {
	start, startProgress := budget.Left(), a.progress
	for highest := int64(math.MinInt64); ; {
		value := a.iterate(budget)
		if value > highest {
			highest = value
			copy(a.best, a.penalties)
		}
		spent := start - budget.Left()
		byTime := startProgress + (1-startProgress)*float64(spent)/float64(span)
		a.progress = max(a.iterations/maxIterations, byTime)
		for _, h := range a.hierarchies {
			h.move(a.penalties, a.degrees, a.step())
		}
		if a.progress >= 1 || spent >= period || budget.Spent() {
			return
		}
	}
}

// iterate returns the value of the penalties among the sparse edges, and leaves that 1-tree's degrees.
func (a *ascent) iterate(budget *effort.Budget) int64 {
	clear(a.degrees)
	a.iterations++
	work := edgeTime*time.Duration(len(a.sparse.edges)) + nodeTime*time.Duration(a.g.Len())
	if a.g.Len() > graph.Huge {
		work *= outOfCache
	}
	budget.Spend(work)
	return a.sparse.span(a.penalties, a.degrees) + a.root.attach(a.penalties, a.degrees) - 2*sum(a.penalties)
}

// check raises the bound to the true value of the best penalties. It reports false if interrupted.
func (a *ascent) check(budget *effort.Budget) bool {
	tree, finished := a.complete.span(a.best, budget)
	if finished {
		a.bound = max(a.bound, tree+a.root.attach(a.best, a.degrees)-2*sum(a.best))
		a.sparse.include(a.complete.edges)
	}
	return finished
}

// step falls geometrically, and from less to much less the more iterations there will be.
// It is rounded to hide the last bits, in which powers differ between processors.
func (a *ascent) step() float32 {
	longer := max(1, a.iterations/a.progress/usualIterations)
	first, last := firstStep*math.Pow(longer, -firstFall), lastStep*math.Pow(longer, -lastFall)
	return float32(first * math.Pow(last/first, min(1, a.progress)))
}

func sum(penalties []int64) (total int64) {
	for _, p := range penalties {
		total += p
	}
	return total
}
