// Package subsets finds the best route through a few stops by dynamic
// programming over the sets of stops visited (Bellman, Journal of the ACM 9, 1962; Held
// and Karp, Journal of SIAM 10, 1962). A set is a number with a bit for each stop.
package subsets

import (
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
)

// Cost is about what Solve takes for so many stops. It needs 16·n·2^n bytes at most.
func Cost(stops geom.Stops) time.Duration {
	const mostThatFit = 30 // beyond which the shift would overflow
	if len(stops.Points) > mostThatFit {
		return math.MaxInt64
	}
	ways := len(stops.Points) + len(stops.Slots)
	return time.Duration(ways*ways) << len(stops.Points) / 2
}

// way is one direction through a stop.
type way struct {
	stop, slot  int
	entry, exit geom.Point
	reversed    bool
}

// Solve returns the shortest route through one or more stops.
func Solve(stops geom.Stops, cost geom.Cost, closed bool, home *geom.Point) geom.Route {
	t := newTable(stops, cost)
	starts, ends := make([]float64, len(t.ways)), make([]float64, len(t.ways))
	if home != nil || !closed {
		for i, w := range t.ways {
			if home != nil {
				starts[i] = cost.Dist(*home, w.entry)
			}
			if closed {
				ends[i] = cost.Dist(w.exit, *home)
			}
		}
		route, _ := t.shortest(starts, ends)
		return route
	}
	// A closed tour may as well begin with the first stop, either way round.
	var best geom.Route
	least := math.Inf(1)
	for first := range t.firstWay[1] {
		for i, w := range t.ways {
			starts[i], ends[i] = math.Inf(1), cost.Dist(w.exit, t.ways[first].entry)
		}
		starts[first] = 0
		if route, length := t.shortest(starts, ends); length < least {
			best, least = route, length
		}
	}
	return best
}

type table struct {
	ways []way
	// firstWay[s] is where the ways of stop s begin.
	firstWay []int
	slots    int
	// moves[to*len(ways)+from] is the travel between two ways.
	moves []float64
	// paths[set*len(ways)+last] is the shortest path through a set of stops.
	paths []float64
}

func newTable(stops geom.Stops, cost geom.Cost) *table {
	t := &table{slots: len(stops.Slots)}
	slot := 0
	for stop, p := range stops.Points {
		t.firstWay = append(t.firstWay, len(t.ways))
		if slot == len(stops.Slots) || int(stops.Slots[slot].Stop) != stop {
			t.ways = append(t.ways, way{stop: stop, entry: p, exit: p})
			continue
		}
		end := stops.Slots[slot].End
		t.ways = append(t.ways, way{stop, slot, p, end, false})
		if !stops.Slots[slot].OneWay {
			t.ways = append(t.ways, way{stop, slot, end, p, true})
		}
		slot++
	}
	t.firstWay = append(t.firstWay, len(t.ways))
	for _, to := range t.ways {
		for _, from := range t.ways {
			t.moves = append(t.moves, cost.Dist(from.exit, to.entry))
		}
	}
	t.paths = make([]float64, len(t.ways)<<len(stops.Points))
	return t
}

// shortest solves for the given costs of starting and ending with each way.
func (t *table) shortest(starts, ends []float64) (geom.Route, float64) {
	width := len(t.ways)
	all := len(t.paths)/width - 1
	for set := 1; set <= all; set++ {
		for last, w := range t.ways {
			length := math.Inf(1)
			if rest := set &^ (1 << w.stop); rest == 0 {
				length = starts[last]
			} else if rest != set {
				_, length = t.extend(rest, t.moves[last*width:])
			}
			t.paths[set*width+last] = length
		}
	}
	route := geom.Route{Order: make([]int32, 0, bits.Len(uint(all))), Reversed: make([]bool, t.slots)}
	last, length := t.extend(all, ends)
	for set := all; set != 0; last, _ = t.extend(set, t.moves[last*width:]) {
		w := t.ways[last]
		route.Order = append(route.Order, int32(w.stop))
		if w.reversed {
			route.Reversed[w.slot] = true
		}
		set &^= 1 << w.stop
	}
	slices.Reverse(route.Order)
	return route, length
}

// extend returns the best last way of a path through set, given what follows each.
func (t *table) extend(set int, then []float64) (last int, length float64) {
	length = math.Inf(1)
	for i, before := range t.paths[set*len(t.ways):][:len(t.ways)] {
		if before+then[i] < length {
			last, length = i, before+then[i]
		}
	}
	return last, length
}
