package hullline

import (
	"cmp"
	"slices"
	"sort"

	"github.com/hulltour/hulltour/internal/geom"
)

// Shape is a point set of the class, after small moves.
type Shape struct {
	// ring is the hull's boundary, anticlockwise, and line the rest, in order.
	// Both are moved, and measured from origin to keep their precision.
	ring, line           []geom.Point
	ringIndex, lineIndex []int32
	origin               geom.Point
	moved                geom.Moves
}

// Hull returns the indexes of the points on the hull, anticlockwise.
func (s *Shape) Hull() []int32 { return s.ringIndex }

// Line returns the indexes of the other points, from one end to the other.
func (s *Shape) Line() []int32 { return s.lineIndex }

// Recognise finds the hull and the line, moving no point further than the
// first of the tolerances that will do. It takes two or more distinct points in
// the order of geom.Sorted, and returns nil if they are not of the class.
func Recognise(sorted []geom.Point, tolerances ...float64) *Shape {
	hull := newPolygon(sorted)
	for _, tolerance := range tolerances {
		if shape := hull.recognise(tolerance); shape != nil {
			return shape
		}
	}
	return nil
}

// polygon is a convex hull. Edge e leads from corner e to corner e+1.
type polygon struct {
	points []geom.Point
	// corners repeats the first at the end.
	corners []int32
	// The corners at the extremes; the leftmost is the first.
	bottom, right, top int
}

func newPolygon(sorted []geom.Point) polygon {
	h := polygon{points: sorted, corners: append(geom.Hull(sorted), 0)}
	for i, corner := range h.corners {
		if corner > h.corners[h.right] {
			h.right = i
		}
		if sorted[corner].Y < h.corner(h.bottom).Y {
			h.bottom = i
		}
		if sorted[corner].Y >= h.corner(h.top).Y {
			h.top = i
		}
	}
	return h
}

func (h *polygon) corner(i int) geom.Point { return h.points[h.corners[i]] }

const inside = -1

func (h *polygon) recognise(tolerance float64) *Shape {
	edges := len(h.corners) - 1
	edgeOf := make([]int32, len(h.points))
	starts := make([]int32, edges+2)
	lower, upper, inner := 0, edges-1, 0
	for i, p := range h.points {
		switch int32(i) {
		case 0:
		case h.corners[lower+1]:
			lower++
			edgeOf[i] = int32(lower)
		case h.corners[upper]:
			edgeOf[i] = int32(upper)
			upper--
		default:
			edgeOf[i] = int32(h.edgeNear(p, lower, upper, tolerance))
		}
		if edgeOf[i] == inside {
			inner++
		} else {
			starts[edgeOf[i]+2]++
		}
	}
	index := make([]int32, len(h.points))
	shape := &Shape{origin: h.points[0], lineIndex: index[:0:inner], ringIndex: index[inner:]}
	for e := range edges {
		starts[e+2] += starts[e+1]
	}
	for i, edge := range edgeOf {
		if edge == inside {
			shape.lineIndex = append(shape.lineIndex, int32(i))
		} else {
			shape.ringIndex[starts[edge+1]] = int32(i)
			starts[edge+1]++
		}
	}
	if inner > 0 {
		from, to := h.ends(shape.lineIndex)
		for _, i := range shape.lineIndex {
			if !near(h.points[i], from, to, tolerance) {
				return nil
			}
		}
		shape.line = h.straighten(shape, make([]geom.Point, 0, inner), shape.lineIndex, from, to)
	}
	shape.ring = make([]geom.Point, 0, len(shape.ringIndex))
	for e := range edges {
		members := shape.ringIndex[starts[e]:starts[e+1]]
		if e >= h.right {
			slices.Reverse(members)
		}
		shape.ring = h.straighten(shape, shape.ring, members, h.corner(e), h.corner(e+1))
	}
	return shape
}

// edgeNear returns an edge within the tolerance of p, given those below and
// above it, or else inside.
func (h *polygon) edgeNear(p geom.Point, lower, upper int, tolerance float64) int {
	a, b, c, d := h.corner(lower), h.corner(lower+1), h.corner(upper), h.corner(upper+1)
	switch {
	case near(p, a, b, tolerance):
		return lower
	case near(p, c, d, tolerance):
		return upper
	case p.X-a.X > tolerance && b.X-p.X > tolerance && c.X-p.X > tolerance && p.X-d.X > tolerance:
		return inside
	}
	// An edge that is all but upright can be near p without being above or below it.
	edges := len(h.corners) - 1
	rising := h.bottom + sort.Search(h.top-h.bottom, func(i int) bool { return h.corner(h.bottom+i+1).Y >= p.Y })
	falling := h.top + sort.Search(edges+h.bottom-h.top, func(i int) bool { return h.corner((h.top+i+1)%edges).Y <= p.Y })
	for _, e := range [2]int{rising % edges, falling % edges} {
		if near(p, h.corner(e), h.corner(e+1), tolerance) {
			return e
		}
	}
	return inside
}

// near reports whether p is within the tolerance of the segment from a to b.
func near(p, a, b geom.Point, tolerance float64) bool {
	along, offset := b.Minus(a), p.Minus(a)
	square := along.Dot(along)
	if cross := along.Cross(offset); cross*cross > tolerance*tolerance*square {
		return false
	}
	switch reach := along.Dot(offset); {
	case reach > square:
		offset = p.Minus(b)
	case reach > 0:
		return true
	}
	return offset.Dot(offset) <= tolerance*tolerance
}

// ends returns the outermost of some points, along the axis they spread most on.
func (h *polygon) ends(members []int32) (from, to geom.Point) {
	from, to = h.points[members[0]], h.points[members[len(members)-1]]
	low, high := from, from
	for _, i := range members {
		if p := h.points[i]; p.Y < low.Y {
			low = p
		} else if p.Y > high.Y {
			high = p
		}
	}
	if high.Y-low.Y > to.X-from.X {
		return low, high
	}
	return from, to
}

// straighten sorts members along the segment, moves them onto it and appends
// them to out.
func (h *polygon) straighten(shape *Shape, out []geom.Point, members []int32, from, to geom.Point) []geom.Point {
	along := to.Minus(from)
	byReach := func(a, b int32) int { return cmp.Compare(along.Dot(h.points[a].Minus(h.points[b])), 0) }
	if !slices.IsSortedFunc(members, byReach) {
		slices.SortFunc(members, byReach)
	}
	start, square := from.Minus(h.points[0]), along.Dot(along)
	for _, i := range members {
		p, offset := h.points[i].Minus(h.points[0]), h.points[i].Minus(from)
		if reach := along.Dot(offset); along.Cross(offset) != 0 || reach < 0 || reach > square {
			p = shape.moved.Add(p, start.Plus(min(1, max(0, reach/square)), along))
		}
		out = append(out, p)
	}
	return out
}
