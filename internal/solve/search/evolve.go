package search

import (
	"math/rand/v2"
	"time"

	"github.com/hulltour/hulltour/internal/solve/eax"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/solve/greedy"
	"github.com/hulltour/hulltour/internal/solve/lk"
)

// evolve breeds one population after another while there is time for one, and
// crosses each one's best with the best so far. It may change the tour that it is given.
func evolve(g *graph.Graph, best *eax.Tour, goal int64, rng *rand.Rand, budget *effort.Budget) *eax.Tour {
	for best.Length > goal && budget.Left() > leastToBreed*time.Duration(g.Len()) {
		tours := found(g, best, rng, budget)
		if len(tours) == 0 {
			break
		}
		// A small population needs the best tour. A large one finds others without it.
		if len(tours) < leastWithoutBest {
			tours = append(tours, eax.NewTour(best.Order, best.Length))
		}
		p := breed(g, tours, goal, rng, budget)
		rival := p.Best()
		p.Absorb(rival, best, budget)
		p.Absorb(best, rival, budget)
		if rival.Length < best.Length {
			best = rival
		}
	}
	return best
}

// breed goes on until the tours are alike. When the budget runs low, or the best has long
// stood still, it merges the tours in pairs again and again, so that they converge in time.
func breed(g *graph.Graph, tours []*eax.Tour, goal int64, rng *rand.Rand, budget *effort.Budget) *eax.Population {
	p := eax.NewPopulation(g, tours)
	halveBelow := time.Duration(mergeShare * float64(budget.Left()))
	best, improvedAt, changedAt := p.Best().Length, 0, 0
	for round := 1; round-changedAt <= patience && best > goal && !budget.Spent(); round++ {
		isLate := budget.Left() < halveBelow
		isStale := float64(round-improvedAt) > staleRounds+float64(staleShare*float64(improvedAt))
		if (isLate || isStale) && len(p.Tours) >= leastToHalve {
			p.Halve(budget)
			halveBelow /= 2
		}
		before := budget.Left()
		if p.Breed(rng, budget) > 0 {
			changedAt = round
		}
		// Fewer tours that converge beat more that do not.
		needed := (before - budget.Left()) * time.Duration(leastRounds-round)
		if needed > budget.Left() && len(p.Tours) > leastToHalve {
			p.Keep(len(p.Tours) - max(1, len(p.Tours)/toursPerDropped))
		}
		leader := p.Best()
		if leader.Length < best {
			best, improvedAt = leader.Length, round
			g.Show(leader.Order)
		}
	}
	return p
}

// found makes unlike tours for about its share of the budget. Where they agree with a
// good tour they are taken to be right, which saves half of the search.
func found(g *graph.Graph, good *eax.Tour, rng *rand.Rand, budget *effort.Budget) []*eax.Tour {
	var tours []*eax.Tour
	var searches [effort.MaxWorkers]*lk.Search
	until := time.Duration((1 - foundingShare) * float64(budget.Left()))
	var batchTime time.Duration
	for len(tours) < min(maxTours, maxNodes/g.Len()) && budget.Left() > until+batchTime/2 {
		// Without a clock, a batch's size may not depend on the cores.
		size := max(2, len(tours)/toursPerNewFounder)
		if budget.Timed() {
			size = max(1, len(tours)/toursPerNewFounder/budget.Cores()) * budget.Cores()
		}
		before := budget.Left()
		batch, seed := make([]*eax.Tour, size), rng.Uint64()
		budget.Each(len(batch), func(worker, i int) {
			if searches[worker] == nil {
				searches[worker] = lk.New(g, shallow)
				searches[worker].Trusted = good.Links()
			}
			batch[i] = founder(g, searches[worker], len(tours)+i, rand.New(rand.NewPCG(seed, uint64(i))), budget)
		})
		batchTime = before - budget.Left()
		for _, t := range batch {
			if t != nil {
				tours = append(tours, t)
			}
		}
	}
	return tours
}

// founder returns a population's tour of that number, or nil if interrupted.
func founder(g *graph.Graph, s *lk.Search, number int, rng *rand.Rand, budget *effort.Budget) *eax.Tour {
	if budget.Interrupted() {
		return nil
	}
	doubtNoise := min(firstDoubtNoise+float64(doubtNoisePerTour*float64(number)), mostDoubtNoise)
	order := greedy.Tour(g, greedy.Noise{Cost: costNoise, Doubt: doubtNoise}, rng, budget)
	if order == nil {
		return nil
	}
	s.Load(order)
	s.Improve(order, budget)
	if budget.Interrupted() {
		return nil
	}
	return eax.NewTour(s.Order(), s.Length)
}
