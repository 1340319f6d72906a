package heldkarp

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

// prim returns the cost of the cheapest tree of all nodes but the root that has every tie.
func prim(g *graph.Graph, root int32, penalties []int64) (cost int64) {
	outside := slices.DeleteFunc(graph.Identity(g.Len()), func(node int32) bool { return node == root })
	reach, from := slices.Repeat([]int64{math.MaxInt64}, g.Len()), make([]int32, g.Len())
	for last, outside := outside[0], outside[1:]; len(outside) > 0; {
		next := 0
		for i, node := range outside {
			edge := g.Cost(last, node) + penalties[last] + penalties[node]
			if g.Mate[last] == node {
				edge = math.MinInt64
			}
			if edge < reach[node] {
				reach[node], from[node] = edge, last
			}
			if reach[node] < reach[outside[next]] {
				next = i
			}
		}
		last = outside[next]
		outside = slices.Delete(outside, next, next+1)
		if g.Mate[last] == from[last] {
			reach[last] = penalties[last] + penalties[from[last]]
		}
		cost += reach[last]
	}
	return cost
}

func TestTheTreeIsTheCheapestOverAllPairs(t *testing.T) {
	rng := tours.Rand(1)
	for trial := range 400 {
		g := tours.Graph(t, rng, 4+rng.IntN(250))
		root := newRoot(g, graph.Identity(g.Len())).node
		// Large penalties make far nodes the cheapest.
		penalties, spread := make([]int64, g.Len()), tours.Pick(rng, []int64{1, 1 << 33, 1 << 37, 1 << 40})
		for i := range penalties {
			penalties[i] = rng.Int64N(spread) - spread/2
		}
		budget := tours.Unlimited(t)
		got, finished := newComplete(g, root, budget).span(penalties, budget)
		if want := prim(g, root, penalties); got != want || !finished {
			t.Fatalf("trial %d: got %d, want %d", trial, got, want)
		}
	}
}

func TestTheBoundIsTrueAndClose(t *testing.T) {
	rng, shares := tours.Rand(2), 0.0
	const trials = 400
	for trial := range trials {
		g := tours.Graph(t, rng, 4+rng.IntN(8))
		bound := Ascend(g, graph.Identity(g.Len()), math.MaxInt64, time.Millisecond, tours.Unlimited(t)).Bound
		best := tours.Cheapest(g)
		if bound > best || g.Floor > best {
			t.Fatalf("trial %d: bounds %d and %d, but a tour costs %d", trial, bound, g.Floor, best)
		}
		shares += float64(bound+1) / float64(best+1)
	}
	if shares < 0.97*trials {
		t.Errorf("the bounds reach %.4f of the optima", shares/trials)
	}
}

func TestTheSparseTreeIsTheCheapestOfItsEdges(t *testing.T) {
	rng := tours.Rand(3)
	for trial := range 300 {
		g := tours.Graph(t, rng, 4+rng.IntN(200))
		order, budget := graph.Identity(g.Len()), tours.Unlimited(t)
		root, penalties := newRoot(g, order).node, make([]int64, g.Len())
		for i := range penalties {
			penalties[i] = rng.Int64N(1 << 36)
		}
		all, few := newComplete(g, root, budget), newSparse(g, root, order)
		want, _ := all.span(penalties, budget)
		few.include(all.edges)
		if got := few.span(penalties, make([]int32, g.Len())); got != want {
			t.Fatalf("trial %d: got %d, want %d", trial, got, want)
		}
	}
}

func TestABranchsBorderHasTheEdgesThatLeaveIt(t *testing.T) {
	rng := tours.Rand(4)
	for range 100 {
		n := 2 + rng.IntN(40)
		var tree, edges []weighted
		nodes := rng.Perm(n)
		for i := 1; i < n; i++ {
			tree = append(tree, weighted{Edge: graph.Edge{A: int32(nodes[i]), B: int32(nodes[rng.IntN(i)])}})
			edges = append(edges, weighted{graph.Edge{A: rng.Int32N(int32(n)), B: rng.Int32N(int32(n))}, leastResistance})
		}
		h := newBranches(n, tree, edges)
		holds := func(branch int, node int32) bool {
			at := int(h.unitOf[node])
			for at < branch {
				at = int(h.units[at].parent)
			}
			return at == branch
		}
		for branch, got := range h.borders(edges)[:n-1] {
			want := 0.0
			for _, e := range edges {
				if holds(branch, e.A) != holds(branch, e.B) {
					want += 1.0 / leastResistance
				}
			}
			if got != want {
				t.Fatalf("branch %d has a border of %v, want %v", branch, got, want)
			}
		}
	}
}

// The tips of a cross need penalties that fall all along its arms.
func TestAShortAscentNearsTheBestTourOfACross(t *testing.T) {
	const arm = 250
	var points []geom.Point
	for _, direction := range []geom.Point{{X: 1}, {Y: 1}, {X: -1}, {Y: -1}} {
		for step := range arm {
			points = append(points, geom.Point{}.Plus(float64(step+1), direction))
		}
	}
	g, budget := graph.New(points, geom.Metric{}), tours.Unlimited(t)
	g.FindNeighbours(budget)
	bound := Ascend(g, graph.Identity(g.Len()), math.MaxInt64, 50*time.Millisecond, budget).Bound
	// The best tour goes out on one arm and comes back on the next, twice.
	best := (4 + 2*math.Sqrt2) * arm
	if share := float64(bound) * g.Unit() / best; share < 0.95 || share > 1 {
		t.Errorf("the bound is %.3f of the best tour", share)
	}
}
