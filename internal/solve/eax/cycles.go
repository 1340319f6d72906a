package eax

import (
	"math/rand/v2"
	"time"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// tracer splits the edges that only one of two tours has into cycles that take
// an edge of each in turn. Swapping the edges of such a cycle leaves two at
// every node.
type tracer struct {
	nodes []traced
	// pair counts the pairs of tours, so that nodes needs no clearing.
	pair uint32
	a, b *Tour
	// walk is a path of unused edges: from an even place one of a, and from an odd place one of b.
	walk []int32
	// starts, once listed, has every node that may have an unused edge.
	starts []int32
	listed bool
}

// traced is a node's state for one pair of tours.
type traced struct {
	pair uint32
	// unused has the node's edges that are in no cycle yet, for each tour.
	unused [2][2]int32
	// onWalk is one more than the even and the odd place of the node on the walk.
	onWalk [2]int32
}

func (t *tracer) begin(a, b *Tour) {
	t.a, t.b, t.walk, t.listed = a, b, t.walk[:0], false
	t.pair++
}

// visit returns a node's state, which it sets up on the first call for a pair.
func (t *tracer) visit(node int32) *traced {
	state := &t.nodes[node]
	if state.pair != t.pair {
		a, b := t.a.links[node], t.b.links[node]
		*state = traced{pair: t.pair, unused: [2][2]int32{without(a, b), without(b, a)}}
	}
	return state
}

// without returns the links that others lacks, first, and None for the rest.
func without(links, others [2]int32) [2]int32 {
	if links[1] == others[0] || links[1] == others[1] {
		links[1] = graph.None
	}
	if links[0] == others[0] || links[0] == others[1] {
		return [2]int32{links[1], graph.None}
	}
	return links
}

func (t *tracer) hasUnused(node int32) bool { return t.visit(node).unused[0][0] != graph.None }

// use takes the edge to a node out of a pair that has it. The exclusive or of all three leaves the other.
func use(unused *[2]int32, to int32) {
	*unused = [2]int32{unused[0] ^ unused[1] ^ to, graph.None}
}

// start returns a random node with an unused edge, or None.
func (t *tracer) start(rng *rand.Rand, work *time.Duration) int32 {
	if !t.listed {
		// While the tours differ much, guessing is quicker than listing.
		for range len(t.nodes) / nodesPerGuess {
			*work += guessTime
			node := int32(rng.IntN(len(t.nodes)))
			if t.hasUnused(node) {
				return node
			}
		}
		t.starts, t.listed = t.starts[:0], true
		others := t.b.links[:len(t.a.links)]
		for node, a := range t.a.links {
			// Two pairs are the same, in either order, if their least and their sum are.
			b := others[node]
			if min(a[0], a[1]) != min(b[0], b[1]) || a[0]+a[1] != b[0]+b[1] {
				t.starts = append(t.starts, int32(node))
			}
		}
		*work += scanTime*time.Duration(len(t.nodes)) + listTime*time.Duration(len(t.starts))
	}
	for len(t.starts) > 0 {
		i := rng.IntN(len(t.starts))
		if t.hasUnused(t.starts[i]) {
			return t.starts[i]
		}
		t.starts[i] = t.starts[len(t.starts)-1]
		t.starts = t.starts[:len(t.starts)-1]
	}
	return graph.None
}

// next walks on at random until the walk meets itself, and returns that cycle
// as a change to the first tour. It reports false when no edge is left.
func (t *tracer) next(c *Change, rng *rand.Rand, work *time.Duration) bool {
	if len(t.walk) == 1 {
		t.nodes[t.walk[0]].onWalk[0] = 0
		t.walk = t.walk[:0]
	}
	if len(t.walk) == 0 {
		node := t.start(rng, work)
		if node == graph.None {
			return false
		}
		t.walk = append(t.walk, node)
		t.nodes[node].onWalk[0] = 1
	}
	for {
		*work += traceTime
		tour, from := (len(t.walk)-1)%2, t.walk[len(t.walk)-1]
		unused := &t.nodes[from].unused[tour]
		to := unused[0]
		if unused[1] != graph.None && rng.Uint32()&1 == 0 {
			to = unused[1]
		}
		use(unused, to)
		state := t.visit(to)
		use(&state.unused[tour], from)
		t.walk = append(t.walk, to)
		// A cycle must have an even number of edges, so only a place of the same parity closes one.
		earlier := state.onWalk[1-tour]
		if earlier > 0 {
			t.close(c, int(earlier))
			return true
		}
		state.onWalk[1-tour] = int32(len(t.walk))
	}
}

// close takes the cycle off the walk, leaving its first kept nodes.
func (t *tracer) close(c *Change, kept int) {
	c.reset()
	for i := kept; i < len(t.walk); i++ {
		e := graph.Edge{A: t.walk[i-1], B: t.walk[i]}
		if i%2 == 1 {
			c.Out = append(c.Out, e)
		} else {
			c.In = append(c.In, e)
		}
		if i < len(t.walk)-1 {
			t.nodes[t.walk[i]].onWalk[i%2] = 0
		}
	}
	t.walk = t.walk[:kept]
}
