package heldkarp

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// sparse finds spanning trees among a few edges a node, by Borůvka's method. This is the
// ascent's inner loop, so its passes over the edges have no branch in them.
type sparse struct {
	g     *graph.Graph
	root  int32
	edges []weighted
	// firstAt and nextAt chain the edges by their lesser node.
	firstAt, nextAt []int32
	// tree has the indexes of the edges of the last tree.
	tree []int32

	// live has the edges between two components, and cheapest each component's least key.
	live     []liveEdge
	cheapest []uint64
	parent   graph.Sets
	// labels has for each round the component that each of the round before has become part of.
	labels [][]int32
}

type weighted struct {
	graph.Edge
	cost int64
}

func byCost(a, b weighted) int { return cmp.Compare(a.cost, b.cost) }

const (
	// tied is the cost that puts the edge between mates into every tree.
	tied = -1 << 45
	// spareBits is how many of its high bits a cost leaves unused, once it is lifted above 0.
	spareBits = 16
	noKey     = math.MaxUint64
)

// liveEdge joins two components.
type liveEdge struct {
	a, b int32
	key  uint64
}

// newSparse starts with the tour's edges, which keep the ascent bounded, and
// each node's nearest neighbours.
func newSparse(g *graph.Graph, root int32, order []int32) *sparse {
	n := g.Len()
	s := &sparse{
		g:        g,
		root:     root,
		firstAt:  slices.Repeat([]int32{graph.None}, n),
		edges:    make([]weighted, 0, sparseDegree*n*2/3),
		cheapest: make([]uint64, n),
		parent:   make(graph.Sets, n),
	}
	for node := range int32(n) {
		near := g.Near(node)
		for i, link := range near {
			if i < sparseDegree || link.Cost > farLink*near[sparseDegree-1].Cost {
				s.add(node, link.To)
			}
		}
	}
	for i, node := range order {
		s.add(node, order[(i+1)%n])
	}
	return s
}

func (s *sparse) include(edges []weighted) {
	for _, e := range edges {
		s.add(e.A, e.B)
	}
}

// add takes an edge unless it is there already, or is the root's.
func (s *sparse) add(a, b int32) {
	a, b = min(a, b), max(a, b)
	if a == s.root || b == s.root {
		return
	}
	for i := s.firstAt[a]; i != graph.None; i = s.nextAt[i] {
		if s.edges[i].B == b {
			return
		}
	}
	cost := s.g.Cost(a, b)
	if s.g.Mate[a] == b {
		cost = tied
	}
	s.nextAt = append(s.nextAt, s.firstAt[a])
	s.firstAt[a] = int32(len(s.edges))
	s.edges = append(s.edges, weighted{graph.Edge{A: a, B: b}, cost})
}

// indexMask covers the low bits of a key. They hold the edge's index in place of the last
// bits of its cost, so that no two keys tie and a minimum names its own edge.
func (s *sparse) indexMask() uint64 { return 1<<bits.Len(uint(len(s.edges))) - 1 }

// span returns about the cost of the cheapest spanning tree, and adds its edges to degrees.
func (s *sparse) span(penalties []int64, degrees []int32) (cost int64) {
	s.tree = s.tree[:0]
	s.beginRounds(penalties)
	for round := 0; len(s.live) > 0; round++ {
		s.contract(s.merge(round), s.labels[round])
	}
	for _, index := range s.tree {
		e := &s.edges[index]
		degrees[e.A]++
		degrees[e.B]++
		cost += max(0, e.cost) + penalties[e.A] + penalties[e.B]
	}
	return cost
}

// beginRounds makes each node a component.
func (s *sparse) beginRounds(penalties []int64) {
	live, mask := slices.Grow(s.live[:0], len(s.edges))[:len(s.edges)], s.indexMask()
	cheapest := s.resetCheapest(s.g.Len())
	for i, e := range s.edges {
		key := uint64(e.cost+penalties[e.A]+penalties[e.B]-2*tied)<<spareBits&^mask | uint64(i)
		live[i] = liveEdge{e.A, e.B, key}
		cheapest[e.A] = min(cheapest[e.A], key)
		cheapest[e.B] = min(cheapest[e.B], key)
	}
	s.live = live
}

func (s *sparse) resetCheapest(components int) []uint64 {
	s.cheapest = s.cheapest[:components]
	for c := range s.cheapest {
		s.cheapest[c] = noKey
	}
	return s.cheapest
}

// merge takes each component's cheapest edge into the tree, labels the components that
// this leaves, and returns how many they are.
func (s *sparse) merge(round int) (count int32) {
	cheapest, parent, mask := s.cheapest, s.parent[:len(s.cheapest)], s.indexMask()
	if round == len(s.labels) {
		s.labels = append(s.labels, nil)
	}
	labels := slices.Grow(s.labels[round][:0], len(parent))[:len(parent)]
	s.labels[round] = labels
	for i, key := range cheapest {
		c, other := int32(i), int32(i)
		if key != noKey {
			a, b := s.edges[key&mask].A, s.edges[key&mask].B
			for _, earlier := range s.labels[:round] {
				a, b = earlier[a], earlier[b]
			}
			other = a + b - c
		}
		// Of two components that choose each other, the lesser stands for all that hang from them.
		if other >= c && cheapest[other] == key {
			parent[c], labels[c] = c, count
			count++
		} else {
			parent[c] = other
			s.tree = append(s.tree, int32(key&mask))
		}
	}
	for c, up := range parent {
		labels[c] = labels[parent.Root(parent[up])]
	}
	return count
}

// contract drops the edges inside the new components, and finds the cheapest out of each.
func (s *sparse) contract(count int32, labels []int32) {
	live, kept := s.live, 0
	for _, e := range live {
		e.a, e.b = labels[e.a], labels[e.b]
		live[kept] = e
		// The negated difference has its sign bit set just if the two differ.
		kept += int(uint32(-(e.a ^ e.b)) >> 31)
	}
	s.live = live[:kept]
	cheapest := s.resetCheapest(int(count))
	for _, e := range s.live {
		cheapest[e.a] = min(cheapest[e.a], e.key)
		cheapest[e.b] = min(cheapest[e.b], e.key)
	}
}
