// Package branchcut bounds tours closely, and proves them optimal, by branch and cut
// (Padberg and Rinaldi, SIAM Review 33, 1991; Applegate, Bixby, Chvátal and Cook, The
// Traveling Salesman Problem, 2006).
//
// A linear programme gives each edge a flow from 0 to 1, with 2 at each node
// (relaxation.go). Its solution is cut off by inequalities that every tour obeys: one
// for each set that less than 2 flows out of (subtours.go), and combs (combs.go), round after round (rounds.go). Only a
// few edges a node are columns. Pricing brings in the others as they are needed, and
// gives the bound, which holds for all pairs and allows for rounding (price.go). When
// cuts no longer help, edges that no better tour can use are eliminated, and the search
// splits on one edge or one set at a time (tree.go), chosen by trial (trial.go).
package branchcut

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/solve/simplex"
)

// Proof is the work on one graph of four nodes or more. It can be taken up again.
// Its costs are scaled so that a mean edge of the first tour costs 1.
type Proof struct {
	g         *graph.Graph
	tolerance float64
	scale     float64
	// order is the best tour that is known, and length its cost.
	order  []int32
	length float64
	// bound is a cost that no tour is below, unless it is within the tolerance of length.
	bound float64

	relaxation
	pricer    pricer
	separator separator
	tree      tree
	// rootGains has what each round of cuts at the root has added to the objective.
	rootGains []float64
	// isRootDone means that cuts no longer help there.
	isRootDone bool
	budget     *effort.Budget
	// roundTime is what the last round of solving and cutting took.
	roundTime time.Duration
}

// New starts from a tour of a graph whose neighbours have been found. The proof is
// complete when tour and bound meet to within the tolerance, a share of the tour's cost.
func New(g *graph.Graph, order []int32, tolerance float64, rng *rand.Rand) *Proof {
	p := &Proof{g: g, tolerance: tolerance, scale: 1, length: math.Inf(1)}
	p.Offer(order)
	if p.length > 0 {
		p.scale, p.length = p.length/float64(g.Len()), float64(g.Len())
	}
	p.separator = newSeparator(g.Len(), rng)
	return p
}

// Offer keeps a tour if it is the best so far.
func (p *Proof) Offer(order []int32) {
	length := 0.0
	for _, e := range tourEdges(order) {
		length += p.cost(e)
	}
	if length < p.length {
		p.order, p.length = order, length
	}
}

// Order returns the best tour that was offered or found.
func (p *Proof) Order() []int32 { return p.order }

// Bound returns a TrueCost that no tour is below.
func (p *Proof) Bound() float64 { return max(0, min(p.bound, p.cutoff())) * p.scale }

// IsComplete reports whether Order is proven to be the best tour.
func (p *Proof) IsComplete() bool { return p.bound >= p.cutoff() }

// Cut raises the bound by cuts alone, until they no longer help or the budget is spent.
func (p *Proof) Cut(budget *effort.Budget) {
	if p.IsComplete() || p.isRootDone || budget.Spent() {
		return
	}
	p.budget = budget
	if p.edges == nil {
		p.startRelaxation()
	}
	outcome := p.tighten(&p.bound, &p.rootGains, rootPatience)
	p.isRootDone = outcome != simplex.Unfinished
}

// Solve is Cut, and then branches until the proof is complete or the budget is spent.
func (p *Proof) Solve(budget *effort.Budget) {
	p.Cut(budget)
	if p.isRootDone && !p.IsComplete() && !budget.Spent() {
		p.budget = budget
		p.branch()
	}
}

func (p *Proof) cost(e graph.Edge) float64 {
	if p.g.Mate[e.A] == e.B {
		return 0
	}
	return p.g.TrueCost(e.A, e.B) / p.scale
}

// cutoff is the bound above which no better tour can hide.
func (p *Proof) cutoff() float64 {
	return p.length - max(p.tolerance*p.length, graph.NearlyAStep*p.g.Step()/p.scale)
}

// aim is a little above the cutoff, so that a certificate still clears it.
func (p *Proof) aim() float64 { return p.cutoff() + p.tolerance*p.length/2 }

// edgeOf has the lesser node first, as all edges here do.
func edgeOf(a, b int32) graph.Edge { return graph.Edge{A: min(a, b), B: max(a, b)} }

func tourEdges(order []int32) []graph.Edge {
	edges := make([]graph.Edge, len(order))
	for i, a := range order {
		edges[i] = edgeOf(a, order[(i+1)%len(order)])
	}
	return edges
}
