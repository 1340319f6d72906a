package branchcut

import (
	"time"

	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/solve/simplex"
)

// relaxation is the linear programme: a row for each node and then one for each cut, and
// a column for each of some edges.
type relaxation struct {
	lp    simplex.LP
	cuts  []*cut
	edges []graph.Edge
	// idleEdges counts for each column the solves in a row that had no use for it.
	idleEdges []int
	columnOf  map[graph.Edge]int
	// columns is the edges as a graph, or nil since they changed.
	columns *support
	// counts is scratch space with a zero for each column.
	counts  []float32
	touched []int32
	work    time.Duration
}

// startRelaxation has no cuts, and the edges of the tour and those that are likely to matter.
func (p *Proof) startRelaxation() {
	for range p.g.Len() {
		p.lp.AddRow(simplex.Row{Target: 2, Exact: true})
	}
	p.columnOf = map[graph.Edge]int{}
	edges := tourEdges(p.order)
	for a := range int32(p.g.Len()) {
		for i, link := range p.g.Guided().Near(a) {
			isLikely := link.Doubt < firstDoubt
			if p.g.Guide == nil {
				isLikely = i < firstNeighbours && link.To != p.g.Free
			}
			if isLikely {
				edges = append(edges, edgeOf(a, link.To))
			}
		}
	}
	p.addEdges(edges)
	for column, e := range p.edges {
		if p.g.Mate[e.A] == e.B {
			p.lp.SetRange(column, 1, 1)
		}
	}
}

// addEdges makes columns of those edges that are none yet.
func (p *Proof) addEdges(edges []graph.Edge) {
	var added []flow
	var columns []simplex.Column
	for _, e := range edges {
		if _, isColumn := p.columnOf[e]; isColumn {
			continue
		}
		p.columnOf[e] = len(p.edges)
		p.edges, p.idleEdges = append(p.edges, e), append(p.idleEdges, 0)
		added = append(added, flow{Edge: e})
		ends := []simplex.Coefficient{{Index: e.A, Value: 1}, {Index: e.B, Value: 1}}
		columns = append(columns, simplex.Column{Cost: p.cost(e), Coefficients: ends})
	}
	if added == nil {
		return
	}
	among := newSupport(p.g.Len(), added)
	for i, c := range p.cuts {
		for _, crossing := range p.coefficients(c, among) {
			column := &columns[crossing.Index]
			column.Coefficients = append(column.Coefficients, simplex.Coefficient{Index: int32(p.g.Len() + i), Value: crossing.Value})
		}
	}
	p.lp.AddColumns(columns)
	p.columns = nil
	p.work += buildTime * time.Duration(2*len(added))
}

// coefficients returns those of a cut's row for the edges of a graph, where they are not 0.
func (p *Proof) coefficients(c *cut, among *support) (row []simplex.Coefficient) {
	if missing := len(among.flows) - len(p.counts); missing > 0 {
		p.counts = append(p.counts, make([]float32, missing)...)
	}
	inside, touched := &p.separator.inside, p.touched[:0]
	for i, set := range c.sets {
		inside.set(set)
		// An edge inside the set is seen from both its ends.
		isInward, amount := c.inward>>i&1 == 1, float32(1)
		if isInward {
			amount = -1
		}
		for _, node := range set {
			for _, a := range among.at(node) {
				if inside.has(a.to) == isInward {
					p.counts[a.edge] += amount
					touched = append(touched, a.edge)
				}
			}
			p.work += arcTime * time.Duration(2+len(among.at(node)))
		}
	}
	for _, edge := range touched {
		if p.counts[edge] != 0 {
			row = append(row, simplex.Coefficient{Index: edge, Value: p.counts[edge]})
			p.counts[edge] = 0
		}
	}
	p.touched = touched
	return row
}

// chooseForms states each of a cut's sets in the way that takes fewer coefficients, and
// returns the row's target.
func (p *Proof) chooseForms(c *cut) (target float64) {
	inside := &p.separator.inside
	c.inward, target = 0, c.crossings
	for i, set := range c.sets {
		inside.set(set)
		ends, across := 0, 0
		for _, node := range set {
			for _, a := range p.columns.at(node) {
				ends++
				if !inside.has(a.to) {
					across++
				}
			}
		}
		p.work += arcTime * time.Duration(ends)
		if (ends-across)/2 < across {
			c.inward |= 1 << i
			target -= float64(2 * len(set))
		}
	}
	return target
}

func (p *Proof) addCuts(cuts []*cut) {
	if p.columns == nil {
		flows := make([]flow, len(p.edges))
		for i, e := range p.edges {
			flows[i].Edge = e
		}
		p.columns = newSupport(p.g.Len(), flows)
	}
	for _, c := range cuts {
		target := p.chooseForms(c)
		p.lp.AddRow(simplex.Row{Coefficients: p.coefficients(c, p.columns), Target: target})
		c.idle, p.cuts = 0, append(p.cuts, c)
	}
}

// age drops the rows and the columns that have been of no use for a while.
func (p *Proof) age() {
	n := p.g.Len()
	for i, c := range p.cuts {
		c.idle++
		if p.lp.Dual(n+i) > slight || c.isBranch {
			c.idle = 0
		}
	}
	kept := p.lp.DropRows(func(row int) bool {
		return row >= n && p.cuts[row-n].idle >= maxIdleCut && (p.lp.Surplus(row) > slight || p.cuts[row-n].idle >= maxIdleTight)
	})[n:]
	for i, c := range p.cuts {
		if !kept[i] {
			p.separator.shelve(c)
		}
	}
	p.cuts = simplex.Filter(p.cuts, kept)

	idle := 0
	for column := range p.edges {
		p.idleEdges[column]++
		if _, high := p.lp.Range(column); p.lp.Reduced(column) < idleCost || high == 0 {
			p.idleEdges[column] = 0
		} else if p.idleEdges[column] >= maxIdleEdge {
			idle++
		}
	}
	if idle > n/nodesPerNewCut {
		p.dropEdges(func(column int) bool { return p.idleEdges[column] >= maxIdleEdge })
	}
}

// dropEdges removes columns, as far as they have no flow and are not basic.
func (p *Proof) dropEdges(drop func(column int) bool) {
	kept := p.lp.DropColumns(drop)
	p.edges, p.idleEdges = simplex.Filter(p.edges, kept), simplex.Filter(p.idleEdges, kept)
	clear(p.columnOf)
	for column, e := range p.edges {
		p.columnOf[e] = column
	}
	p.columns = nil
	p.work += priceTime * time.Duration(2*len(p.edges))
}

// solution returns the edges that have a flow.
func (p *Proof) solution() *support {
	var flows []flow
	var costs []float64
	for column, e := range p.edges {
		if amount := p.lp.Value(column); amount > slight {
			flows, costs = append(flows, flow{e, amount}), append(costs, p.lp.Cost(column))
		}
	}
	s := newSupport(p.g.Len(), flows)
	s.costs = costs
	return s
}

func (p *Proof) charge() {
	p.budget.Spend(p.work + p.separator.work + p.pricer.work + p.lp.Work())
	p.work, p.separator.work, p.pricer.work = 0, 0, 0
}
