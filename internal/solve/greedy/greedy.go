// Package greedy builds first tours: from the cheapest edges up (Bentley, ORSA Journal on
// Computing 4, 1992), or where even that takes too long along a curve (curve.go).
package greedy

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
)

const (
	// tried is how many of a node's neighbours a round tries. Further ones are better left
	// to a later round, with fewer nodes.
	tried = 5
	// nodeTime is what a round takes for each node, for a counted budget.
	nodeTime = 300 * time.Nanosecond
)

// Noise makes one tour unlike another.
type Noise struct {
	// Each cost is multiplied by a random factor from 1 to 1+Cost.
	Cost float64
	// A guide's edges go by their doubts, to each of which up to Doubt is added.
	Doubt float64
}

// Tour takes the cheapest edges, or a guide's surest, that leave a set of paths, and then
// joins the paths' ends in the same way. It returns nil if interrupted.
func Tour(g *graph.Graph, noise Noise, rng *rand.Rand, budget *effort.Budget) []int32 {
	p := newPaths(g)
	sub, nodes := g.Guided(), graph.Identity(g.Len())
	for {
		p.join(sub, nodes, noise, rng)
		budget.Spend(nodeTime * time.Duration(len(nodes)))
		nodes = slices.DeleteFunc(nodes, func(node int32) bool { return node == g.Free || p.isInner(node) })
		if p.count == 1 {
			return p.order(nodes[0])
		}
		sub = g.Among(nodes)
		if !sub.FindNeighbours(budget) {
			return nil
		}
	}
}

// paths are the pieces of a tour. The free node stays out until the end.
type paths struct {
	g     *graph.Graph
	links [][2]int32
	// otherEnd is kept for the nodes that end a path.
	otherEnd []int32
	count    int
}

func newPaths(g *graph.Graph) *paths {
	p := &paths{g: g, links: make([][2]int32, g.Len()), otherEnd: graph.Identity(g.Len()), count: g.Len()}
	for node, mate := range g.Mate {
		p.links[node] = [2]int32{mate, graph.None}
		if mate != graph.None {
			p.otherEnd[node] = mate
		}
		if mate > int32(node) {
			p.count--
		}
	}
	if g.Free != graph.None && g.Mate[g.Free] == graph.None {
		p.count--
	}
	return p
}

func (p *paths) isInner(node int32) bool { return p.links[node][1] != graph.None }

// join adds what it can of the edges of sub, whose nodes are these of the whole.
func (p *paths) join(sub *graph.Graph, nodes []int32, noise Noise, rng *rand.Rand) {
	edges, keys := make([]graph.Edge, 0, tried*len(nodes)), make([]uint64, 0, tried*len(nodes))
	for a := range int32(len(nodes)) {
		near := sub.Near(a)
		for _, link := range near[:min(tried, len(near))] {
			if a == sub.Free || link.To == sub.Free {
				continue
			}
			var rank float32
			if sub == p.g.Guide {
				rank = link.Doubt + float32(noise.Doubt*rng.Float64())
			} else {
				rank = float32(float64(link.Cost) * (1 + float64(noise.Cost*rng.Float64())))
			}
			// Floats that are not negative sort as their bits do.
			keys = append(keys, uint64(math.Float32bits(rank))<<32|uint64(len(edges)))
			edges = append(edges, graph.Edge{A: nodes[a], B: nodes[link.To]})
		}
	}
	geom.SortByHighHalf(keys, make([]uint64, len(keys)))
	for _, key := range keys {
		p.add(edges[uint32(key)])
	}
}

// add takes an edge if it joins the ends of two paths.
func (p *paths) add(e graph.Edge) {
	if p.isInner(e.A) || p.isInner(e.B) || p.otherEnd[e.A] == e.B {
		return
	}
	p.links[e.A] = [2]int32{e.B, p.links[e.A][0]}
	p.links[e.B] = [2]int32{e.A, p.links[e.B][0]}
	a, b := p.otherEnd[e.A], p.otherEnd[e.B]
	p.otherEnd[a], p.otherEnd[b] = b, a
	p.count--
}

// order walks the one path that is left, from one of its ends.
func (p *paths) order(end int32) []int32 {
	order := make([]int32, 0, len(p.links))
	for previous, at := int32(graph.None), end; at != graph.None; {
		order = append(order, at)
		// The exclusive or of both links and one of them is the other.
		previous, at = at, p.links[at][0]^p.links[at][1]^previous
	}
	if len(order) < len(p.links) {
		order = append(order, p.g.Free)
	}
	return order
}
