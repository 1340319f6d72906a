package heldkarp

import (
	"math"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
)

// complete finds the cheapest spanning tree over all pairs of nodes, by
// Borůvka's method on a k-d tree. A cell is passed over if all its nodes are of
// the asking component, or if its box and its least penalty are too dear.
type complete struct {
	g    *graph.Graph
	root int32
	tree *geom.Tree
	// edges is the last tree found, with costs that leave out the penalties.
	edges []weighted

	penalties []int64
	// component names each node's; cheapest is the best edge out of each.
	component []int32
	cheapest  []weighted
	// floor is a cost that no edge from a node to another component is below.
	floor []int64
	cells []cellState
	work  time.Duration
}

type cellState struct {
	leastPenalty int64
	// component is None if the cell has several.
	component int32
}

func newComplete(g *graph.Graph, root int32, budget *effort.Budget) *complete {
	tree := g.Index(budget, func(node int32) bool { return node != root })
	if tree == nil {
		return nil
	}
	n := g.Len()
	return &complete{
		g: g, root: root, tree: tree, edges: make([]weighted, 0, n), component: make([]int32, n),
		cheapest: make([]weighted, n), floor: make([]int64, n), cells: make([]cellState, len(tree.Cells)),
	}
}

// span returns the cost of the tree, or if interrupted of a part of it.
func (c *complete) span(penalties []int64, budget *effort.Budget) (cost int64, finished bool) {
	defer func() { budget.Spend(c.work) }()
	c.penalties, c.edges, c.work = penalties, c.edges[:0], 0
	sets := graph.NewSets(c.g.Len())
	take := func(a, b int32, plain int64) {
		if sets.Join(a, b) {
			c.edges = append(c.edges, weighted{graph.Edge{A: a, B: b}, plain})
			cost += plain + penalties[a] + penalties[b]
		}
	}
	for _, item := range c.tree.Items {
		c.floor[item.Index] = math.MinInt64
		if mate := c.g.Mate[item.Index]; mate != graph.None && mate != c.root {
			take(item.Index, mate, 0)
		}
	}
	for len(c.edges) < len(c.tree.Items)-1 {
		if budget.Interrupted() {
			return cost, false
		}
		c.beginRound(sets)
		for i, item := range c.tree.Items {
			if i%1024 == 0 && budget.Interrupted() {
				return cost, false
			}
			if best := &c.cheapest[c.component[item.Index]]; c.floor[item.Index] < best.cost {
				c.search(item, best)
				c.floor[item.Index] = best.cost
			}
		}
		for node, component := range c.component {
			if e := c.cheapest[node]; component == int32(node) && component != c.root {
				take(e.A, e.B, e.cost-penalties[e.A]-penalties[e.B])
			}
		}
	}
	return cost, true
}

// beginRound labels nodes and cells, and gives each component the best edge to
// a listed neighbour, which leaves the search little to look at.
func (c *complete) beginRound(sets graph.Sets) {
	c.work += time.Duration(50 * len(sets))
	for node := range int32(len(sets)) {
		c.component[node], c.cheapest[node].cost = sets.Root(node), math.MaxInt64
	}
	for i := len(c.cells) - 1; i > 0; i-- {
		if !c.tree.IsLeaf(i) {
			c.cells[i] = c.cells[2*i].with(c.cells[2*i+1])
			continue
		}
		for k, item := range c.tree.Items[c.tree.Cells[i].From:c.tree.Cells[i].To] {
			node := item.Index
			own := cellState{c.penalties[node], c.component[node]}
			if k == 0 {
				c.cells[i] = own
			}
			c.cells[i] = c.cells[i].with(own)
			best := &c.cheapest[own.component]
			for _, link := range c.g.Near(node) {
				if c.component[link.To] != own.component && link.To != c.root {
					if cost := link.Cost + own.leastPenalty + c.penalties[link.To]; cost < best.cost {
						*best = weighted{graph.Edge{A: node, B: link.To}, cost}
					}
				}
			}
		}
	}
}

func (s cellState) with(other cellState) cellState {
	if s.component != other.component {
		s.component = graph.None
	}
	return cellState{min(s.leastPenalty, other.leastPenalty), s.component}
}

// search lowers best to the cheapest edge from a node to another component.
func (c *complete) search(from geom.Indexed, best *weighted) {
	component, penalty := c.component[from.Index], c.penalties[from.Index]
	least := func(cell int) int64 {
		if c.cells[cell].component == component {
			return math.MaxInt64
		}
		c.work += 12
		return c.g.Least(from.Point, &c.tree.Cells[cell].Box) + c.cells[cell].leastPenalty + penalty
	}
	type pending struct {
		cell  int
		least int64
	}
	var stack [32]pending
	stack[0] = pending{1, math.MinInt64}
	for top := 1; top > 0; {
		top--
		at := stack[top]
		for at.least < best.cost && !c.tree.IsLeaf(at.cell) {
			near, far := pending{2 * at.cell, least(2 * at.cell)}, pending{2*at.cell + 1, least(2*at.cell + 1)}
			if far.least < near.least {
				near, far = far, near
			}
			at, stack[top], top = near, far, top+1
		}
		if at.least >= best.cost {
			continue
		}
		c.work += 55
		for _, item := range c.tree.Items[c.tree.Cells[at.cell].From:c.tree.Cells[at.cell].To] {
			if c.component[item.Index] != component {
				if cost := c.g.Cost(from.Index, item.Index) + penalty + c.penalties[item.Index]; cost < best.cost {
					*best = weighted{graph.Edge{A: from.Index, B: item.Index}, cost}
				}
			}
		}
	}
}
