package eax

import (
	"slices"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// Tour is a closed tour, both as an array and as each node's two neighbours.
type Tour struct {
	Order, Position []int32
	Length          int64
	links           [][2]int32
}

// NewTour copies a tour of the given cost.
func NewTour(order []int32, length int64) *Tour {
	n := len(order)
	t := &Tour{Order: slices.Clone(order), Position: make([]int32, n), Length: length, links: make([][2]int32, n)}
	previous := order[n-1]
	for i, node := range order {
		t.Position[node], t.links[node][0], t.links[previous][1] = int32(i), previous, node
		previous = node
	}
	return t
}

func (t *Tour) has(e graph.Edge) bool { return t.links[e.A][0] == e.B || t.links[e.A][1] == e.B }

// relink changes one of a node's neighbours.
func (t *Tour) relink(node, from, to int32) {
	if t.links[node][0] == from {
		t.links[node][0] = to
	} else {
		t.links[node][1] = to
	}
}

// exchange changes the links alone.
func (t *Tour) exchange(out, in []graph.Edge) {
	for _, e := range out {
		t.relink(e.A, e.B, graph.None)
		t.relink(e.B, e.A, graph.None)
	}
	for _, e := range in {
		t.relink(e.A, graph.None, e.B)
		t.relink(e.B, graph.None, e.A)
	}
}

// Change takes some edges out of a tour and puts others in, leaving two at each node.
type Change struct {
	Out, In []graph.Edge
	Gain    int64
}

func (c *Change) reset() { c.Out, c.In, c.Gain = c.Out[:0], c.In[:0], 0 }

// record adds an edge to one list, unless that undoes its entry in the other.
func record(e graph.Edge, list, opposite *[]graph.Edge) {
	for i, other := range *opposite {
		if other == e || other == (graph.Edge{A: e.B, B: e.A}) {
			last := len(*opposite) - 1
			(*opposite)[i] = (*opposite)[last]
			*opposite = (*opposite)[:last]
			return
		}
	}
	*list = append(*list, e)
}

// fits reports whether the change can be made to t.
func (c *Change) fits(t *Tour) bool {
	return !slices.ContainsFunc(c.In, t.has) && !slices.ContainsFunc(c.Out, func(e graph.Edge) bool { return !t.has(e) })
}

// Difference returns the change that makes t into other.
func (t *Tour) Difference(other *Tour) Change {
	c := Change{Gain: t.Length - other.Length}
	for node := range int32(len(t.links)) {
		for side := range 2 {
			if e := (graph.Edge{A: node, B: t.links[node][side]}); e.A < e.B && !other.has(e) {
				c.Out = append(c.Out, e)
			}
			if e := (graph.Edge{A: node, B: other.links[node][side]}); e.A < e.B && !t.has(e) {
				c.In = append(c.In, e)
			}
		}
	}
	return c
}

// Links returns each node's two neighbours.
func (t *Tour) Links() [][2]int32 { return t.links }
