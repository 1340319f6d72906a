package graph_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

func TestCostsAreTheMetricsAndNoBoxHidesACheaperOne(t *testing.T) {
	rng := tours.Rand(1)
	for range 2000 {
		points, cost := tours.Points(rng, 6), tours.Pick(rng, tours.Costs)
		g := graph.New(slices.Clone(points), cost)
		want := cost.Dist(points[0], points[3])
		if got := g.TrueCost(0, 3) * g.Unit(); math.Abs(got-want) > 1e-12*cost.Most(geom.Bounds(points)) {
			t.Fatalf("%v: a cost of %v for a distance of %v", cost, got, want)
		}
		from, to := geom.Bounds(g.Points[:3]), geom.Bounds(g.Points[3:])
		if !g.MeasuresBoxes() {
			from = geom.Bounds(g.Points[:1])
		}
		least := max(g.Least(g.Points[0], &to), g.LeastBetween(&from, &to))
		if least > g.Cost(0, 3) || g.TrueLeast(g.Points[0], &to) > g.TrueCost(0, 3) {
			t.Fatalf("%v: %v is below the least of its box", cost, points)
		}
	}
}

func checkLinks(t *testing.T, g *graph.Graph) {
	t.Helper()
	for node := range int32(g.Len()) {
		links := g.Near(node)
		if !slices.IsSortedFunc(links, func(a, b graph.Link) int { return cmp.Compare(a.Cost, b.Cost) }) {
			t.Fatalf("node %d has %v, out of order", node, links)
		}
		for _, link := range links {
			if link.To == node || link.To == g.Mate[node] || link.Cost != g.Cost(node, link.To) {
				t.Fatalf("node %d has %+v", node, link)
			}
		}
	}
}

func TestNeighboursAreSoundAndTheFloorIsBelowEveryTour(t *testing.T) {
	rng := tours.Rand(2)
	for range 300 {
		g := tours.Graph(t, rng, 4+rng.IntN(8))
		checkLinks(t, g)
		if best := tours.Cheapest(g); g.Floor > best {
			t.Fatalf("a floor of %d, but a tour costs %d", g.Floor, best)
		}
	}
}

func TestAFarClusterIsANeighbour(t *testing.T) {
	points := []geom.Point{{X: 1000, Y: 1000}}
	for i := range 100 {
		points = append(points, geom.Point{X: float64(i % 10), Y: float64(i / 10)})
	}
	g := graph.New(points, geom.Metric{})
	g.FindNeighbours(tours.Unlimited(t))
	if corner := g.Near(100); corner[len(corner)-1].To != 0 {
		t.Errorf("the corner of the grid has only %v", corner)
	}
}

// randomGuide has any penalties, and doubts every edge by chance.
func randomGuide(rng *rand.Rand, g *graph.Graph) *graph.Graph {
	penalties := make([]int64, g.Len())
	for node := range penalties {
		penalties[node] = rng.Int64N(1<<38) - 1<<37
	}
	guidance := graph.NewGuidance(g, penalties, 5)
	for a := range int32(g.Len()) {
		for b := range a {
			if g.Mate[a] != b {
				guidance.Offer(graph.Edge{A: a, B: b}, g.Cost(a, b), rng.Int64N(1<<40))
			}
		}
	}
	return guidance.Guide()
}

func TestAGuideRanksToursAsItsGraphDoes(t *testing.T) {
	rng := tours.Rand(3)
	for range 200 {
		g := tours.Graph(t, rng, 6+rng.IntN(30))
		guide := randomGuide(rng, g)
		checkLinks(t, guide)
		// Ties join an even node to the next, so turning these two keeps them.
		order := graph.Identity(g.Len())
		offset := guide.Length(order) - g.Length(order)
		slices.Reverse(order[2:4])
		if got := guide.Length(order) - g.Length(order); got != offset {
			t.Fatalf("the guide adds %d to one tour and %d to another", offset, got)
		}
		part := g.Among(order[2:])
		g.Guide = guide
		part.Inherit(g, order[2:], tours.Unlimited(t))
		checkLinks(t, part)
		checkLinks(t, part.Guide)
	}
}

func TestSetsAgreeWithLabels(t *testing.T) {
	const n = 60
	rng, sets, labels := tours.Rand(4), graph.NewSets(n), graph.Identity(n)
	for range 200 {
		a, b := rng.Int32N(n), rng.Int32N(n)
		from, to := labels[a], labels[b]
		if sets.Join(a, b) != (from != to) || sets.Root(a) != sets.Root(b) {
			t.Fatalf("joining %d and %d disagrees with the labels %v", a, b, labels)
		}
		for node := range labels {
			if labels[node] == from {
				labels[node] = to
			}
		}
	}
}
