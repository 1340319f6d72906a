package tours

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
)

// Unlimited returns a counted budget without end.
func Unlimited(tb testing.TB) *effort.Budget { return effort.New(tb.Context(), 0, nil) }

// Graph returns a graph of at least four nodes under any cost, with its
// neighbours found, and now and then ties or a free node. The nodes in order
// are a tour of it.
func Graph(tb testing.TB, rng *rand.Rand, n int) *graph.Graph {
	g := graph.New(Points(rng, n), Pick(rng, Costs))
	tied := Pick(rng, []float64{0, 0, 0.3, 1})
	for node := int32(0); int(node) < n-1; node += 2 {
		if rng.Float64() < tied {
			g.Tie(node, node+1)
		}
	}
	if rng.IntN(2) == 0 {
		g.Free = int32(n - 1)
	}
	if !g.FindNeighbours(Unlimited(tb)) {
		tb.Fatal("interrupted")
	}
	return g
}

// Cost returns a tour's cost, and fails the test unless it has every node and every tie.
func Cost(tb testing.TB, g *graph.Graph, order []int32) int64 {
	tb.Helper()
	if !slices.Equal(slices.Sorted(slices.Values(order)), graph.Identity(g.Len())) {
		tb.Fatalf("%v is no tour of %d nodes", order, g.Len())
	}
	for i, node := range order {
		if mate := g.Mate[node]; mate != graph.None && mate != order[(i+1)%len(order)] && mate != order[(i+len(order)-1)%len(order)] {
			tb.Fatalf("%v parts %d from its mate %d", order, node, mate)
		}
	}
	return g.Length(order)
}

// Cheapest returns the cost of the best tour of a graph of up to about 16 nodes.
func Cheapest(g *graph.Graph) int64 {
	// A tour that lacks a tie misses this bonus, which outweighs all else.
	const bonus = 1 << 50
	n, ties := int32(g.Len()), int64(0)
	cost := func(a, b int32) int64 {
		if g.Mate[a] == b {
			return -bonus
		}
		return g.Cost(a, b)
	}
	// paths[set*n+last] is the cheapest path from node 0 through a set.
	paths := slices.Repeat([]int64{math.MaxInt64}, int(n)<<n)
	paths[n] = 0
	for set := int32(1); set < 1<<n; set += 2 {
		for last := range n {
			for next := int32(1); next < n && paths[set*n+last] != math.MaxInt64; next++ {
				if longer := set | 1<<next; longer != set {
					paths[longer*n+next] = min(paths[longer*n+next], paths[set*n+last]+cost(last, next))
				}
			}
		}
	}
	best := int64(math.MaxInt64)
	for last := int32(1); last < n; last++ {
		best = min(best, paths[(1<<n-1)*n+last]+cost(last, 0))
		if mate := g.Mate[last]; mate != graph.None && mate < last {
			ties++
		}
	}
	return best + ties*bonus
}
