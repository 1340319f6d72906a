package job

import (
	"slices"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/machine"
	"github.com/hulltour/hulltour/internal/solve"
)

// leg is an open path that is made as a whole, and perhaps the other way round.
type leg struct {
	first, last geom.Point
	mayTurn     bool
}

func legOf(stops geom.Stops, route geom.Route) leg {
	entries, exits := stops.Ends(route)
	isOneWay := func(slot geom.Slot) bool { return slot.OneWay }
	return leg{entries[route.Order[0]], exits[route.Order[len(route.Order)-1]], !slices.ContainsFunc(stops.Slots, isOneWay)}
}

func (l leg) turnedIf(turn bool) leg {
	if turn && l.mayTurn {
		l.first, l.last = l.last, l.first
	}
	return l
}

// bestTurns says which of a series of legs to turn round, so that the moves between
// them, and from a start if there is one, cost least.
func bestTurns(legs []leg, start *geom.Point, cost geom.Cost) []bool {
	// A way is the best one through the legs so far, with the last turned or not.
	type way struct {
		cost   float64
		end    *geom.Point
		turn   bool
		before *way
	}
	ways := [2]*way{{end: start}, {end: start}}
	for _, l := range legs {
		var next [2]*way
		for i, turn := range [2]bool{false, l.mayTurn} {
			turned := l.turnedIf(turn)
			for _, before := range ways {
				total := before.cost
				if before.end != nil {
					total += cost.Dist(*before.end, turned.first)
				}
				if next[i] == nil || total < next[i].cost {
					next[i] = &way{total, &turned.last, turn, before}
				}
			}
		}
		ways = next
	}
	best := ways[0]
	if ways[1].cost < best.cost {
		best = ways[1]
	}
	turns := make([]bool, len(legs))
	for i := range slices.Backward(turns) {
		turns[i], best = best.turn, best.before
	}
	return turns
}

// turned returns a route without one-way cuts the other way round.
func turned(route geom.Route) geom.Route {
	back := geom.Route{Order: slices.Clone(route.Order), Reversed: make([]bool, len(route.Reversed))}
	slices.Reverse(back.Order)
	for i, reversed := range route.Reversed {
		back.Reversed[i] = !reversed
	}
	return back
}

// joinTools turns the passes round where that shortens the moves from each to the
// next, and from the origin to the first. Problems and tours are group after group.
func (f *File) joinTools(problems []solve.Problem, tours []solve.Tour) {
	if f.Path == Closed || f.Home != nil || len(problems) == 0 {
		return
	}
	next := make([]int, len(f.Groups)+1)
	for i := range f.Groups {
		next[i+1] = next[i] + max(1, len(f.Groups[i].Passes))
	}
	var inOrder []int
	var legs []leg
	for group := range f.InOrder(f.InputRoutes()) {
		i := next[group]
		next[group]++
		inOrder = append(inOrder, i)
		legs = append(legs, legOf(problems[i].Stops, tours[i].Route))
	}
	origin := f.Setup.Options().Placement(f.Unit).OnBoard(geom.Point{})
	for k, turn := range bestTurns(legs, &origin, problems[0].Cost) {
		if turn {
			tours[inOrder[k]].Route = turned(tours[inOrder[k]].Route)
		}
	}
}

// repeatIfShorter replaces the tour of a panel by that of its board, made copy after
// copy, where that is the shorter.
func repeatIfShorter(grid machine.Grid, panel solve.Problem, tour *solve.Tour, board geom.Route) {
	ways := map[bool]geom.Route{false: board, true: turned(board)}
	legs := make([]leg, grid.Copies())
	for n := range legs {
		legs[n] = legOf(copyOf(panel.Stops, n, grid.Copies()), board)
	}
	for _, sweep := range grid.Sweeps() {
		var swept []leg
		for _, n := range sweep {
			swept = append(swept, legs[n])
		}
		for _, turns := range [][]bool{make([]bool, len(sweep)), bestTurns(swept, panel.Home, panel.Cost)} {
			route := geom.Route{Reversed: make([]bool, len(panel.Slots))}
			for i, n := range sweep {
				way := ways[turns[i]]
				for _, stop := range way.Order {
					route.Order = append(route.Order, int32(n*len(way.Order))+stop)
				}
				copy(route.Reversed[n*len(way.Reversed):], way.Reversed)
			}
			if length := panel.Length(route); length < tour.Length*(1-tolerance) {
				tour.Route, tour.Length, tour.Method = route, length, solve.LocalSearch
			}
		}
	}
}

// copyOf returns the stops of one of a panel's copies, numbered from 0.
func copyOf(panel geom.Stops, n, copies int) geom.Stops {
	points, slots := len(panel.Points)/copies, len(panel.Slots)/copies
	stops := geom.Stops{Points: panel.Points[n*points:][:points], Slots: slices.Clone(panel.Slots[n*slots:][:slots])}
	for i := range stops.Slots {
		stops.Slots[i].Stop -= int32(n * points)
	}
	return stops
}
