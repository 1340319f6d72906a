package branchcut

import (
	"slices"
	"testing"
	"time"

	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/solve/search"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

const tolerance = 1e-9

func prove(g *graph.Graph, order []int32, budget *effort.Budget) ([]int32, float64) {
	proof := New(g, order, tolerance, tours.Rand(0))
	proof.Solve(budget)
	return proof.Order(), proof.Bound()
}

// Starting from a poor tour leaves it to the proof to find the best one.
func TestSolveFindsAndProvesTheOptimum(t *testing.T) {
	rng := tours.Rand(1)
	for trial := range 500 {
		g := tours.Graph(t, rng, 5+rng.IntN(9))
		order, bound := prove(g, graph.Identity(g.Len()), tours.Unlimited(t))
		best, slack := float64(tours.Cheapest(g)), 0.0
		if g.Step() == 0 {
			// Cost rounds, and only tabulates an Lp norm.
			slack = 1e-6*best + float64(g.Len())
		}
		if got := float64(tours.Cost(t, g, order)); got > best+slack || bound > best+slack || bound < best-slack-g.Step()-tolerance*best {
			t.Fatalf("trial %d: a tour of %v and a bound of %v, want %v", trial, got, bound, best)
		}
	}
}

// These sizes need combs and branching, and small budgets end the proof at every stage.
func TestNoBoundIsAboveATourOfTheGeneralSolver(t *testing.T) {
	rng, proven := tours.Rand(2), 0
	const trials = 120
	for trial := range trials {
		g := tours.Graph(t, rng, 30+rng.IntN(50))
		start := search.First(g, rng, tours.Unlimited(t))
		good := search.Improve(g, slices.Clone(start), 0, rng, tours.Unlimited(t).Take(10*time.Millisecond))
		order, bound := prove(g, start, tours.Unlimited(t).Take(100*time.Microsecond<<rng.IntN(11)))
		known := float64(min(tours.Cost(t, g, good), tours.Cost(t, g, order)))
		if bound > known*(1+1e-6) {
			t.Fatalf("trial %d: a bound of %v, but there is a tour of %v", trial, bound, known)
		}
		if bound >= known*(1-1e-6)-g.Step() {
			proven++
		}
	}
	if proven < trials/3 || proven == trials {
		t.Errorf("%d of %d were proven, but the test needs both outcomes", proven, trials)
	}
}
