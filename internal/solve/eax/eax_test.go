package eax

import (
	"slices"
	"testing"

	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/solve/greedy"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

// checkTour compares all that a tour keeps up to date with a fresh copy.
func checkTour(t *testing.T, g *graph.Graph, tour *Tour) {
	t.Helper()
	fresh := NewTour(tour.Order, tours.Cost(t, g, tour.Order))
	if change := fresh.Difference(tour); change.Gain != 0 || len(change.Out)+len(change.In) > 0 || !slices.Equal(fresh.Position, tour.Position) {
		t.Fatalf("a tour differs from its own order by %+v", change)
	}
}

func TestBreedingKeepsToursAndTheirCensus(t *testing.T) {
	rng, improved := tours.Rand(1), 0
	const trials = 150
	for trial := range trials {
		g, budget := tours.Graph(t, rng, 5+rng.IntN(300)), tours.Unlimited(t)
		founders := make([]*Tour, 2+rng.IntN(8))
		for i := range founders {
			order := greedy.Tour(g, greedy.Noise{Cost: 3}, rng, budget)
			founders[i] = NewTour(order, tours.Cost(t, g, order))
		}
		p := NewPopulation(g, founders)
		before := p.Best().Length
		for round := range 20 {
			p.Breed(rng, budget)
			if round == 5 && len(p.Tours) > 4 {
				p.Keep(len(p.Tours) - 1)
			} else if round == 10 && len(p.Tours) > 3 {
				p.Halve(budget)
			}
		}
		fresh := newCensus(p.Tours)
		for _, tour := range p.Tours {
			checkTour(t, g, tour)
			for i, node := range tour.Order {
				if e := (graph.Edge{A: node, B: tour.at(int32(i + 1))}); p.census.count(e) != fresh.count(e) {
					t.Fatalf("trial %d: the census has %v %d times, want %d", trial, e, p.census.count(e), fresh.count(e))
				}
			}
		}
		if p.Best().Length < before {
			improved++
		}
		poor := NewTour(graph.Identity(g.Len()), g.Length(graph.Identity(g.Len())))
		p.Absorb(poor, p.Best(), budget)
		checkTour(t, g, poor)
	}
	if improved < trials*3/4 {
		t.Errorf("only %d of %d populations improved", improved, trials)
	}
}
