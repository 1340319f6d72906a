package heldkarp

import (
	"github.com/hulltour/hulltour/internal/solve/graph"
)

// newBranches has a unit for each branch of a spanning tree: a node and all that hang from it.
//
// A row of points that sticks out needs penalties that fall all along it, to make its tip
// worth a second edge. Shifting each branch of the row a little does that at once. A branch
// may shift by about what its border resists: edges across it count like conductors in parallel.
func newBranches(n int, tree, edges []weighted) *hierarchy {
	h := &hierarchy{units: make([]unit, n+1), unitOf: make([]int32, n)}
	// Leaves are plucked until none is left. Others has the exclusive or of a node's neighbours,
	// which for a leaf is the node that it hangs from.
	degrees, others := make([]int32, n), make([]int32, n)
	for _, e := range tree {
		degrees[e.A]++
		degrees[e.B]++
		others[e.A] ^= e.B
		others[e.B] ^= e.A
	}
	var plucked []int32
	for first := range int32(n) {
		for node := first; degrees[node] == 1; node = others[node] {
			plucked = append(plucked, node)
			degrees[node] = 0
			degrees[others[node]]--
			others[others[node]] ^= node
			if others[node] > first {
				break
			}
		}
	}
	top := int32(len(plucked))
	h.units = h.units[:top+1]
	for node := range h.unitOf {
		h.unitOf[node] = top
	}
	for i, node := range plucked {
		h.unitOf[node] = int32(i)
	}
	for i, node := range plucked {
		h.units[i].parent = h.unitOf[others[node]]
	}
	borders := h.borders(edges)
	for i := range plucked {
		h.units[i].square = 1
		if borders[i] > 0 {
			h.units[i].width = float32(branchScale / borders[i])
		}
	}
	return h
}

// borders sums for each unit the reciprocal costs of the edges that leave it.
func (h *hierarchy) borders(edges []weighted) []float64 {
	// A unit's heaviest part continues its spine, so a way up changes spines only log n times.
	count := len(h.units)
	sizes, heaviest, spineTop := make([]int32, count), make([]int32, count), graph.Identity(count)
	for i, u := range h.units[:count-1] {
		sizes[i]++
		if sizes[u.parent] == 0 || sizes[i] > sizes[heaviest[u.parent]] {
			heaviest[u.parent] = int32(i)
		}
		sizes[u.parent] += sizes[i]
	}
	for i := count - 2; i >= 0; i-- {
		if parent := h.units[i].parent; heaviest[parent] == int32(i) {
			spineTop[i] = spineTop[parent]
		}
	}
	// An edge leaves the units from each of its ends up to the least that has both.
	borders := make([]float64, count)
	for _, e := range edges {
		a, b := h.unitOf[e.A], h.unitOf[e.B]
		conductance := 1 / float64(max(e.cost, leastResistance))
		borders[a] += conductance
		borders[b] += conductance
		for spineTop[a] != spineTop[b] {
			if spineTop[a] > spineTop[b] {
				a, b = b, a
			}
			a = h.units[spineTop[a]].parent
		}
		borders[max(a, b)] -= 2 * conductance
	}
	for i, u := range h.units[:count-1] {
		borders[u.parent] += borders[i]
	}
	return borders
}
