package solve

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/parallellines"
)

// proofTolerance is the share of a tour's length by which a proof may miss it.
// It is half of what Optimal promises; the other half covers rounding in sums.
const proofTolerance = 5e-10

// attempt is the work on one problem: the best tour and bound so far, and what
// one method leaves for the next.
type attempt struct {
	Problem
	Tour
	traits geom.Traits
	exact  bool
	seed   uint64
	rng    *rand.Rand
	// holes leaves the home out; cycle has it where the tour is closed.
	holes, cycle *sites
	rows         *parallellines.Shape
	// isFanned means that the rows, which may be gone, were not parallel.
	isFanned bool
	// isProvenByCuts means that branch and cut has closed the gap, in whichever step.
	isProvenByCuts bool
	model          *model
	// monitor is nil unless someone follows the progress, and index the problem's number there.
	monitor *monitor
	index   int
}

func newAttempt(p Problem, options Options) attempt {
	p.Cost = p.cost()
	route := p.InputRoute()
	length := p.Length(route)
	return attempt{
		Problem: p, traits: p.Cost.Traits(), exact: options.Exact, seed: options.Seed,
		Tour: Tour{Route: route, Method: InputOrder, Length: length, InputLength: length},
	}
}

func (a *attempt) holeSites() sites {
	if a.holes == nil {
		a.holes = new(newSites(a.Problem, false))
	}
	return *a.holes
}

func (a *attempt) cycleSites() sites {
	if !a.Closed || a.Home == nil {
		return a.holeSites()
	}
	if a.cycle == nil {
		a.cycle = new(newSites(a.Problem, true))
	}
	return *a.cycle
}

func (a *attempt) random() *rand.Rand {
	if a.rng == nil {
		a.rng = rand.New(rand.NewPCG(a.seed, uint64(len(a.Points))))
	}
	return a.rng
}

// forkRandom returns a source for another goroutine.
func (a *attempt) forkRandom() *rand.Rand {
	return rand.New(rand.NewPCG(a.random().Uint64(), 0))
}

// offer keeps a route if it is shorter than the best so far.
func (a *attempt) offer(route geom.Route) {
	if length := a.Problem.Length(route); length < a.Tour.Length {
		a.Route, a.Tour.Length = route, length
		a.tell(nil)
	}
}

// raise keeps a lower bound if it is higher than the best so far.
func (a *attempt) raise(bound float64) {
	if a.traits.Whole {
		bound = math.Ceil(bound * (1 - 1e-12))
	}
	if bound > a.LowerBound {
		a.LowerBound = bound
		a.tell(nil)
	}
}

// raiseByNorm takes a bound under the norm that the metric is or rounds.
func (a *attempt) raiseByNorm(bound float64) {
	moves := float64(len(a.Points) + 1)
	if a.traits.Whole {
		// Rounding up must not turn an error in the last bits into a whole unit.
		bound *= 1 - proofTolerance
	}
	a.raise(bound - a.traits.Shortfall*moves)
}

// raiseByExtent is the bound that is left when there was no time for another:
// a route must cross its points' box.
func (a *attempt) raiseByExtent() {
	var cost geom.Cost
	switch {
	case a.traits.Normed:
		cost = a.traits.Norm
	case a.traits.Triangle:
		cost = a.Cost
	default:
		return
	}
	// The outermost points lie on opposite sides of the box.
	box := geom.Bounds(a.Points)
	left := a.Points[slices.IndexFunc(a.Points, func(p geom.Point) bool { return p.X == box.Min.X })]
	right := a.Points[slices.IndexFunc(a.Points, func(p geom.Point) bool { return p.X == box.Max.X })]
	bottom := a.Points[slices.IndexFunc(a.Points, func(p geom.Point) bool { return p.Y == box.Min.Y })]
	top := a.Points[slices.IndexFunc(a.Points, func(p geom.Point) bool { return p.Y == box.Max.Y })]
	bound := max(cost.Dist(left, right), cost.Dist(bottom, top))
	if a.Closed {
		bound *= 2
	}
	for _, slot := range a.Slots {
		bound -= cost.Dist(a.Points[slot.Stop], slot.End)
	}
	a.raiseByNorm(bound * (1 - proofTolerance))
}

func (a *attempt) gap() float64 { return a.Tour.Length - a.LowerBound }

func (a *attempt) proven() bool { return a.gap() <= proofTolerance*a.Tour.Length }

func (a *attempt) result() Tour {
	if a.isProvenByCuts {
		a.Method = BranchBound
	}
	if a.Method == ParallelLines && a.isFanned {
		a.Method = AlmostParallelLines
	}
	if !a.proven() {
		a.raiseByExtent()
	}
	// A bound far above the tour is a fault, and is left for the caller to catch.
	a.Optimal = a.proven()
	if math.Abs(a.gap()) <= proofTolerance*a.Tour.Length {
		a.LowerBound = a.Tour.Length
	}
	return a.Tour
}
