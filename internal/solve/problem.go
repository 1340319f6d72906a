package solve

import "github.com/hulltour/hulltour/internal/geom"

// Problem asks for one tour.
type Problem struct {
	geom.Stops
	// Cost is nil for the Euclidean distance.
	Cost geom.Cost
	// Closed tours return to where they began.
	Closed bool
	// Home, if set, is where the tour begins. It is not a stop.
	Home *geom.Point
}

func (p Problem) cost() geom.Cost {
	if p.Cost == nil {
		return geom.Metric{}
	}
	return p.Cost
}

// Length measures route's travel: the moves between stops and from and to the
// home, but not the cuts along slots.
func (p Problem) Length(route geom.Route) float64 {
	if len(route.Order) == 0 {
		return 0
	}
	entries, exits := p.Ends(route)
	first, rest := route.Order[0], route.Order
	// Under TSPLIB's GEO even a move to the same place costs 1, so none is made.
	var start, at geom.Point
	if p.Home != nil {
		start, at = *p.Home, *p.Home
	} else {
		start, at, rest = entries[first], exits[first], rest[1:]
	}
	cost := p.cost()
	length := 0.0
	for _, stop := range rest {
		length += cost.Dist(at, entries[stop])
		at = exits[stop]
	}
	if p.Closed {
		length += cost.Dist(at, start)
	}
	return length
}

// Method names the algorithm that gave a tour.
type Method string

// The methods, as results record them.
const (
	Trivial             Method = "trivial"
	HullAndLine         Method = "hull-and-line"
	Subsets             Method = "dynamic-programming"
	ParallelLines       Method = "parallel-lines"
	AlmostParallelLines Method = "almost-parallel-lines"
	BranchBound         Method = "branch-and-bound"
	LocalSearch         Method = "local-search"
	// InputOrder is left when the time limit passes before any method has run.
	InputOrder Method = "input-order"
)

// Tour answers a Problem.
type Tour struct {
	geom.Route
	Method Method
	// Length is never above InputLength, the travel in the input's order.
	Length, InputLength float64
	// LowerBound is never above the length of the best tour there is.
	LowerBound float64
	// Optimal means proven, to 1e-9 of the length.
	Optimal bool
}
