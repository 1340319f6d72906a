package convex

import (
	"math"
	"math/bits"
	"slices"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/effort"
)

// The recurrence is solved by halving the range of edges: first the lower half, then
// all hops (k, j, i) with k in it and i in the upper half, then the upper half.
//
// Two things make that quick. Distances between two stretches of a convex ring form a
// Monge matrix: as the point on one moves up, its best partner on the other moves down.
// So each of the two minima costs a logarithm for each edge, not a scan. And for the
// same reason, of the edges below a range only those between the best for its two ends
// can serve a hop within it, and of those only the ones near it. These candidates shrink
// as the range does.

const (
	// plainEdges is the range below which halving costs more than trying every pair.
	plainEdges = 8
	// watchedEdges is the range from which the budget is asked, about once a millisecond.
	watchedEdges = 2048
	// none marks the beginning of a fan.
	none = -1
)

// fans is the table of the recurrence for one ring.
type fans struct {
	norm geom.Metric
	// points repeats the first at the end, and lengths has those of the edges.
	points  []geom.Point
	lengths []float64
	// into and outOf are as in the package's comment, over the hops tried so far.
	into, outOf []float64
	// hops has the way into each edge, and via the k of each outOf.
	hops []hop
	via  []int32
	// edges counts from 0, so that a range of them is a list too.
	edges []int32
	// kept and lists have room at each depth of the recursion for the candidates of a range,
	// and for those of its upper half.
	kept, lists [][]int32
	budget      *effort.Budget
}

// hop is the j and the k by which a fan reached an edge. Either may be none.
type hop struct{ j, k int32 }

// solveFans fills the table. A fan's beginning costs its distance from home, or without
// one nothing. If interrupted, the table holds fans that are valid but not the best.
func solveFans(points []geom.Point, norm geom.Metric, home *geom.Point, budget *effort.Budget) *fans {
	f := newFans(points, norm, home)
	f.budget = budget
	f.solve(f.edges, nil, 0)
	return f
}

// newFans has the fans of a single edge.
func newFans(points []geom.Point, norm geom.Metric, home *geom.Point) *fans {
	n := len(points) - 1
	f := &fans{
		norm:    norm,
		points:  points,
		lengths: make([]float64, n),
		into:    make([]float64, n),
		outOf:   make([]float64, n),
		hops:    slices.Repeat([]hop{{none, none}}, n),
		via:     slices.Repeat([]int32{none}, n),
		edges:   make([]int32, n),
		kept:    make([][]int32, bits.Len(uint(n))+1),
		lists:   make([][]int32, bits.Len(uint(n))+1),
	}
	for edge := range int32(n) {
		f.edges[edge] = edge
		f.lengths[edge] = f.dist(edge, edge+1)
		f.outOf[edge] = -f.lengths[edge]
		if home != nil {
			f.into[edge] = norm.Dist(*home, points[edge])
			f.outOf[edge] += norm.Dist(*home, points[edge+1])
		}
	}
	return f
}

// dist measures between two points, with the common case inlined.
func (f *fans) dist(a, b int32) float64 {
	if f.norm.Kind == geom.Euclidean && f.norm.Speed.X == 0 {
		v := f.points[a].Minus(f.points[b])
		return math.Sqrt(v.Dot(v))
	}
	return f.norm.Dist(f.points[a], f.points[b])
}

// solve completes into for a range of edges, given all hops whose k lies below it, and
// gives their outOf every k within it. The candidates are the ascending edges below the
// range that a hop within it may use as j.
func (f *fans) solve(edges, candidates []int32, depth int) {
	if len(edges) >= watchedEdges && f.budget.Interrupted() {
		return
	}
	candidates = f.nearby(f.narrowed(candidates, edges), edges, depth)
	if len(edges) <= plainEdges {
		f.solvePlainly(edges, candidates)
		return
	}
	lower, upper := edges[:len(edges)/2], edges[len(edges)/2:]
	f.solve(lower, candidates, depth+1)
	f.lowerOutOf(candidates, lower)
	f.lists[depth] = append(append(f.lists[depth][:0], candidates...), lower...)
	f.lowerInto(upper, f.lists[depth])
	f.solve(upper, f.lists[depth], depth+1)
	f.lowerOutOf(lower, upper)
}

// solvePlainly is solve by trying every pair.
func (f *fans) solvePlainly(edges, candidates []int32) {
	for at := range edges {
		edge := edges[at : at+1]
		f.lowerInto(edge, candidates)
		f.lowerInto(edge, edges[:at])
		f.lowerOutOf(candidates, edge)
		f.lowerOutOf(edges[:at], edge)
	}
}

// narrowed returns the candidates between the best for a range's last and first points.
func (f *fans) narrowed(candidates, edges []int32) []int32 {
	if len(candidates) == 0 {
		return nil
	}
	candidates = candidates[:f.leastDetour(candidates, edges[0])+1]
	return candidates[f.leastDetour(candidates, edges[len(edges)-1]):]
}

// nearby drops the candidates that another beats in every hop within a range. No point of
// the range is further from its first than the range is long, so a hop by an edge costs
// within twice that of the first point's detour from it. On a thin ring, the best edges for
// a range's two ends lie on opposite sides, and half the ring would stay between them.
func (f *fans) nearby(candidates, edges []int32, depth int) []int32 {
	if len(candidates) <= len(edges) {
		return candidates
	}
	first := edges[0]
	limit := f.detour(candidates[f.leastDetour(candidates, first)], first)
	for _, edge := range edges {
		limit += 4 * f.lengths[edge]
	}
	kept := f.kept[depth][:0]
	for _, j := range candidates {
		if f.detour(j, first) <= limit {
			kept = append(kept, j)
		}
	}
	f.kept[depth] = kept
	return kept
}

func (f *fans) detour(edge, point int32) float64 {
	return f.dist(edge, point) + f.dist(edge+1, point) - f.lengths[edge]
}

// leastDetour returns the place of the candidate that a point is the least detour from.
func (f *fans) leastDetour(candidates []int32, point int32) int {
	best, least := 0, math.Inf(1)
	for at, j := range candidates {
		detour := f.detour(j, point)
		if detour < least {
			best, least = at, detour
		}
	}
	return best
}

// lowerInto tries each of js for each of is. Both ascend, and all js lie below all is.
func (f *fans) lowerInto(is, js []int32) {
	for len(is) > 0 && len(js) > 0 {
		middle := len(is) / 2
		i := is[middle]
		best, least := 0, math.Inf(1)
		for at, j := range js {
			cost := f.outOf[j] + f.dist(j, i)
			if cost < least {
				best, least = at, cost
			}
		}
		if least < f.into[i] {
			f.into[i] = least
			f.hops[i] = hop{j: js[best], k: f.via[js[best]]}
		}
		f.lowerInto(is[:middle], js[best:])
		is, js = is[middle+1:], js[:best+1]
	}
}

// lowerOutOf tries each of ks, whose into must be complete, for each of js. Both ascend,
// and all js lie below all ks.
func (f *fans) lowerOutOf(js, ks []int32) {
	for len(js) > 0 && len(ks) > 0 {
		middle := len(js) / 2
		j := js[middle]
		best, least := 0, math.Inf(1)
		for at, k := range ks {
			cost := f.into[k] - f.lengths[k] + f.dist(k+1, j+1)
			if cost < least {
				best, least = at, cost
			}
		}
		least -= f.lengths[j]
		if least < f.outOf[j] {
			f.outOf[j] = least
			f.via[j] = ks[best]
		}
		f.lowerOutOf(js[:middle], ks[best:])
		js, ks = js[middle+1:], ks[:best+1]
	}
}

// trace gives link each diagonal of the best fan into an edge, and returns the tip at
// which that fan begins.
func (f *fans) trace(edge int32, link func(a, b tip)) (beginning tip) {
	// turns has each i with its j, from the outside in.
	type turn struct{ i, j int32 }
	var turns []turn
	for edge != none && f.hops[edge].j != none {
		next := turn{i: edge, j: f.hops[edge].j}
		// A tie can leave two turns that are not nested. The outer j is then left out.
		for len(turns) > 0 && next.j <= turns[len(turns)-1].j {
			next.i = turns[len(turns)-1].i
			turns = turns[:len(turns)-1]
		}
		turns = append(turns, next)
		edge = f.hops[edge].k
	}
	for at, t := range turns {
		link(lowTip(t.j), lowTip(t.i))
		if at > 0 {
			link(highTip(t.i), highTip(turns[at-1].j))
		}
	}
	if len(turns) == 0 {
		return lowTip(edge)
	}
	innermost := highTip(turns[len(turns)-1].j)
	if edge == none {
		return innermost
	}
	link(highTip(edge), innermost)
	return lowTip(edge)
}
