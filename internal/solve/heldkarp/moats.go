package heldkarp

import (
	"slices"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// newMoats has a unit for each node, and one for each cluster of the single-linkage
// hierarchy that has a moat round it. Such a cluster needs all of its penalties shifted by
// about the width of that moat.
func newMoats(g *graph.Graph, tree []weighted) *hierarchy {
	n := g.Len()
	tree = slices.SortedFunc(slices.Values(tree), byCost)
	parents := linkage(n, tree)
	h := &hierarchy{units: make([]unit, n), unitOf: graph.Identity(n)}
	for node := range h.units {
		h.units[node].width = spacingAt(g, int32(node))
	}
	// unitAt has the unit of each node and merge, or for now None.
	unitAt := append(graph.Identity(n), slices.Repeat([]int32{graph.None}, len(tree))...)
	for k, e := range tree {
		if parents[n+k] == graph.None {
			continue
		}
		moat := tree[int(parents[n+k])-n].cost - e.cost
		if float64(moat) > leastMoat*float64(e.cost) {
			unitAt[n+k] = int32(len(h.units))
			h.units = append(h.units, unit{width: moatScale * float32(moat)})
		}
	}
	whole := int32(len(h.units))
	h.units = append(h.units, unit{})
	// From the top down, a merge without a unit passes on the one around it.
	for i, parent := range slices.Backward(parents) {
		around := whole
		if parent != graph.None {
			around = unitAt[parent]
		}
		if unitAt[i] == graph.None {
			unitAt[i] = around
		} else {
			h.units[unitAt[i]].parent = around
			h.units[unitAt[i]].square = 1
		}
	}
	return h
}

// linkage takes a tree's edges in their order. It numbers the k'th merge n+k, and returns
// the merge that each node and each merge goes into, or None.
func linkage(n int, tree []weighted) (parents []int32) {
	parents = slices.Repeat([]int32{graph.None}, n+len(tree))
	sets, latest := graph.NewSets(n), graph.Identity(n)
	for k, e := range tree {
		merge := int32(n + k)
		parents[latest[sets.Root(e.A)]] = merge
		parents[latest[sets.Root(e.B)]] = merge
		sets.Join(e.A, e.B)
		latest[sets.Root(e.A)] = merge
	}
	return parents
}

// spacingAt is the cost of a node's second edge, or of the first after it that has a cost.
func spacingAt(g *graph.Graph, node int32) (cost float32) {
	for k, link := range g.Near(node) {
		cost = float32(link.Cost)
		if k > 0 && cost > 0 {
			break
		}
	}
	return cost
}
