package solve

import (
	"time"

	"github.com/hulltour/hulltour/internal/solve/effort"
)

// What a problem gets without a time limit.
const (
	// A method whose cost is known beforehand runs at once if it is this cheap. So does
	// a sweep that takes one part in so many of what a search would.
	quickEffort           = 2 * time.Millisecond
	searchesPerQuickSweep = 50
	// The subset programme has to beat branch and cut, which one-way cuts hinder.
	tinyEffort, oneWayEffort = quickEffort / 8, 20 * quickEffort
	// exactEffort is for any method with Options.Exact.
	exactEffort = 20 * time.Second
)

// searchEffort is for the general solver and its bound. Large groups get less
// for each stop, so that a million take about a minute.
func searchEffort(stops int) time.Duration {
	const perStop, base, perStopOfLarge = 640 * time.Microsecond, 8 * time.Second, 40 * time.Microsecond
	n := time.Duration(stops)
	return min(n*perStop, base+n*perStopOfLarge)
}

// sweepEffort is the most that a sweep over lines may cost, once branch and cut has had its turn.
func sweepEffort(stops int) time.Duration {
	const least, perStop, most = 2 * time.Second, 6 * time.Millisecond, 10 * time.Second
	return min(max(least, perStop*time.Duration(stops)), most)
}

// A small problem goes to branch and cut at once.
const (
	maxSmall = 300
	// It gets this share of a time limit, or without one proofEffort.
	smallShare, proofEffort = 0.5, 300 * time.Millisecond
	// The gap to the best tour decides the size of a proof, so a search comes first, with this for each pair of nodes.
	pairEffort = 1300 * time.Nanosecond
)

// ascentEffort is what the Held-Karp ascent gets of the time left.
func ascentEffort(nodes int, left time.Duration) time.Duration {
	// With the least, the bound is within about 1% of where it converges, and with the
	// most within 0.1%. Even the least repays itself in the search.
	const leastPerNode, mostPerNode = 12 * time.Microsecond, 120 * time.Microsecond
	const usualShare = 0.04
	n := time.Duration(nodes)
	usual := min(leastPerNode*n+time.Duration(usualShare*float64(left)), mostPerNode*n)
	return min(usual, time.Duration(greatestAscentShare*float64(left)))
}

// greatestAscentShare leaves the search enough to follow the guide once.
const greatestAscentShare = 0.8

// leastToSearchMeanwhile is the size from which the ascent takes long enough to leave other cores idle.
const leastToSearchMeanwhile = 8000

// The first turn of search and proof has this for each node, and each later one so many times more.
const (
	firstTurn  = 1500 * time.Microsecond
	turnGrowth = 3
)

// proofShare is the part of a turn that goes to branch and cut.
func proofShare(nodes int, turn time.Duration, exact bool) float64 {
	// It takes about this long to pass the Held-Karp bound. A pivot costs more the larger the programme is.
	const perNode, perPair = 130 * time.Microsecond, 15 * time.Nanosecond
	// The search gains little beyond ample for each node, so the proof gets the rest.
	const ample = 1200 * time.Microsecond
	const leastShare, greatestShare, exactShare = 0.42, 0.7, 0.85
	n := float64(nodes)
	share := min(max(leastShare, 1-float64(ample)*n/float64(turn)), greatestShare)
	if exact {
		share = exactShare
	}
	if share*float64(turn) < float64(float64(perNode)*n)+float64(float64(perPair)*n*n) {
		return 0
	}
	return share
}

// undirectedShare goes to a problem with one-way cuts as if they could be turned.
const undirectedShare = 0.4

// routeTime is what turning a tour into a route takes for each stop, which a time limit must leave.
const routeTime = 60 * time.Nanosecond

// allow returns the budget for a step: a share of the time left, or without a
// time limit a fixed amount.
func allow(budget *effort.Budget, share float64, fixed time.Duration) *effort.Budget {
	if budget.Timed() {
		return budget.Share(share)
	}
	return budget.Take(fixed)
}
