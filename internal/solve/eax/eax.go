// Package eax breeds tours by edge assembly crossover (Nagata and Kobayashi,
// INFORMS Journal on Computing 25, 2013).
//
// The edges that only one of two parents has fall into cycles that alternate
// between them (cycles.go). A child is one parent with the edges of one cycle
// swapped. That may break it into loops, which 2-opt moves join again
// (pieces.go, repair.go). A child differs little from its parent, so it is
// judged as a list of edges and never written out unless it is kept. The
// children kept are those that gain most for the least loss of variety in the
// population (census.go, breeder.go).
package eax

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
)

// Population is a set of tours of one graph.
type Population struct {
	Tours    []*Tour
	g        *graph.Graph
	census   census
	breeders [effort.MaxWorkers]*breeder
	failures failures
	// reports has one for each pair of the current round.
	reports []report
}

// NewPopulation takes over two or more tours.
func NewPopulation(g *graph.Graph, tours []*Tour) *Population {
	return &Population{Tours: tours, g: g, census: newCensus(tours), failures: newFailures(g.Len()), reports: make([]report, len(tours)/2)}
}

// Best returns the shortest tour.
func (p *Population) Best() *Tour { return slices.MinFunc(p.Tours, byLength) }

func byLength(a, b *Tour) int { return cmp.Compare(a.Length, b.Length) }

// Halve merges each tour of the longer half into one of the shorter.
func (p *Population) Halve(budget *effort.Budget) {
	slices.SortStableFunc(p.Tours, byLength)
	half := (len(p.Tours) + 1) / 2
	staying, leaving := p.Tours[:half], p.Tours[half:]
	budget.Each(len(leaving), func(worker, i int) {
		if !budget.Interrupted() {
			p.breeder(worker).absorb(staying[i], leaving[i], budget)
		}
	})
	p.Tours, p.census = staying, newCensus(staying)
}

// Keep drops all but so many of the shortest tours.
func (p *Population) Keep(count int) {
	slices.SortStableFunc(p.Tours, byLength)
	for _, t := range p.Tours[count:] {
		p.census.addTour(t, -1)
	}
	p.Tours = p.Tours[:count]
}

// Breed pairs the tours at random and improves one of each pair from the other,
// by its best few children. It returns how many tours it changed. The outcome
// does not depend on the number of cores.
func (p *Population) Breed(rng *rand.Rand, budget *effort.Budget) (changed int) {
	rng.Shuffle(len(p.Tours), func(i, j int) { p.Tours[i], p.Tours[j] = p.Tours[j], p.Tours[i] })
	seed := rng.Uint64()
	reports := p.reports[:len(p.Tours)/2]
	budget.Each(len(reports), func(worker, i int) {
		reports[i].reset()
		if budget.Interrupted() {
			return
		}
		b := p.breeder(worker)
		b.source.Seed(seed, uint64(i))
		b.cross(p.Tours[2*i], p.Tours[2*i+1], p, &reports[i])
		b.charge(budget)
	})
	// Census and failures stand still during a round, so that the pairs need no lock and no order.
	for i := range reports {
		p.census.note(&reports[i].Change)
		p.failures.note(&reports[i])
		if reports[i].Gain > 0 {
			changed++
		}
	}
	return changed
}

// Absorb gives a tour every cycle of another that shortens it. Breed may not follow.
func (p *Population) Absorb(t, other *Tour, budget *effort.Budget) {
	p.breeder(0).absorb(t, other, budget)
}

func (p *Population) breeder(worker int) *breeder {
	if p.breeders[worker] == nil {
		p.breeders[worker] = newBreeder(p.g)
	}
	return p.breeders[worker]
}
