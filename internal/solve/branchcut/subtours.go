package branchcut

import (
	"slices"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// findSubtours finds sets of nodes that less than 2 flows out of: some, if there are any.
func (s *separator) findSubtours() {
	n := s.whole.len()
	connected, full := graph.NewSets(n), graph.NewSets(n)
	for _, f := range s.whole.flows {
		connected.Join(f.A, f.B)
		if f.amount > 1-slight {
			full.Join(f.A, f.B)
		}
	}
	parts, _ := groups(connected)
	if len(parts) > 1 {
		for _, part := range parts {
			s.offer(newCut(n, [][]int32{slices.Clone(part)}, nil))
		}
	}
	// If any set is violated, so is one that does not part the ends of a full edge.
	s.findNarrowSets(shrink(s.whole, full))
}

// findNarrowSets moves the groups one by one to the far side of a cut, after each has
// tried to send 2 there. A violated set's first group to go cannot. What earlier groups
// have sent may stay, as it runs between groups of the far side (Hao and Orlin, Journal of
// Algorithms 17, 1994), and with neighbours there most searches end at once.
func (s *separator) findNarrowSets(g *shrunk) {
	const farSide = 1
	s.spend(buildTime, 2*s.whole.len())
	pipes, sides := newNetwork(g.support, &s.work), make([]int32, g.len())
	for i, group := range g.breadthFirst(s.rng.Int32N(int32(g.len()))) {
		if i > 0 && pipes.send(group, sides, farSide, 2-leastViolation) < 2-leastViolation {
			s.offer(newCut(s.whole.len(), [][]int32{g.expand(pipes.reached)}, nil))
		}
		sides[group] = farSide
	}
}
