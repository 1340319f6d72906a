// Package hullline solves the convex-hull-and-line TSP: every point lies on the
// boundary of the convex hull or on one line inside it (Deineko, van Dal and
// Rote, Information Processing Letters 51, 1994). It holds for any norm.
//
// An optimal tour keeps the hull's order and inserts runs of consecutive line
// points into its edges. The line splits the hull into two chains and two
// crossed edges, which can take only the first or the last run. With s_j the
// distance along the line to point g_j, the cheapest insertion f_j of the
// points up to g_j obeys, for the edges (u_k, u_k+1) of each chain,
//
//	h_k = min over i of  f_(i-1) - s_i + c(u_k, g_i)
//	f_j = min over k of  h_k - c(u_k, u_k+1) + c(u_k+1, g_j) + s_j
//
// Taken as written that costs O(mn). But c(u_k, g_i) is a Monge matrix, so a run
// i..j uses an edge between K_i and K_j, the best edges for g_i and g_j alone.
// One sweep that keeps the edges level with K therefore finds each h_k complete
// before it is needed. In both minima a later candidate, once ahead, stays
// ahead, so each is a queue of candidates and the places where they take over,
// found by a galloping search. That is O(n log n) time at worst, and O(n) space.
//
// recognise.go finds the hull and the line, chain.go splits the hull and finds
// K, envelope.go is the queue, and runs.go the sweep.
package hullline

import (
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/convex"
	"github.com/hulltour/hulltour/internal/solve/effort"
)

// Solve returns the best closed tour of the moved points, as indexes of the
// points given to Recognise, and a lower bound for the points as they were.
// The metric must be a norm.
func (s *Shape) Solve(norm geom.Metric) (order []int32, bound float64) {
	return s.solveBy(norm, (*insertion).sweep)
}

func (s *Shape) solveBy(norm geom.Metric, recurrence func(*insertion)) (order []int32, bound float64) {
	ring, line := scaled(s.ring, norm), scaled(s.line, norm)
	unit := norm
	unit.Speed = geom.Point{}
	length := 0.0
	for i, p := range ring {
		length += unit.Dist(p, ring[(i+1)%len(ring)])
	}
	var runs []run
	if len(line) > 0 {
		in := newInsertion(ring, line, s.split(), unit)
		recurrence(in)
		var detour float64
		runs, detour = in.runs()
		length += detour
	}
	return s.tour(runs), length - s.moved.Slack(norm)
}

// SolvePath is Solve for a path, in a shape that has no line.
func (s *Shape) SolvePath(norm geom.Metric, path convex.Path, budget *effort.Budget) (order []int32, bound float64) {
	if path.Home != nil {
		path.Home = new(path.Home.Minus(s.origin))
	}
	order, length := convex.Solve(s.ring, norm, path, budget)
	for i, place := range order {
		order[i] = s.ringIndex[place]
	}
	return order, length - s.moved.Slack(norm)
}

func scaled(points []geom.Point, norm geom.Metric) []geom.Point {
	if norm.Speed == (geom.Point{}) {
		return points
	}
	out := make([]geom.Point, len(points))
	for i, p := range points {
		out[i] = norm.Scaled(p)
	}
	return out
}

// tour walks round the ring and inserts the runs, which come last to first.
func (s *Shape) tour(runs []run) []int32 {
	// Ties can put several runs into one edge. They are visited in the line's
	// order, which costs no more.
	next := make([]int32, len(s.ring)+1)
	for _, r := range runs {
		next[r.edge+1] += r.last - r.first + 1
	}
	order := make([]int32, len(s.ring)+len(s.line))
	for i, point := range s.ringIndex {
		order[next[i]] = point
		next[i]++
		next[i+1] += next[i]
	}
	for _, r := range runs {
		if r.backward {
			for i := r.last; i >= r.first; i-- {
				order[next[r.edge]] = s.lineIndex[i]
				next[r.edge]++
			}
		}
	}
	for k := len(runs) - 1; k >= 0; k-- {
		if r := runs[k]; !r.backward {
			next[r.edge] += int32(copy(order[next[r.edge]:], s.lineIndex[r.first:r.last+1]))
		}
	}
	return order
}
