package branchcut

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// A comb is a handle and an odd number k of teeth, which do not meet and each lie on
// both sides of the handle's border. A tour crosses their borders at least 3k+1 times
// (Chvátal; Grötschel and Padberg). A blossom is a comb whose teeth are single edges.
//
// No quick way to find every violated comb is known. This file proposes handles, teeth.go
// grows teeth for each, and tighten.go mends the near misses. They work on a graph in which
// groups that just 2 flows out of are shrunk, so that a blossom there is a comb of the whole.

// findCombs searches from the nodes up, and from groups of some larger size.
func (s *separator) findCombs(active []*cut) {
	n := s.whole.len()
	s.searchFrom(graph.NewSets(n), active)
	tight := s.tightSets(active)
	for range min(coarseSearches, s.rounds/roundsPerCoarse) {
		if len(tight) > 0 {
			s.searchFrom(s.joinDisjoint(tight[s.rng.IntN(1+s.rng.IntN(len(tight))):]), active)
		}
	}
}

// tightSets returns those of some cuts' sets that just 2 flows out of, the largest first.
// Among clustered points, the large ones are the clusters.
func (s *separator) tightSets(cuts []*cut) (tight [][]int32) {
	const smallest, nearlyTight = 4, 2.05
	for _, c := range cuts {
		for _, set := range c.sets {
			if len(set) >= smallest && 3*len(set) < s.whole.len() && s.whole.border(set, &s.inside) < nearlyTight {
				tight = append(tight, set)
			}
		}
		s.spend(nodeTime, c.size())
	}
	slices.SortStableFunc(tight, func(a, b []int32) int { return len(b) - len(a) })
	return tight
}

// joinDisjoint makes a group of each set that meets none before it, but for a few that chance leaves out.
func (s *separator) joinDisjoint(candidates [][]int32) graph.Sets {
	const leftOutOneIn = 5
	sets := graph.NewSets(s.whole.len())
	s.inside.set(nil)
	for _, set := range candidates {
		if s.rng.IntN(leftOutOneIn) == 0 || slices.ContainsFunc(set, s.inside.has) {
			continue
		}
		for _, node := range set {
			s.inside.add(node)
			sets.Join(set[0], node)
		}
	}
	return sets
}

// searchFrom goes on from some groups to ever larger ones, while it has found less than a batch.
func (s *separator) searchFrom(sets graph.Sets, active []*cut) {
	enough := len(s.found) + s.batch()
	for level := range min(maxShrinks, leastShrinks+s.rounds/roundsPerShrink) {
		if s.budget.Interrupted() {
			return
		}
		shrinkPaths(shrink(s.whole, sets), sets)
		g := shrink(s.whole, sets)
		s.spend(buildTime, s.whole.len()+2*g.len())
		s.teether.begin()
		s.blossomHandles(g)
		s.growingHandles(g)
		if level == 0 {
			s.knownHandles(g, active)
		}
		if len(s.found) >= enough || !s.shrinkTriangles(g, sets) {
			return
		}
	}
}

// shrinkPaths makes two groups of each path of full edges: one end, and the rest.
// That hides no violated comb.
func shrinkPaths(g *shrunk, sets graph.Sets) {
	paths, full := graph.NewSets(g.len()), make([]int8, g.len())
	for _, f := range g.flows {
		if f.amount > 1-slight {
			paths.Join(f.A, f.B)
			full[f.A]++
			full[f.B]++
		}
	}
	isParted := make([]bool, g.len())
	for _, f := range g.flows {
		switch path := paths.Root(f.A); {
		case f.amount <= 1-slight:
		case !isParted[path] && min(full[f.A], full[f.B]) == 1:
			isParted[path] = true
		default:
			sets.Join(g.members[f.A][0], g.members[f.B][0])
		}
	}
}

// shrinkTriangles merges pairs of groups with a full edge between them, to which a third
// sends a whole unit. That leaves a full edge again, a possible tooth. Which of two such
// pairs is taken is left to chance. It reports whether there were any.
func (s *separator) shrinkTriangles(g *shrunk, sets graph.Sets) (shrank bool) {
	const nearlyFull = 0.9
	sent, isTaken := make([]float64, g.len()), make([]bool, g.len())
	for _, i := range s.rng.Perm(len(g.flows)) {
		f := g.flows[i]
		if f.amount < nearlyFull || isTaken[f.A] || isTaken[f.B] {
			continue
		}
		for _, a := range g.at(f.A) {
			sent[a.to] = a.amount
		}
		third := slices.IndexFunc(g.at(f.B), func(a arc) bool {
			return a.to != f.A && !isTaken[a.to] && sent[a.to] > 0 && sent[a.to]+a.amount > nearlyFull
		})
		for _, a := range g.at(f.A) {
			sent[a.to] = 0
		}
		if third >= 0 {
			sets.Join(g.members[f.A][0], g.members[f.B][0])
			isTaken[f.A], isTaken[f.B], shrank = true, true, true
		}
	}
	return shrank
}

// blossomHandles tries the narrow cuts of the graph in which each edge has what it lacks
// of being empty or full. The handle of a most violated blossom is a cut of that graph's
// cut tree (Letchford, Reinelt and Theis, SIAM Journal on Discrete Mathematics 22, 2008).
// The tree is built by Gusfield's method, without the cuts of 1 or more, which are no use.
func (s *separator) blossomHandles(g *shrunk) {
	var doubts []flow
	parts := graph.NewSets(g.len())
	for _, f := range g.flows {
		if doubt := min(f.amount, 1-f.amount); doubt > slight {
			doubts = append(doubts, flow{f.Edge, doubt})
			parts.Join(f.A, f.B)
		}
	}
	components, componentOf := groups(parts)
	for _, component := range components {
		s.tryHandle(g, component)
	}
	pipes := newNetwork(newSupport(g.len(), doubts), &s.work)
	// A node of the tree is a class of groups that no narrow cut parts. Each group that
	// has had its turn has its class, and each other the one that it hangs from.
	class := slices.Repeat([]int32{graph.None}, g.len())
	hangsFrom := slices.Repeat([]int32{graph.None}, g.len())
	until := s.work + handleWorkPerNode*nodeTime*time.Duration(2*g.len())
	for _, group := range pipes.breadthFirst(s.rng.Int32N(int32(g.len()))) {
		parent := hangsFrom[group]
		if parent == graph.None {
			for _, other := range components[componentOf[group]] {
				hangsFrom[other] = group
			}
			class[group] = group
			continue
		}
		pipes.drain()
		if s.work > until || pipes.send(group, class, parent, 1-leastViolation) >= 1-leastViolation {
			class[group] = parent
			continue
		}
		class[group] = group
		for _, other := range pipes.reached {
			if hangsFrom[other] == parent {
				hangsFrom[other] = group
			}
		}
		s.tryHandle(g, pipes.reached)
	}
}

// growingHandles tries the sets that form as the fractional edges are taken in, in an
// order that is partly chance: mostly from a half outward, or from the greatest down.
func (s *separator) growingHandles(g *shrunk) {
	const jitter = 0.2
	favourite := 0.5 + float64(s.rng.IntN(2))/2
	var order []flow
	for _, f := range g.flows {
		if f.amount < 1-slight {
			order = append(order, flow{f.Edge, math.Abs(f.amount-favourite) + float64(jitter*s.rng.Float64())})
		}
	}
	slices.SortFunc(order, func(a, b flow) int { return cmp.Compare(a.amount, b.amount) })
	sets, members := graph.NewSets(g.len()), make([][]int32, g.len())
	for group, self := range graph.Identity(g.len()) {
		members[group] = []int32{self}
	}
	nodesLeft := handleWorkPerNode * g.len()
	for _, f := range order {
		a, b := sets.Root(f.A), sets.Root(f.B)
		if !sets.Join(a, b) {
			continue
		}
		if len(members[a]) < len(members[b]) {
			a, b = b, a
		}
		merged := append(members[a], members[b]...)
		members[min(a, b)] = merged
		nodesLeft -= len(merged)
		if nodesLeft < 0 {
			return
		}
		s.tryHandle(g, merged)
	}
}

// knownHandles gives new teeth to the handles of the combs in the programme.
func (s *separator) knownHandles(g *shrunk, active []*cut) {
	var handle []int32
	for _, c := range active {
		if c.pins == nil {
			continue
		}
		handle = handle[:0]
		for _, node := range c.sets[0] {
			if group := g.groupOf[node]; g.members[group][0] == node {
				handle = append(handle, group)
			}
		}
		s.tryHandle(g, handle)
	}
}

// tryHandle offers the best comb that it finds for a handle.
func (s *separator) tryHandle(g *shrunk, handle []int32) {
	const smallest = 3
	if len(handle) < smallest || g.len()-len(handle) < smallest {
		return
	}
	teeth, violation := s.teether.teethFor(g.support, handle, &s.work)
	if teeth == nil {
		return
	}
	var pins []int32
	key := math.Float64bits(math.Round(violation / slight))
	for _, t := range teeth {
		inner, outer := g.members[t.nodes[0]][0], g.members[t.nodes[1]][0]
		pins = append(pins, inner, outer)
		key += graph.Edge{A: inner, B: outer}.Hash()
	}
	// Most of a solution stays as it is from round to round, and so do its near misses.
	if s.missed[key] {
		return
	}
	sets := [][]int32{g.expand(handle)}
	for _, t := range teeth {
		sets = append(sets, g.expand(t.nodes))
	}
	if !s.offerTightened(sets, pins, violation) && violation < 0 {
		s.missed[key] = true
	}
}
