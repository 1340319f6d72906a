package branchcut

import (
	"math"

	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/solve/simplex"
)

// optimise solves the programme as it stands.
func (p *Proof) optimise(exact bool) simplex.Outcome {
	p.lp.Prepare(exact)
	outcome := simplex.Unfinished
	for outcome == simplex.Unfinished && !p.budget.Spent() {
		outcome = p.lp.Solve(p.aim(), pivotsPerLook)
		p.charge()
	}
	return outcome
}

// tighten solves, prices and cuts in turn, and raises bound as it goes. Gains has what
// each round has added. Optimal means that it is time to branch, and CutOff that there is
// nothing to branch on: the bound has then reached the cutoff, unless rounding kept it short.
func (p *Proof) tighten(bound *float64, gains *[]float64, limit patience) simplex.Outcome {
	defer p.charge()
	for exact := false; ; {
		before, left := p.lp.Objective(), p.budget.Left()
		outcome := p.optimise(exact)
		certified, missing := p.price()
		*bound = max(*bound, certified)
		// Near the cutoff, it may be only the noise in the costs that keeps the bound short.
		isClose := p.lp.Objective() > p.cutoff()-simplex.MaxNoise*float64(p.g.Len())
		// The bound falls short by what the missing edges would save, so the last rounds only price.
		isLate := p.budget.Left() < pricingRounds*p.roundTime
		switch {
		case *bound >= p.cutoff():
			return simplex.CutOff
		case outcome == simplex.Unfinished:
			return outcome
		case len(missing) > 0 && (outcome == simplex.CutOff || isLate):
			p.addEdges(missing)
			continue
		case outcome == simplex.CutOff && exact:
			return outcome
		case isClose && !exact && len(missing) == 0:
			exact = true
			continue
		}
		*gains = append(*gains, p.lp.Objective()-before)
		solution := p.solution()
		if order := solution.tour(); order != nil {
			p.Offer(order)
			p.addEdges(missing)
			if exact && len(missing) == 0 && p.lp.Objective() < p.aim() {
				return simplex.CutOff
			}
			exact = len(missing) == 0
			continue
		}
		isSettled := solution.isFractional() && len(missing) <= p.g.Len()/nodesPerNewCut
		if isSettled && limit.isOver(*gains, p.cutoff()-p.lp.Objective()) {
			return simplex.Optimal
		}
		cuts := p.separator.separate(solution, p.activeCuts(), p.budget)
		if len(cuts) == 0 && p.budget.Interrupted() {
			return simplex.Unfinished
		}
		if len(cuts) == 0 && len(missing) == 0 {
			return simplex.Optimal
		}
		p.renew(missing, cuts)
		exact = exact && len(cuts) == 0
		p.roundTime = left - p.budget.Left()
	}
}

// renew spoils the columns' values, which branching needs, so a solve must follow.
func (p *Proof) renew(edges []graph.Edge, cuts []*cut) {
	p.age()
	p.addEdges(edges)
	p.addCuts(cuts)
	p.charge()
}

// activeCuts returns those that have a multiplier.
func (p *Proof) activeCuts() (active []*cut) {
	for i, c := range p.cuts {
		if p.lp.Dual(p.g.Len()+i) > slight {
			active = append(active, c)
		}
	}
	return active
}

// isOver reports whether the last rounds have closed too little of the gap. The first
// round's gain is no sign, as it is that of whatever came before.
func (limit patience) isOver(gains []float64, gap float64) bool {
	if len(gains) <= limit.rounds {
		return false
	}
	sum := 0.0
	for _, gain := range gains[len(gains)-limit.rounds:] {
		sum += math.Abs(gain)
	}
	return sum < limit.share*gap
}
