package search

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/solve/eax"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
)

// reorderPieces cuts the tour at its longest edges and solves the small problem
// of joining the pieces. Moves among near neighbours, and windows, are slow to
// change the order of whole clusters.
func reorderPieces(g *graph.Graph, t *eax.Tour, rng *rand.Rand, budget *effort.Budget) {
	if g.Len() < leastToReorder || budget.Spent() {
		return
	}
	long := longestEdges(g, t.Order, min(g.Len()/longEvery, kickedWindow))
	if len(long) < 4 {
		return
	}
	w := newWindow(g, t, long)
	budget = budget.Take(longEffort * time.Duration(len(long)))
	if w.FindNeighbours(budget) {
		change := w.change(improveWhole(w.Graph, graph.Identity(w.Len()), rng, budget))
		eax.NewEditor(g).Apply(t, &change, 1)
	}
}

// longestEdges returns the positions that about count of the longest edges leave,
// and those at the free node.
func longestEdges(g *graph.Graph, order []int32, count int) (positions []int32) {
	costs := make([]int64, len(order))
	for i, node := range order {
		if next := order[(i+1)%len(order)]; next != g.Mate[node] {
			costs[i] = g.Cost(node, next)
		}
	}
	var sample []int64
	every := 1 + count/longSample
	for i := 0; i < len(costs); i += every {
		sample = append(sample, costs[i])
	}
	slices.Sort(sample)
	threshold := sample[len(sample)-1-count/every]
	for i, node := range order {
		next := order[(i+1)%len(order)]
		isLong := costs[i] > threshold && len(positions) < 2*count
		isFree := next != g.Mate[node] && (node == g.Free || next == g.Free)
		if isLong || isFree {
			positions = append(positions, int32(i))
		}
	}
	return positions
}
