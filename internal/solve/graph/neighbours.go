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
	budget.Spend(time.Duration(150 * len(items)))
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
	if g.wanted = (neighbourhood{2, 8, 11}); g.Len() > Huge {
		g.wanted = neighbourhood{1, 5, 6}
	}
	g.near, g.degree = make([]Link, g.Len()*g.wanted.degree), make([]uint8, g.Len())
	least := make([]int64, g.Len())
	g.link(own.Items, others, least, budget)
	if own != others {
		g.link(others.Items, own, least, budget)
	}
	for _, cost := range least {
		g.Floor += cost / 2
	}
	if g.Free != None {
		g.Floor = max(0, g.Floor-slices.Max(least))
	}
	return !budget.Interrupted()
}

func (g *Graph) link(items []geom.Indexed, tree *geom.Tree, least []int64, budget *effort.Budget) {
	const chunk = 512
	budget.Spend(time.Duration(1600 * len(items)))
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
	node, perQuadrant, maxDegree := item.Index, g.wanted.perQuadrant, g.wanted.degree
	links := g.near[int(node)*maxDegree:][:0:maxDegree]
	add := func(to int32) {
		if len(links) == maxDegree || to == g.Mate[node] || slices.ContainsFunc(links, func(l Link) bool { return l.To == to }) {
			return
		}
		link, at := Link{Cost: g.Cost(node, to), To: to}, len(links)
		for links = links[:at+1]; at > 0 && links[at-1].Cost > link.Cost; at-- {
			links[at] = links[at-1]
		}
		links[at] = link
	}
	if g.Free != None {
		add(g.Free)
	}
	var closeBuffer, farBuffer [16]geom.Neighbour
	closest := g.closest(tree, item, closeBuffer[:g.wanted.nearest])
	var inQuadrant [geom.Anywhere + 1]int
	for _, neighbour := range closest {
		q := geom.QuadrantOf(g.Points[neighbour.Index].Minus(item.Point))
		if inQuadrant[q]++; inQuadrant[q] <= perQuadrant {
			add(neighbour.Index)
		}
	}
	for q := range geom.Anywhere {
		if g.planar && inQuadrant[q] < perQuadrant {
			for _, neighbour := range tree.Nearest(item, q, farBuffer[:perQuadrant]) {
				add(neighbour.Index)
			}
		}
	}
	for _, neighbour := range closest {
		add(neighbour.Index)
	}
	g.degree[node] = uint8(len(links))
	needed := 2
	if g.Mate[node] != None {
		needed = 1
	}
	for _, neighbour := range closest {
		if needed > 0 && neighbour.Index != g.Mate[node] {
			least, needed = least+g.leastBeyond(neighbour), needed-1
		}
	}
	return least
}
