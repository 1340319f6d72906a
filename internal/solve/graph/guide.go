package graph

import (
	"cmp"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/solve/effort"
)

// Guidance builds a guide: a graph that ranks all tours as another does, but is easier to search.
//
// A penalty at each node, added to its edges, adds the same to every tour. With those of a
// good bound, the edges of good tours are about the cheapest at their nodes, so a move that
// will not pay shows that early. And a node's neighbours are the edges that the bound doubts
// least (Helsgaun, European Journal of Operational Research 126, 2000). Doubt is taken as a
// share of the edge's cost, which lets in the long edges between clusters.
type Guidance struct{ guide *Graph }

// NewGuidance starts with no neighbours, and room for so many a node.
func NewGuidance(g *Graph, penalties []int64, degree int) Guidance {
	guide := *g
	guide.Guide = nil
	guide.penalties = penalties
	guide.makeRoom(neighbourhood{degree: degree})
	return Guidance{&guide}
}

// Offer lists an edge at each end that has no surer ones. Its cost is without the
// penalties, and loss is how much more the bound's relaxation costs with it.
func (b Guidance) Offer(e Edge, cost, loss int64) {
	g, doubt := b.guide, float32(loss)/float32(cost+1)
	cost += g.penalties[e.A] + g.penalties[e.B]
	g.keepIfSure(e.A, Link{Cost: cost, To: e.B, Doubt: doubt})
	g.keepIfSure(e.B, Link{Cost: cost, To: e.A, Doubt: doubt})
}

// keepIfSure keeps a node's list in the order of doubt.
func (g *Graph) keepIfSure(node int32, link Link) {
	links := g.Near(node)
	if len(links) < g.wanted.degree {
		links = links[:len(links)+1]
		g.degree[node]++
	} else if link.Doubt >= links[len(links)-1].Doubt {
		return
	}
	at := len(links) - 1
	for ; at > 0 && links[at-1].Doubt > link.Doubt; at-- {
		links[at] = links[at-1]
	}
	links[at] = link
}

// Guide ends the building.
func (b Guidance) Guide() *Graph {
	for node := range int32(b.guide.Len()) {
		slices.SortFunc(b.guide.Near(node), func(x, y Link) int { return cmp.Compare(x.Cost, y.Cost) })
	}
	return b.guide
}

// Guided returns g's guide, or g if it has none.
func (g *Graph) Guided() *Graph { return cmp.Or(g.Guide, g) }

// Inherit takes the place of FindNeighbours for a graph from Among, once it has its ties. It
// keeps those of the whole graph's neighbours that it has, and likewise its part of the guide.
func (g *Graph) Inherit(whole *Graph, nodes []int32, budget *effort.Budget) {
	budget.Spend(inheritTime * time.Duration(len(nodes)))
	indexes, penalties := make(map[int32]int32, len(nodes)), make([]int64, len(nodes))
	for i, node := range nodes {
		indexes[node] = int32(i)
		penalties[i] = whole.Guide.penalties[node]
	}
	g.Guide = NewGuidance(g, penalties, 0).guide
	g.copyLinks(whole, nodes, indexes)
	g.Guide.copyLinks(whole.Guide, nodes, indexes)
}

func (g *Graph) copyLinks(whole *Graph, nodes []int32, indexes map[int32]int32) {
	g.makeRoom(whole.wanted)
	for i, node := range nodes {
		links := g.Near(int32(i))
		for _, link := range whole.Near(node) {
			to, isInside := indexes[link.To]
			if isInside && to != g.Mate[i] {
				link.To = to
				links = append(links, link)
			}
		}
		g.degree[i] = uint8(len(links))
	}
}
