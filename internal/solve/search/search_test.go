package search

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hulltour/hulltour/internal/solve/eax"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/solve/heldkarp"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

func TestWindowsShortenTheTourAlikeOnAnyNumberOfCores(t *testing.T) {
	improved := 0
	const trials = 24
	for trial := range trials {
		var orders [2][]int32
		for i, cores := range []int{1, 6} {
			rng := tours.Rand(trial)
			g := tours.Graph(t, rng, 300+rng.IntN(1500))
			budget := effort.New(t.Context(), 0, func() int { return cores })
			start := First(g, rng, budget)
			tour := eax.NewTour(start, tours.Cost(t, g, start))
			if trial%2 == 0 {
				g.Guide = heldkarp.Ascend(g, start, math.MaxInt64, 10*time.Millisecond, budget).Guide
			}
			eachWindow(g, tour, 50+rng.IntN(200), rng, budget.Take(40*time.Millisecond), improveWhole)
			if tours.Cost(t, g, tour.Order) != tour.Length || tour.Length > g.Length(start) {
				t.Fatalf("trial %d: from %d to %d, which measures %d", trial, g.Length(start), tour.Length, g.Length(tour.Order))
			}
			orders[i] = tour.Order
			if i == 0 && tour.Length < g.Length(start) {
				improved++
			}
		}
		if !slices.Equal(orders[0], orders[1]) {
			t.Fatalf("trial %d: more cores give another tour", trial)
		}
	}
	if improved < trials*2/3 {
		t.Errorf("only %d of %d tours improved", improved, trials)
	}
}

func TestMoreEffortBuysShorterTours(t *testing.T) {
	rng := tours.Rand(1)
	g := graph.New(tours.Shapes[0].Points(rng, 3000), tours.Norms[0])
	start := First(g, rng, tours.Unlimited(t))
	last := tours.Cost(t, g, start)
	for _, work := range []time.Duration{10 * time.Millisecond, 100 * time.Millisecond, time.Second} {
		cost := tours.Cost(t, g, Improve(g, slices.Clone(start), noGoal, rng, tours.Unlimited(t).Take(work)))
		if cost >= last {
			t.Errorf("%v gives %d, and less effort %d", work, cost, last)
		}
		last = cost
	}
}
