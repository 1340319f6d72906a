// Package search is the general solver. It breeds a population of Lin-Kernighan tours
// (evolve.go), or with too little time for that kicks a single one. A large tour is
// kicked, and a huge one also bred, in windows of a few thousand nodes (windows.go), so the
// work grows in step with the size. The order of whole clusters is a small problem of its
// own (coarse.go). Where the graph has a guide, that steers the founders and the kicks.
package search

import (
	"math"
	"math/rand/v2"

	"github.com/hulltour/hulltour/internal/solve/eax"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/solve/greedy"
	"github.com/hulltour/hulltour/internal/solve/lk"
)

const noGoal = math.MinInt64

// First finds g's neighbours and a quick first tour, or returns nil if interrupted too early.
func First(g *graph.Graph, rng *rand.Rand, budget *effort.Budget) []int32 {
	if !g.FindNeighbours(budget) {
		return nil
	}
	order := greedy.Tour(g, greedy.Noise{}, rng, budget)
	if order == nil || budget.Interrupted() {
		return order
	}
	if g.Len() <= maxArray {
		return descend(g, quick, order, budget)
	}
	t := eax.NewTour(order, g.Length(order))
	eachWindow(g, t, kickedWindow, rng, budget, func(g *graph.Graph, order []int32, _ *rand.Rand, budget *effort.Budget) []int32 {
		// Making the window has cost more than a deeper search does.
		return descend(g, shallow, order, budget)
	})
	return t.Order
}

// descend improves a tour until no move gains.
func descend(g *graph.Graph, reach lk.Reach, order []int32, budget *effort.Budget) []int32 {
	s := lk.New(g, reach)
	s.Load(order)
	s.Improve(order, budget)
	return s.Order()
}

// Improve spends the budget on a shorter tour, or less if it reaches the goal's cost.
// It leaves order as it is.
func Improve(g *graph.Graph, order []int32, goal int64, rng *rand.Rand, budget *effort.Budget) []int32 {
	t := eax.NewTour(order, g.Length(order))
	reorderPieces(g, t, rng, budget)
	if g.Len() <= maxArray {
		order = descend(g, shallow, t.Order, budget)
		t = eax.NewTour(order, g.Length(order))
	}
	if g.Len() <= graph.Huge {
		t = evolve(g, t, goal, rng, budget)
	}
	if g.Len() <= 2*kickedWindow {
		return kickWhole(g, t.Order, goal, rng, budget)
	}
	for t.Length > goal && !budget.Spent() {
		improveWindows(g, t, rng, budget)
	}
	return t.Order
}

// improveWhole breeds, and spends on kicks what is too little for that.
func improveWhole(g *graph.Graph, order []int32, rng *rand.Rand, budget *effort.Budget) []int32 {
	t := evolve(g, eax.NewTour(order, g.Length(order)), noGoal, rng, budget)
	return kickWhole(g, t.Order, noGoal, rng, budget)
}

// kickWhole kicks until the budget is spent or the goal reached.
func kickWhole(g *graph.Graph, order []int32, goal int64, rng *rand.Rand, budget *effort.Budget) []int32 {
	if budget.Spent() || g.Length(order) <= goal {
		return order
	}
	s := lk.New(g, deep)
	s.Load(order)
	s.Improve(order, budget)
	s.Iterate(math.MaxInt, goal, rng, budget)
	return s.Order()
}
