package eax

import (
	"math"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// Editor makes changes to tours of one graph.
type Editor struct {
	g *graph.Graph
	pieces
	// inLoop marks the nodes of the loop being joined.
	inLoop  []bool
	members []int32
	work    time.Duration
}

// NewEditor returns an editor for a graph whose neighbours have been found.
func NewEditor(g *graph.Graph) *Editor {
	return &Editor{g: g, pieces: pieces{loose: make([][2]int32, g.Len())}, inLoop: make([]bool, g.Len())}
}

// Apply makes a change if it fits t and, once its loops are joined, gains at
// least that much. It adds the joins to the change.
func (e *Editor) Apply(t *Tour, c *Change, least int64) bool {
	if len(c.Out) == 0 || !c.fits(t) || !e.repair(t, c, least) || len(c.Out) == 0 {
		return false
	}
	if len(e.sizes) > 1 {
		e.cut(t, c)
	}
	e.work += e.assemble(t, c)
	return true
}

// repair adds 2-opt moves to a change until it would leave one loop, always
// joining the smallest to a neighbour. It gives up when the gain falls below least.
func (e *Editor) repair(t *Tour, c *Change, least int64) bool {
	e.cut(t, c)
	e.work += cutTime * time.Duration(len(c.Out))
	if len(e.sizes) == 1 {
		return c.Gain >= least
	}
	// The links show the loops while they are joined, and the array is left as it is.
	t.exchange(c.Out, c.In)
	joins := len(e.sizes) - 1
	for joins > 0 && e.joinSmallest(t, c, c.Gain-least) {
		joins--
	}
	t.exchange(c.In, c.Out)
	return joins == 0
}

// joinSmallest joins the smallest loop to another, if that costs at most limit.
func (e *Editor) joinSmallest(t *Tour, c *Change, limit int64) bool {
	smallest := int32(slices.Index(e.sizes, slices.Min(e.sizes)))
	e.members = e.members[:0]
	for piece, loop := range e.loop {
		if loop == smallest {
			e.members = e.appendPiece(e.members, t, int32(piece))
		}
	}
	for _, node := range e.members {
		e.inLoop[node] = true
	}
	out, cost := e.cheapestJoin(t, limit)
	for _, node := range e.members {
		e.inLoop[node] = false
	}
	if cost > limit {
		return false
	}
	in := [2]graph.Edge{{A: out[0].A, B: out[1].A}, {A: out[0].B, B: out[1].B}}
	t.exchange(out[:], in[:])
	for i := range 2 {
		record(out[i], &c.Out, &c.In)
		record(in[i], &c.In, &c.Out)
	}
	c.Gain -= cost
	other := e.loopAt(t.Position[out[1].A])
	for piece, loop := range e.loop {
		if loop == smallest {
			e.loop[piece] = other
		}
	}
	e.sizes[other] += e.sizes[smallest]
	e.sizes[smallest] = math.MaxInt32 // so that it is never the smallest again
	return true
}

// cheapestJoin returns an edge of the marked loop and one outside it, whose A
// ends and B ends are to be joined. The cost is above limit if there are none.
func (e *Editor) cheapestJoin(t *Tour, limit int64) (out [2]graph.Edge, cost int64) {
	g, inLoop := e.g, e.inLoop
	cost = limit + 1
	e.work += memberTime * time.Duration(len(e.members))
	for _, a := range e.members {
		var own [2]int64
		measured := false
		for _, link := range g.Near(a) {
			c := link.To
			if inLoop[c] {
				continue
			}
			if !measured {
				own = [2]int64{e.saving(a, t.links[a][0]), e.saving(a, t.links[a][1])}
				measured = true
				e.work += borderTime
			}
			// One of the two new edges takes at most half the cost, and the
			// move is found from that edge if it is short enough to matter.
			if link.Cost-max(own[0], own[1]) >= max(cost/2, 0) {
				break
			}
			e.work += joinTime
			for _, d := range t.links[c] {
				base := link.Cost - e.saving(c, d)
				for side, b := range t.links[a] {
					total := base - own[side]
					if total < cost {
						total += g.Cost(b, d)
					}
					if total < cost {
						out, cost = [2]graph.Edge{{A: a, B: b}, {A: c, B: d}}, total
					}
				}
			}
		}
	}
	return out, cost
}

// saving is what taking an edge out gains; for mates, far less than nothing.
func (e *Editor) saving(a, b int32) int64 {
	if e.g.Mate[a] == b {
		return math.MinInt64 / 8
	}
	return e.g.Cost(a, b)
}
