// Package convex finds the shortest path through points in convex position, under any
// norm, with each end free or joined to a home that may lie anywhere.
//
// García, Jodrá and Tejel (Algorithmica, doi 10.1007/s00453-011-9603-5) solve the case
// of free ends in O(n log n) time. What follows is derived here, not from their text,
// and takes O(n log² n) on round and thin shapes alike, though that is not proven for all.
//
// # Zigzags
//
// Between any two ends, some shortest path does not cross itself. So it has always
// visited one stretch of the ring, and extends that along the ring or by a diagonal to
// the stretch's other end. Each diagonal costs the ring an edge. The missing edges and
// the diagonals form a zigzag from one end of the path to the other,
//
//	edge, diagonal, edge, ..., diagonal, edge
//
// whose edges lie on the two sides of the path in turn. The path is as long as the ring,
// less those edges, plus the diagonals and what its ends cost.
//
// # Fans
//
// Cut the ring at point 0, so that edge i joins the points i and i+1. Read as intervals,
// the diagonals of a zigzag form two nests side by side, either of which may be empty.
// Each grows outward from an end of the path, and they meet at one edge. Call such a
// half a fan. With the best fan into each edge from below and from above, the answer is
// the best of n sums. The fans from above are those of the mirrored ring.
//
// A fan from below reaches edge i by a diagonal from the low end of an edge j. It began
// at j, or came to j's high end from the high end of an edge k, with j < k < i:
//
//	into(i) = min(end(i),   min over j of  outOf(j) + c(j, i))
//	outOf(j) = min(end(j+1), min over k of  into(k) - c(k, k+1) + c(k+1, j+1)) - c(j, j+1)
//
// This does not ask that j lie below the edge j' by which k was reached. It need not: if
// j' ≤ j < k < i, the quadrangle inequality gives c(j', k) + c(j, i) ≥ c(j', i) + c(j, k)
// and c(j, k) + c(j+1, k+1) ≥ c(j, j+1) + c(k, k+1). So leaving out k and j costs no more.
//
// Points on the hull's edges, and points all on one line, are limits of rings that are
// strictly convex. Both the optimum and the recurrence are continuous in the points.
//
// fans.go solves the recurrence, and this file joins two fans and walks the path.
package convex

import (
	"math"
	"slices"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/effort"
)

// Path says what kind of route is wanted. One that is closed must have a home.
type Path struct {
	Closed bool
	Home   *geom.Point
}

// Solve returns the best order of a ring of two or more points, from the home if there
// is one, and its length. The ring must run round a convex region, and the metric must
// be a norm. If interrupted it returns the best order that it had, and a length of 0.
func Solve(ring []geom.Point, norm geom.Metric, path Path, budget *effort.Budget) (order []int32, length float64) {
	forward := append(slices.Clip(ring), ring[0])
	mirrored := slices.Clone(forward)
	slices.Reverse(mirrored)
	var back *geom.Point
	if path.Closed {
		back = path.Home
	}
	// The path begins in the fan from below. With unlike ends, it may do so in the other.
	best := join(solveFans(forward, norm, path.Home, budget), solveFans(mirrored, norm, back, budget))
	order = best.order()
	if path.Home != back {
		other := join(solveFans(mirrored, norm, path.Home, budget), solveFans(forward, norm, back, budget))
		if other.cost < best.cost {
			best = other
			order = mirroredOrder(other.order())
		}
	}
	if budget.Interrupted() {
		return order, 0
	}
	length = best.cost
	for _, edge := range best.below.lengths {
		length += edge
	}
	return order, length
}

// zigzag is two fans that meet at an edge, as the ring of below numbers it.
type zigzag struct {
	below, above *fans
	edge         int32
	// cost is what it adds to the length of the ring.
	cost float64
}

// join finds the best edge for the fans of a ring and of its mirror image to meet at.
func join(below, above *fans) zigzag {
	best := zigzag{below: below, above: above, cost: math.Inf(1)}
	last := len(below.lengths) - 1
	for edge, length := range below.lengths {
		cost := below.into[edge] + above.into[last-edge] - length
		if cost < best.cost {
			best.edge, best.cost = int32(edge), cost
		}
	}
	return best
}

// A tip is an end of one of the ring's edges: 2e is the low end of edge e, and 2e+1 its
// high end. Each point has two, and the mirror image counts them backward.
type tip = int32

func lowTip(edge int32) tip  { return 2 * edge }
func highTip(edge int32) tip { return 2*edge + 1 }

// order walks the path from the end at which the fan from below begins.
func (z zigzag) order() []int32 {
	n := int32(len(z.below.lengths))
	tips := 2 * n
	// leadsTo has the tip that a move from each tip arrives at.
	leadsTo := make([]tip, tips)
	for edge := range n {
		leadsTo[lowTip(edge)] = highTip(edge)
		leadsTo[highTip(edge)] = lowTip(edge)
	}
	link := func(a, b tip) { leadsTo[a], leadsTo[b] = b, a }
	at := z.below.trace(z.edge, link)
	z.above.trace(n-1-z.edge, func(a, b tip) { link(tips-1-a, tips-1-b) })

	order := make([]int32, n)
	for i := range order {
		order[i] = (at + 1) / 2 % n
		// The point's other tip belongs to the next edge or to the one before.
		if at == highTip(at/2) {
			at = leadsTo[(at+1)%tips]
		} else {
			at = leadsTo[(at-1+tips)%tips]
		}
	}
	return order
}

// mirroredOrder renumbers, in place, an order of the mirror image's points.
func mirroredOrder(order []int32) []int32 {
	n := int32(len(order))
	for i, point := range order {
		order[i] = (n - point) % n
	}
	return order
}
