package heldkarp

import (
	"math"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
)

// complete finds the cheapest spanning tree over all pairs of nodes, by Borůvka's method
// on a k-d tree: in each round, every component takes its cheapest edge to another.
//
// The nodes of a leaf search the tree together. A cell is passed over if all its nodes are
// of their component, or if its box and its least penalty are too dear. Each search leaves
// a floor, so that a node deep inside its component sits out the later rounds.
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
	floor  []int64
	cells  []cellState
	askers []geom.Indexed
	work   time.Duration
}

type cellState struct {
	leastPenalty int64
	// component is None if the cell has several.
	component int32
}

// unreached is above any edge's cost, and leaves room to add a penalty.
const unreached = math.MaxInt64 / 2

// newComplete leaves out the root. It returns nil if interrupted.
func newComplete(g *graph.Graph, root int32, budget *effort.Budget) *complete {
	tree := g.Index(budget, func(node int32) bool { return node != root })
	if tree == nil {
		return nil
	}
	n := g.Len()
	return &complete{
		g:         g,
		root:      root,
		tree:      tree,
		edges:     make([]weighted, 0, n),
		component: make([]int32, n),
		cheapest:  make([]weighted, n),
		floor:     make([]int64, n),
		cells:     make([]cellState, len(tree.Cells)),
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
		c.beginRound(sets)
		for leaf := len(c.cells) / 2; leaf < len(c.cells); leaf++ {
			if (leaf-len(c.cells)/2)%leavesPerLook == 0 && budget.Interrupted() {
				return cost, false
			}
			c.searchFrom(leaf)
		}
		for node, component := range c.component {
			if e := c.cheapest[node]; component == int32(node) && component != c.root {
				take(e.A, e.B, e.cost-penalties[e.A]-penalties[e.B])
			}
		}
	}
	return cost, true
}

func (c *complete) itemsOf(cell int) []geom.Indexed {
	return c.tree.Items[c.tree.Cells[cell].From:c.tree.Cells[cell].To]
}

// beginRound labels nodes and cells, and gives each component the best edge to
// a listed neighbour, which leaves the search little to look at.
func (c *complete) beginRound(sets graph.Sets) {
	c.work += roundTime * time.Duration(len(sets))
	for node := range int32(len(sets)) {
		c.component[node] = sets.Root(node)
		c.cheapest[node].cost = unreached
	}
	for node, component := range c.component {
		best := &c.cheapest[component]
		if c.floor[node] >= best.cost {
			continue
		}
		for _, link := range c.g.Near(int32(node)) {
			cost := link.Cost + c.penalties[node] + c.penalties[link.To]
			if cost < best.cost && c.component[link.To] != component && link.To != c.root {
				*best = weighted{graph.Edge{A: int32(node), B: link.To}, cost}
			}
		}
	}
	for i := len(c.cells) - 1; i > 0; i-- {
		if !c.tree.IsLeaf(i) {
			c.cells[i] = c.cells[2*i].with(c.cells[2*i+1])
			continue
		}
		for k, item := range c.itemsOf(i) {
			own := cellState{c.penalties[item.Index], c.component[item.Index]}
			if k == 0 {
				c.cells[i] = own
			}
			c.cells[i] = c.cells[i].with(own)
		}
	}
}

func (s cellState) with(other cellState) cellState {
	if s.component != other.component {
		s.component = graph.None
	}
	return cellState{min(s.leastPenalty, other.leastPenalty), s.component}
}

// searchFrom lets those nodes of a leaf search that may have a cheaper edge than their component's.
func (c *complete) searchFrom(leaf int) {
	askers := c.askers[:0]
	for _, item := range c.itemsOf(leaf) {
		if c.floor[item.Index] < c.cheapest[c.component[item.Index]].cost {
			askers = append(askers, item)
		}
	}
	c.askers = askers
	if !c.g.MeasuresBoxes() {
		for i := range askers {
			c.search(askers[i : i+1])
		}
	} else if len(askers) > 0 {
		c.search(askers)
	}
}

// search lowers the cheapest edges of some nodes' components to the best that those nodes have.
func (c *complete) search(askers []geom.Indexed) {
	box := geom.Box{Min: askers[0].Point, Max: askers[0].Point}
	shared := c.component[askers[0].Index]
	for _, asker := range askers {
		box = box.Including(asker.Point)
		c.floor[asker.Index] = unreached
		if c.component[asker.Index] != shared {
			shared = c.root // which no cell has
		}
	}
	// Reach, beyond and a cell's least all leave out the asker's own penalty.
	type pending struct {
		cell  int
		least int64
	}
	measure := func(cell int) pending {
		if c.cells[cell].component == shared {
			return pending{cell, unreached}
		}
		c.work += cellTime
		return pending{cell, c.g.LeastBetween(&box, &c.tree.Cells[cell].Box) + c.cells[cell].leastPenalty}
	}
	reach, beyond := c.reach(askers), int64(unreached)
	var stack [32]pending
	stack[0] = pending{1, math.MinInt64}
	for top := 1; top > 0; {
		top--
		at := stack[top]
		for at.least < reach && !c.tree.IsLeaf(at.cell) {
			near, far := measure(2*at.cell), measure(2*at.cell+1)
			if far.least < near.least {
				near, far = far, near
			}
			at, stack[top] = near, far
			top++
		}
		if at.least >= reach {
			beyond = min(beyond, at.least)
			continue
		}
		for _, asker := range askers {
			c.searchLeaf(asker, at.cell)
		}
		reach = c.reach(askers)
	}
	for _, asker := range askers {
		c.floor[asker.Index] = min(c.floor[asker.Index], beyond+c.penalties[asker.Index])
	}
}

// reach is how dear a cell may be and still serve one of the askers.
func (c *complete) reach(askers []geom.Indexed) int64 {
	reach := int64(math.MinInt64)
	for _, asker := range askers {
		reach = max(reach, c.cheapest[c.component[asker.Index]].cost-c.penalties[asker.Index])
	}
	return min(reach, unreached)
}

// searchLeaf tries a node's edges into a leaf, and lowers its floor to them.
func (c *complete) searchLeaf(asker geom.Indexed, leaf int) {
	from := asker.Index
	component, penalty := c.component[from], c.penalties[from]
	if c.cells[leaf].component == component {
		return
	}
	best := &c.cheapest[component]
	c.work += cellTime
	least := c.g.Least(asker.Point, &c.tree.Cells[leaf].Box) + c.cells[leaf].leastPenalty + penalty
	if least < best.cost {
		c.work += leafTime
		least = unreached
		for _, item := range c.itemsOf(leaf) {
			if c.component[item.Index] == component {
				continue
			}
			cost := c.g.Cost(from, item.Index) + penalty + c.penalties[item.Index]
			least = min(least, cost)
			if cost < best.cost {
				*best = weighted{graph.Edge{A: from, B: item.Index}, cost}
			}
		}
	}
	c.floor[from] = min(c.floor[from], least)
}
