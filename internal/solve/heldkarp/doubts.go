package heldkarp

import (
	"math"
	"slices"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// guide ranks the sparse edges by how much dearer the cheapest 1-tree is that has them:
// by their cost, less that of the dearest edge on the tree's path between their ends.
// It uses up s.
func (s *sparse) guide(root *root, penalties []int64) *graph.Graph {
	s.span(penalties, make([]int32, s.g.Len()))
	s.live, s.labels, s.nextAt, s.firstAt = nil, nil, nil, nil
	weight := func(e weighted) int64 { return e.cost + penalties[e.A] + penalties[e.B] }
	tree := make([]weighted, len(s.tree))
	for i, index := range s.tree {
		tree[i] = weighted{s.edges[index].Edge, weight(s.edges[index])}
	}
	merges := newMerges(s.g.Len(), tree)
	degree := guideDegree
	if s.g.Len() > graph.Huge {
		degree = hugeGuideDegree
	}
	guide := graph.NewGuidance(s.g, penalties, degree)
	for _, e := range s.edges {
		if e.cost != tied {
			guide.Offer(e.Edge, e.cost, max(0, weight(e)-merges.dearestBetween(e.A, e.B)))
		}
	}
	_, dearer := root.cheapest(penalties)
	for node, cost := range root.costs {
		if cost != unreached {
			guide.Offer(graph.Edge{A: root.node, B: int32(node)}, cost, max(0, cost+penalties[node]-dearer.cost))
		}
	}
	return guide.Guide()
}

// merges is the history of taking a tree's edges from the cheapest up. Each time the smaller
// set hangs from the larger, so a way up is short.
type merges []struct {
	parent, size int32
	// cost is that of the edge at which it came to hang there.
	cost int64
}

// newMerges sorts the tree.
func newMerges(n int, tree []weighted) merges {
	m := make(merges, n)
	for node := range m {
		m[node].size, m[node].cost = 1, math.MaxInt64
	}
	slices.SortFunc(tree, byCost)
	for _, e := range tree {
		small, large := m.top(e.A), m.top(e.B)
		if m[small].size > m[large].size {
			small, large = large, small
		}
		m[small].parent, m[small].cost = large, e.cost
		m[large].size += m[small].size
	}
	return m
}

func (m merges) top(node int32) int32 {
	for m[node].cost != math.MaxInt64 {
		node = m[node].parent
	}
	return node
}

// dearestBetween returns the cost at which two nodes of the tree came into one set.
func (m merges) dearestBetween(a, b int32) (cost int64) {
	for a != b {
		if m[a].cost > m[b].cost {
			a, b = b, a
		}
		a, cost = m[a].parent, m[a].cost
	}
	return cost
}
