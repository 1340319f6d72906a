package branchcut

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/solve/effort"
)

// separator finds cuts that a solution violates.
type separator struct {
	rng    *rand.Rand
	budget *effort.Budget
	// rounds counts the solutions so far. The search digs deeper as the easy cuts run out.
	rounds int
	// whole is the solution.
	whole *support
	found []*cut
	// known has the key of each cut that has been found for this solution.
	known map[uint64]bool
	// missed has a key for each near miss that tightening has made nothing of.
	missed map[uint64]bool
	// pool has cuts that were dropped and may be needed again, the oldest first.
	pool     []*cut
	poolSize int
	work     time.Duration

	inside    marks
	tightener tightener
	teether   teether
}

func newSeparator(n int, rng *rand.Rand) separator {
	return separator{rng: rng, known: map[uint64]bool{}, missed: map[uint64]bool{}, inside: newMarks(n), tightener: newTightener(n), teether: newTeether(n)}
}

func (s *separator) spend(each time.Duration, count int) { s.work += each * time.Duration(count) }

// batch is the most cuts that one round takes.
func (s *separator) batch() int { return max(leastBatch, s.whole.len()/nodesPerNewCut) }

// separate returns cuts that a solution violates, and among them a subtour's if it has
// one. Active are the cuts with a multiplier.
func (s *separator) separate(solution *support, active []*cut, budget *effort.Budget) []*cut {
	s.whole, s.found, s.budget = solution, nil, budget
	s.rounds++
	clear(s.known)
	if len(s.missed) > missesPerNode*solution.len() {
		clear(s.missed)
	}
	s.findSubtours()
	if solution.isFractional() && len(s.found) < int(enoughShare*float64(s.batch())) {
		s.searchPool()
		s.tightenAll(active)
		s.findCombs(active)
	}
	for _, c := range s.found {
		c.promise = s.promise(c)
	}
	slices.SortStableFunc(s.found, func(a, b *cut) int { return cmp.Compare(b.promise, a.promise) })
	return s.chooseVaried()
}

// promise guesses what a cut will gain. The flow that it moves has about as far to go as
// the edges across its borders are long, and a cut with fewer sets has the sparser row.
func (s *separator) promise(c *cut) float64 {
	flow, cost := slight, 0.0
	for _, set := range c.sets {
		s.inside.set(set)
		for _, node := range set {
			for _, a := range s.whole.at(node) {
				if !s.inside.has(a.to) {
					flow += a.amount
					cost += float64(a.amount * s.whole.costs[a.edge])
				}
			}
		}
	}
	s.spend(nodeTime, c.size())
	return c.violation * math.Sqrt(cost/flow/float64(len(c.sets)))
}

// chooseVaried takes a batch from the top of what was found. It passes over a cut whose
// fractional edges mostly cross those taken before it, as they will move that flow anyway.
func (s *separator) chooseVaried() (chosen []*cut) {
	uses := make([]uint8, len(s.whole.flows))
	var edges []int32
	for _, c := range s.found {
		if len(chosen) == s.batch() {
			break
		}
		edges = edges[:0]
		fresh := 0
		for _, set := range c.sets {
			s.inside.set(set)
			for _, node := range set {
				for _, a := range s.whole.at(node) {
					if !s.inside.has(a.to) {
						edges = append(edges, a.edge)
						if int(uses[a.edge]) < maxUses {
							fresh++
						}
					}
				}
			}
		}
		s.spend(nodeTime, c.size())
		if float64(fresh) < leastFresh*float64(len(edges)) {
			continue
		}
		slices.Sort(edges)
		for _, edge := range slices.Compact(edges) {
			uses[edge]++
		}
		chosen = append(chosen, c)
	}
	return chosen
}

// offer keeps a cut if it is new and violated.
func (s *separator) offer(c *cut) bool {
	if s.known[c.key] {
		return false
	}
	s.spend(nodeTime, c.size())
	c.violation = s.whole.violation(c, &s.inside)
	if c.violation < leastViolation {
		return false
	}
	s.known[c.key] = true
	s.found = append(s.found, c)
	return true
}

// shelve puts a cut into the pool, from which the oldest then go.
func (s *separator) shelve(c *cut) {
	s.pool = append(s.pool, c)
	s.poolSize += c.size()
	for s.poolSize > poolPerNode*len(s.inside.stamps) {
		s.poolSize -= s.pool[0].size()
		s.pool = s.pool[1:]
	}
}

func (s *separator) searchPool() {
	s.pool = slices.DeleteFunc(s.pool, func(c *cut) bool {
		isTaken := s.offer(c)
		if isTaken {
			s.poolSize -= c.size()
		}
		return isTaken
	})
}

// tightenAll follows the solution with the combs that it has just moved away from.
func (s *separator) tightenAll(cuts []*cut) {
	for _, c := range cuts {
		if c.pins != nil {
			s.offerTightened(c.sets, c.pins, 0)
		}
	}
}

// offerTightened tightens a comb that has some violation, and reports whether that gave a new cut.
func (s *separator) offerTightened(sets [][]int32, pins []int32, violation float64) bool {
	violation += s.tightener.tighten(s.whole, sets, pins, &s.work)
	return violation >= leastViolation && s.offer(s.tightener.cut())
}
