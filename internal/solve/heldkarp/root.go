package heldkarp

import (
	"math"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// root is the node that a 1-tree's spanning tree leaves out. Its own penalty stays 0.
type root struct {
	node, mate int32
	// costs has that of its edge to each node, and unreached for itself and its mate.
	costs []int64
}

// newRoot takes the free node, or else an end of the tour's longest edge.
func newRoot(g *graph.Graph, order []int32) *root {
	node, longest := g.Free, int64(-1)
	for i := 0; i < len(order) && g.Free == graph.None; i++ {
		a, b := order[i], order[(i+1)%len(order)]
		if cost := g.Cost(a, b); cost > longest && g.Mate[a] != b {
			node, longest = a, cost
		}
	}
	r := &root{node: node, mate: g.Mate[node], costs: make([]int64, g.Len())}
	for other := range int32(g.Len()) {
		r.costs[other] = g.Cost(node, other)
		if other == node || other == r.mate {
			r.costs[other] = unreached
		}
	}
	return r
}

// spoke is an edge from the root, with its penalty.
type spoke struct {
	to   int32
	cost int64
}

// cheapest returns the root's two edges in a 1-tree: its tie or its cheapest, and then the next.
func (r *root) cheapest(penalties []int64) (first, second spoke) {
	first.cost, second.cost = math.MaxInt64, math.MaxInt64
	for node, cost := range r.costs {
		next := spoke{int32(node), cost + penalties[node]}
		if next.cost < first.cost {
			first, second = next, first
		} else if next.cost < second.cost {
			second = next
		}
	}
	if r.mate != graph.None {
		return spoke{r.mate, penalties[r.mate]}, first
	}
	return first, second
}

// attach returns the cost of the root's two edges and adds them to degrees.
func (r *root) attach(penalties []int64, degrees []int32) int64 {
	first, second := r.cheapest(penalties)
	degrees[first.to]++
	degrees[second.to]++
	degrees[r.node] = 2
	return first.cost + second.cost
}
