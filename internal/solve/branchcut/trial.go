package branchcut

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// candidate is a question that the solution leaves open.
type candidate struct {
	question
	// lean is from 0 to 1, between the two answers. Promise guesses at the worth of one that has had no trial.
	lean, promise float64
}

// edgeCandidates favours long edges.
func (p *Proof) edgeCandidates() (candidates []candidate) {
	const leastCost = 0.1 // so that an edge at no cost has a chance
	for column, e := range p.edges {
		if lean := p.lp.Value(column); slight < lean && lean < 1-slight {
			promise := min(lean, 1-lean) * math.Sqrt(leastCost+p.lp.Cost(column))
			candidates = append(candidates, candidate{question{edge: e}, lean, promise})
		}
	}
	return candidates
}

// setCandidates takes the sets of the active cuts that about 3 flows out of, and favours
// those of a cut with a large multiplier.
func (p *Proof) setCandidates() (candidates []candidate) {
	const smallest, leastLean = 3, 0.1
	solution, seen := p.solution(), map[uint64]bool{}
	for i, c := range p.cuts {
		dual := p.lp.Dual(p.g.Len() + i)
		if dual < slight {
			continue
		}
		p.work += nodeTime * time.Duration(c.size())
		for _, set := range c.sets {
			lean := solution.border(set, &p.separator.inside)/2 - 1
			if len(set) < smallest || min(lean, 1-lean) < leastLean {
				continue
			}
			if own := newCut(p.g.Len(), [][]int32{set}, nil); !seen[own.key] {
				seen[own.key] = true
				candidates = append(candidates, candidate{question{set: own}, lean, min(lean, 1-lean) * dual})
			}
		}
	}
	return candidates
}

// shortlist keeps so many: half of them by their earlier trials, and half by their promise.
func (p *Proof) shortlist(candidates []candidate, count int) []candidate {
	var tried, fresh []candidate
	for _, c := range candidates {
		if rates, wasTried := p.tree.history[c.key()]; wasTried {
			c.promise = p.score([2]float64{rates[0] * c.lean, rates[1] * (1 - c.lean)})
			tried = append(tried, c)
		} else {
			fresh = append(fresh, c)
		}
	}
	byPromise := func(a, b candidate) int { return cmp.Compare(b.promise, a.promise) }
	slices.SortStableFunc(tried, byPromise)
	slices.SortStableFunc(fresh, byPromise)
	tried = tried[:min(len(tried), max(count/2, count-len(fresh)))]
	return append(tried, fresh[:min(len(fresh), count-len(tried))]...)
}

// score favours a question both of whose answers raise the objective.
func (p *Proof) score(gains [2]float64) float64 {
	const floorShare = 1e-3
	floor := floorShare * (p.aim() - p.lp.Objective())
	return (gains[0] + floor) * (gains[1] + floor)
}

// strongest tries both answers to each candidate for a few pivots, and returns the
// best question with what they gained.
func (p *Proof) strongest(candidates []candidate) (best question, bestGains [2]float64) {
	defer p.charge()
	var sets []*cut
	for _, c := range candidates {
		if c.set != nil {
			sets = append(sets, c.set)
		}
	}
	if sets != nil {
		p.addCuts(sets)
		p.lp.Resume()
	}
	p.lp.Save(&p.tree.saved)
	base, highest := p.lp.Objective(), math.Inf(-1)
	for _, c := range candidates {
		var gains [2]float64
		for answer := range gains {
			p.settle(c.question, answer)
			p.lp.Solve(p.aim(), trialPivots)
			gains[answer] = max(0, min(p.lp.Objective(), p.aim())-base)
			p.lp.Restore(&p.tree.saved)
		}
		p.tree.history[c.key()] = [2]float64{gains[0] / c.lean, gains[1] / (1 - c.lean)}
		if score := p.score(gains); score > highest {
			best, bestGains, highest = c.question, gains, score
		}
		if p.budget.Interrupted() {
			break
		}
	}
	return best, bestGains
}
