// Package graph is the closed, symmetric problem with integer costs that the
// general solver and the bounds work on. Integers make ties exact, so a search
// cannot circle on rounding errors and a bound needs no margin for them.
package graph

import (
	"time"

	"github.com/hulltour/hulltour/internal/geom"
)

// None stands for no node.
const None = -1

// Graph is a complete graph on points.
type Graph struct {
	// Watcher, if set, sees tours from one goroutine, and may not keep or change them.
	Watcher func(order []int32)

	Points []geom.Point
	// Mate is the node that each is tied to by an edge that every tour must
	// have and that costs nothing, or None.
	Mate []int32
	// Free is a node at no distance from any other, which turns a closed tour
	// into an open path, or None.
	Free int32
	// Exits, if not nil, marks the nodes by which a stop is left. An edge
	// between two exits or two entries costs more than any tour without one.
	Exits []bool
	Ruler
	// Floor is a cost that no tour is below. FindNeighbours sets it.
	Floor int64
	// Guide, if set, ranks all tours as this graph does and is easier to search (guide.go).
	Guide *Graph

	// penalties are added to the edges at each node of a guide, and nil otherwise.
	penalties []int64
	wanted    neighbourhood
	near      []Link
	degree    []uint8
}

// Edge joins two nodes.
type Edge struct{ A, B int32 }

// Hash is the same either way round.
func (e Edge) Hash() uint64 { return Scramble(uint64(min(e.A, e.B))<<32 | uint64(max(e.A, e.B))) }

// Scramble mixes the bits of a number, so that sums of them seldom agree by chance.
func Scramble(x uint64) uint64 {
	const odd = 0x9e3779b97f4a7c15
	x = (x ^ x>>31) * odd
	x = (x ^ x>>29) * odd
	return x ^ x>>32
}

// Link is an edge as seen from one end.
type Link struct {
	Cost int64
	To   int32
	// Doubt is in a guide how much more a relaxation costs with the edge, as a share of its cost.
	Doubt float32
}

// New returns a graph on points, which it rescales in place. Mate, Free and
// Exits are the caller's to set.
func New(points []geom.Point, cost geom.Cost) *Graph {
	g := &Graph{Points: points, Mate: make([]int32, len(points)), Free: None, Ruler: newRuler(points, cost)}
	for i := range g.Mate {
		g.Mate[i] = None
	}
	return g
}

// Show gives the Watcher, if any, a tour that a search has reached.
func (g *Graph) Show(order []int32) {
	if g.Watcher != nil {
		g.Watcher(order)
	}
}

// Tie makes two nodes mates.
func (g *Graph) Tie(a, b int32) { g.Mate[a], g.Mate[b] = b, a }

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.Points) }

// Length sums the edges of a closed tour.
func (g *Graph) Length(order []int32) int64 {
	length, from := int64(0), order[len(order)-1]
	for _, to := range order {
		if g.Mate[from] != to {
			length += g.Cost(from, to)
		}
		from = to
	}
	return length
}

// Among returns the graph on some of g's nodes, without their ties.
func (g *Graph) Among(nodes []int32) *Graph {
	sub := &Graph{Points: make([]geom.Point, len(nodes)), Mate: make([]int32, len(nodes)), Free: None, Ruler: g.Ruler}
	if g.Exits != nil {
		sub.Exits = make([]bool, len(nodes))
	}
	for i, node := range nodes {
		sub.Points[i], sub.Mate[i] = g.Points[node], None
		if node == g.Free {
			sub.Free = int32(i)
		}
		if g.Exits != nil {
			sub.Exits[i] = g.Exits[node]
		}
	}
	return sub
}

// Identity returns the nodes 0 to n-1.
func Identity(n int) []int32 {
	nodes := make([]int32, n)
	for i := range nodes {
		nodes[i] = int32(i)
	}
	return nodes
}

// MoveTime is what moving so many nodes in a tour's array takes, for a counted budget.
func MoveTime(nodes int) time.Duration { return time.Duration(nodes) * 3 * time.Nanosecond / 2 }
