package graph

import (
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/effort"
)

// neighbourhood says which nodes are a node's neighbours: the nearest in each
// quadrant, which find the edges between clusters and rows, and then the nearest
// of all. The degree includes the free node.
type neighbourhood struct{ perQuadrant, nearest, degree int }

var (
	generous = neighbourhood{perQuadrant: 2, nearest: 8, degree: 11}
	sparing  = neighbourhood{perQuadrant: 1, nearest: 5, degree: 6}
)

// What a node takes in Index, FindNeighbours and Inherit, for a counted budget.
const (
	indexTime   = 150 * time.Nanosecond
	linkTime    = 1600 * time.Nanosecond
	inheritTime = 300 * time.Nanosecond
)

func (g *Graph) makeRoom(wanted neighbourhood) {
	g.wanted = wanted
	g.near = make([]Link, g.Len()*wanted.degree)
	g.degree = make([]uint8, g.Len())
}

// Huge is the size above which a graph gets fewer neighbours. It is searched in
// windows, which find their own.
const Huge = 250_000

// Near returns the edges worth trying at a node, cheapest first.
func (g *Graph) Near(node int32) []Link {
	from := int(node) * g.wanted.degree
	return g.near[from : from+int(g.degree[node])]
}

// Index returns a k-d tree of the nodes that pass keep, the free one left out,
// or nil if interrupted.
func (g *Graph) Index(budget *effort.Budget, keep func(node int32) bool) *geom.Tree {
	items := make([]geom.Indexed, 0, g.Len())
	for i, p := range g.Points {
		if node := int32(i); node != g.Free && (keep == nil || keep(node)) {
			items = append(items, geom.Indexed{Point: p, Index: node})
		}
	}
	budget.Spend(indexTime * time.Duration(len(items)))
	return geom.NewTree(items, budget.Interrupted)
}

// FindNeighbours prepares Near. It reports false if interrupted.
func (g *Graph) FindNeighbours(budget *effort.Budget) bool {
	var own, others *geom.Tree
	if g.Exits == nil {
		own = g.Index(budget, nil)
		others = own
	} else {
		own = g.Index(budget, func(node int32) bool { return g.Exits[node] })
		others = g.Index(budget, func(node int32) bool { return !g.Exits[node] })
	}
	if own == nil || others == nil {
		return false
	}
	if g.Len() > Huge {
		g.makeRoom(sparing)
	} else {
		g.makeRoom(generous)
	}
	least := make([]int64, g.Len())
	g.link(own.Items, others, least, budget)
	if own != others {
		g.link(others.Items, own, least, budget)
	}
	// Each edge has two ends. The two nodes beside the free one pay for one edge less.
	for _, cost := range least {
		g.Floor += cost / 2
	}
	if g.Free != None {
		g.Floor = max(0, g.Floor-slices.Max(least))
	}
	return !budget.Interrupted()
}

// link finds the neighbours of some nodes among those of a tree.
func (g *Graph) link(items []geom.Indexed, tree *geom.Tree, least []int64, budget *effort.Budget) {
	const chunk = 512
	budget.Spend(linkTime * time.Duration(len(items)))
	budget.Each((len(items)+chunk-1)/chunk, func(_, i int) {
		if !budget.Interrupted() {
			for _, item := range items[i*chunk : min(len(items), (i+1)*chunk)] {
				least[item.Index] = g.linkNode(item, tree)
			}
		}
	})
}

// linkNode lists a node's neighbours, and returns the least that its two edges
// can cost unless one leads to the free node.
func (g *Graph) linkNode(item geom.Indexed, tree *geom.Tree) (least int64) {
	node := item.Index
	if g.Free != None {
		g.addLink(node, g.Free)
	}
	var buffer [16]geom.Neighbour
	closest := g.closest(tree, item, buffer[:g.wanted.nearest])
	g.linkQuadrants(item, closest, tree)
	needed := 2
	if g.Mate[node] != None {
		needed = 1
	}
	for _, neighbour := range closest {
		g.addLink(node, neighbour.Index)
		if needed > 0 && neighbour.Index != g.Mate[node] {
			least += g.leastBeyond(neighbour)
			needed--
		}
	}
	return least
}

// linkQuadrants searches the tree only for a quadrant that the closest nodes do not fill.
func (g *Graph) linkQuadrants(item geom.Indexed, closest []geom.Neighbour, tree *geom.Tree) {
	var inQuadrant [geom.Anywhere + 1]int
	for _, neighbour := range closest {
		q := geom.QuadrantOf(g.Points[neighbour.Index].Minus(item.Point))
		inQuadrant[q]++
		if inQuadrant[q] <= g.wanted.perQuadrant {
			g.addLink(item.Index, neighbour.Index)
		}
	}
	var buffer [4]geom.Neighbour
	for q := range geom.Anywhere {
		if g.planar && inQuadrant[q] < g.wanted.perQuadrant {
			for _, neighbour := range tree.Nearest(item, q, buffer[:g.wanted.perQuadrant]) {
				g.addLink(item.Index, neighbour.Index)
			}
		}
	}
}

// addLink lists a new neighbour in the order of cost, if there is room.
func (g *Graph) addLink(node, to int32) {
	links := g.Near(node)
	isListed := slices.ContainsFunc(links, func(l Link) bool { return l.To == to })
	if isListed || len(links) == g.wanted.degree || to == g.Mate[node] {
		return
	}
	link, at := Link{Cost: g.Cost(node, to), To: to}, len(links)
	for links = links[:at+1]; at > 0 && links[at-1].Cost > link.Cost; at-- {
		links[at] = links[at-1]
	}
	links[at] = link
	g.degree[node]++
}
