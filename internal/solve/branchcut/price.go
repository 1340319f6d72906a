package branchcut

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/solve/simplex"
)

// pricer finds the edges of low reduced cost among all pairs of nodes.
//
// An edge pays each of its nodes' multipliers, and that of each set that holds just one
// of them. So with a node's potential as its own multiplier plus those of all its sets,
//
//	reduced(a, b) = cost(a, b) - potential(a) - potential(b) + 2·(the sets that hold both).
//
// In a k-d tree, the last term is at least that of the sets which hold a and a whole cell.
// With the cell's box and its greatest potential, that rules out most cells unopened.
type pricer struct {
	// survivors, once isListed, has the only edges that a better tour can use, by their first node.
	survivors []graph.Edge
	isListed  bool

	tree       *geom.Tree
	potentials []float64
	// weights has each set's multiplier, and shared twice that for the sets of the node in hand.
	weights, shared []float64
	// debt sums those of shared that are negative, as a branch may make them. Any edge may owe it.
	debt float64
	// setsAt lists each node's sets, in ascending order.
	setsAt [][]int32
	cells  []pricedCell
	// doubt is the most by which rounding can have changed the reduced costs of a tour's edges, in all.
	doubt float64
	found []pricedEdge
	work  time.Duration
}

type pricedCell struct {
	highest float64
	// sets are those that hold the whole cell.
	sets []int32
}

type pricedEdge struct {
	graph.Edge
	reduced float64
}

// price returns a bound on all tours within the columns' ranges, and the edges that the
// programme misses most.
func (p *Proof) price() (bound float64, missing []graph.Edge) {
	certificate := p.lp.Certify()
	priced, isWhole := p.edgesBelow(certificate, 0, math.MaxInt)
	if !isWhole {
		return math.Inf(-1), nil
	}
	var sum simplex.Sum
	sum.Add(certificate.Bound)
	sum.Add(-p.pricer.doubt)
	priced = slices.DeleteFunc(priced, func(e pricedEdge) bool {
		_, isColumn := p.columnOf[e.Edge]
		return isColumn
	})
	// A tour has two edges at a node, so only that many can gain there.
	slices.SortStableFunc(priced, func(a, b pricedEdge) int { return cmp.Compare(a.reduced, b.reduced) })
	counted, taken := make([]int8, p.g.Len()), make([]int8, p.g.Len())
	for _, e := range priced {
		if counted[e.A] < 2 {
			counted[e.A]++
			sum.Add(e.reduced)
		}
		hasRoom := len(missing) < max(leastBatch, p.g.Len()/nodesPerNewEdge) && taken[e.A]+taken[e.B] < newEdgesAtANode
		if hasRoom && e.reduced < -leastSaving {
			taken[e.A]++
			taken[e.B]++
			missing = append(missing, e.Edge)
		}
	}
	p.work += 5 * priceTime * time.Duration(len(priced))
	return sum.Least(), missing
}

// edgesBelow returns the edges whose reduced costs are below a limit, ties left out. It
// reports false if it gave up, as there are more than most or the work was interrupted.
func (p *Proof) edgesBelow(certificate simplex.Certificate, limit float64, most int) ([]pricedEdge, bool) {
	pr := &p.pricer
	pr.load(p, certificate.Duals)
	pr.found = pr.found[:0]
	if pr.isListed {
		pr.priceList(p, limit)
		return pr.found, true
	}
	if pr.tree == nil {
		pr.tree = p.g.Index(p.budget, nil)
		if pr.tree == nil {
			return nil, false
		}
	}
	pr.loadCells()
	for _, item := range pr.tree.Items {
		if len(pr.found) > most {
			return nil, false
		}
		pr.hold(item.Index, 2)
		pr.search(p, item, 1, limit)
		if p.g.Free != graph.None {
			pr.try(p, item.Index, p.g.Free, limit)
		}
		pr.hold(item.Index, 0)
	}
	return pr.found, true
}

// load takes the multipliers of the nodes and then of the cuts.
func (pr *pricer) load(p *Proof, duals []float64) {
	n := p.g.Len()
	if pr.setsAt == nil {
		pr.setsAt = make([][]int32, n)
	}
	for node := range pr.setsAt {
		pr.setsAt[node] = pr.setsAt[node][:0]
	}
	pr.potentials, pr.weights = append(pr.potentials[:0], duals[:n]...), pr.weights[:0]
	sizes := p.length
	for i, c := range p.cuts {
		weight := duals[n+i]
		if weight == 0 {
			continue
		}
		for k, set := range c.sets {
			// For a set that is stated inward, the nodes' own multipliers have that part already.
			share := weight * float64(1-c.inward>>k&1)
			sizes += 8 * math.Abs(weight) * float64(len(set))
			for _, node := range set {
				pr.potentials[node] += share
				pr.setsAt[node] = append(pr.setsAt[node], int32(len(pr.weights)))
			}
			pr.weights = append(pr.weights, weight)
			pr.work += 3 * arcTime * time.Duration(len(set))
		}
	}
	pr.shared = append(pr.shared[:0], make([]float64, len(pr.weights))...)
	// A reduced cost is a sum of the edge's cost and at most twice the terms of each of
	// its nodes. Each step rounds by at most Epsilon of all their sizes. A tour has two
	// edges at each node, and one that matters costs less than length.
	terms := 0
	for node := range pr.potentials {
		terms = max(terms, len(pr.setsAt[node]))
		sizes += 2 * math.Abs(duals[node])
	}
	const otherSteps = 8
	pr.doubt = float64(3*terms+otherSteps) * simplex.Epsilon * sizes
}

func (pr *pricer) loadCells() {
	if pr.cells == nil {
		pr.cells = make([]pricedCell, len(pr.tree.Cells))
	}
	for i := len(pr.cells) - 1; i > 0; i-- {
		cell := &pr.cells[i]
		if !pr.tree.IsLeaf(i) {
			left, right := &pr.cells[2*i], &pr.cells[2*i+1]
			cell.highest = max(left.highest, right.highest)
			cell.sets = keepCommon(append(cell.sets[:0], left.sets...), right.sets)
			continue
		}
		items := pr.tree.Items[pr.tree.Cells[i].From:pr.tree.Cells[i].To]
		cell.highest, cell.sets = math.Inf(-1), append(cell.sets[:0], pr.setsAt[items[0].Index]...)
		for _, item := range items {
			cell.highest = max(cell.highest, pr.potentials[item.Index])
			cell.sets = keepCommon(cell.sets, pr.setsAt[item.Index])
		}
	}
	pr.work += 2 * priceTime * time.Duration(len(pr.potentials))
}

// keepCommon keeps of one ascending list what another has too.
func keepCommon(list, other []int32) []int32 {
	kept := list[:0]
	for _, item := range list {
		for len(other) > 0 && other[0] < item {
			other = other[1:]
		}
		if len(other) > 0 && other[0] == item {
			kept = append(kept, item)
		}
	}
	return kept
}

// hold gives each set of a node so many times its multiplier in shared.
func (pr *pricer) hold(node int32, times float64) {
	pr.debt = 0
	for _, set := range pr.setsAt[node] {
		pr.shared[set] = times * pr.weights[set]
		if pr.shared[set] < 0 {
			pr.debt += pr.shared[set]
		}
	}
}

// refund is what an edge gets back for those of some sets that also hold the node in hand.
func (pr *pricer) refund(sets []int32) (sum float64) {
	for _, set := range sets {
		sum += pr.shared[set]
	}
	pr.work += priceTime + time.Duration(len(sets))
	return sum
}

// search prices the edges from the node in hand to the greater ones in a cell.
func (pr *pricer) search(p *Proof, from geom.Indexed, cell int, limit float64) {
	box := &pr.tree.Cells[cell]
	least := p.g.TrueLeast(from.Point, &box.Box)/p.scale - pr.potentials[from.Index] - pr.cells[cell].highest
	if least+pr.debt+pr.refund(pr.cells[cell].sets) >= limit {
		return
	}
	if !pr.tree.IsLeaf(cell) {
		pr.search(p, from, 2*cell, limit)
		pr.search(p, from, 2*cell+1, limit)
		return
	}
	for _, item := range pr.tree.Items[box.From:box.To] {
		if item.Index > from.Index {
			pr.try(p, from.Index, item.Index, limit)
		}
	}
}

// try prices the edge from the node in hand to another.
func (pr *pricer) try(p *Proof, from, to int32, limit float64) {
	e := edgeOf(from, to)
	reduced := p.cost(e) - pr.potentials[from] - pr.potentials[to]
	pr.work += priceTime / 2
	if reduced+pr.debt >= limit || p.g.Mate[from] == to {
		return
	}
	reduced += pr.refund(pr.setsAt[to])
	if reduced < limit {
		pr.found = append(pr.found, pricedEdge{e, reduced})
	}
}

func (pr *pricer) priceList(p *Proof, limit float64) {
	for rest := pr.survivors; len(rest) > 0; {
		from := rest[0].A
		pr.hold(from, 2)
		for ; len(rest) > 0 && rest[0].A == from; rest = rest[1:] {
			pr.try(p, from, rest[0].B, limit)
		}
		pr.hold(from, 0)
	}
}

// eliminate rules out the edges that would lift the root's bound to the cutoff, and
// fixes those whose absence would. No branch may be in force.
func (p *Proof) eliminate() {
	bound, _ := p.price()
	gap := p.cutoff() - bound
	certificate := p.lp.Certify()
	for column, reduced := range certificate.Reduced {
		switch low, high := p.lp.Range(column); {
		case low == high:
		case reduced >= gap:
			p.lp.SetRange(column, 0, 0)
		case -reduced >= gap:
			p.lp.SetRange(column, 1, 1)
		}
	}
	survivors, isWhole := p.edgesBelow(certificate, gap, maxListed*p.g.Len())
	if !isWhole {
		return
	}
	edges := make([]graph.Edge, len(survivors))
	for i, e := range survivors {
		edges[i] = e.Edge
	}
	slices.SortStableFunc(edges, func(a, b graph.Edge) int { return cmp.Compare(a.A, b.A) })
	p.pricer.survivors, p.pricer.isListed = edges, true
	p.dropEdges(func(column int) bool { return certificate.Reduced[column] >= gap })
}
