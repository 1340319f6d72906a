package job

import (
	"math"
	"slices"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve"
)

// A tool's tour is never longer than its input. But people also measure the
// path through its round holes alone, and that can grow where slots or several
// passes have a say. This file keeps it from growing.

// holeTravel measures the path through a group's round holes, across its passes.
func (f *File) holeTravel(group *format.Group, route geom.Route) float64 {
	var holes geom.Stops
	for _, visit := range group.Visits(route) {
		if visit.Slot < 0 {
			holes.Points = append(holes.Points, visit.Entry)
		}
	}
	return f.problem(holes, f.Cost).Length(holes.InputRoute())
}

// keepHolesShort returns the group's tour. If the solved passes lengthen the
// path through the holes, it turns passes round, and failing that puts the holes
// back in the input's order and moves only the slots.
func (f *File) keepHolesShort(group *format.Group, problems []solve.Problem, passes []solve.Tour) Tour {
	tour := joinPasses(group, problems, passes)
	if group.Holes() == 0 || len(group.Slots) == 0 && len(passes) == 1 {
		return tour
	}
	allowed := f.holeTravel(group, group.InputRoute()) * (1 + tolerance/1000)
	for _, remedy := range []func([]solve.Problem, []solve.Tour){turnPasses, restoreHoles} {
		if f.holeTravel(group, tour.Route) <= allowed {
			break
		}
		remedy(problems, passes)
		tour = joinPasses(group, problems, passes)
	}
	return tour
}

// turnPasses reverses the passes of holes that then lie better between their
// neighbours, where that leaves their length as it is.
func turnPasses(problems []solve.Problem, passes []solve.Tour) {
	for i, problem := range problems {
		if len(problem.Slots) > 0 || problem.Home != nil && !problem.Closed {
			continue
		}
		order := passes[i].Order
		first, last := problem.Points[order[0]], problem.Points[order[len(order)-1]]
		gain := 0.0
		if i > 0 {
			before := problems[i-1].Points[passes[i-1].Order[len(passes[i-1].Order)-1]]
			gain += problem.Cost.Dist(before, first) - problem.Cost.Dist(before, last)
		}
		if i+1 < len(problems) {
			after := problems[i+1].Points[passes[i+1].Order[0]]
			gain += problem.Cost.Dist(last, after) - problem.Cost.Dist(first, after)
		}
		if gain > 0 {
			slices.Reverse(order)
		}
	}
}

func restoreHoles(problems []solve.Problem, passes []solve.Tour) {
	for i, problem := range problems {
		if len(problem.Slots) == len(problem.Points) {
			continue
		}
		pass, solved := &passes[i], passes[i].Length
		pass.Route, pass.Length = problem.InputRoute(), pass.InputLength
		if route, ok := insertSlots(problem); ok && problem.Length(route) < pass.Length {
			pass.Route, pass.Length = route, problem.Length(route)
		}
		pass.LowerBound = min(pass.LowerBound, pass.Length)
		if pass.Length > solved*(1+tolerance/1000) {
			pass.Optimal, pass.Method = false, solve.LocalSearch
		}
	}
}

// insertSlots puts each slot where it adds least among the holes in the input's
// order. It declines a problem for which that would take long.
func insertSlots(problem solve.Problem) (geom.Route, bool) {
	const mostWork = 20_000_000
	if len(problem.Slots) == 0 || len(problem.Slots) > mostWork/len(problem.Points) {
		return geom.Route{}, false
	}
	route := problem.InputRoute()
	for _, slot := range slices.Backward(problem.Slots) {
		route.Order = slices.Delete(route.Order, int(slot.Stop), int(slot.Stop)+1)
	}
	entries, exits := problem.Ends(route)
	for i, slot := range problem.Slots {
		best, lowest := 0, math.Inf(1)
		for at := range len(route.Order) + 1 {
			gap := gapAt(problem, route.Order, entries, exits, at)
			if cost := gap.detour(entries[slot.Stop], slot.End); cost < lowest {
				best, lowest, route.Reversed[i] = at, cost, false
			}
			if cost := gap.detour(slot.End, entries[slot.Stop]); cost < lowest && !slot.OneWay {
				best, lowest, route.Reversed[i] = at, cost, true
			}
		}
		if route.Order = slices.Insert(route.Order, best, slot.Stop); route.Reversed[i] {
			entries[slot.Stop], exits[slot.Stop] = exits[slot.Stop], entries[slot.Stop]
		}
	}
	return route, true
}

// gap is a move of a tour. At the end of an open path, one side is nil.
type gap struct {
	cost     geom.Cost
	from, to *geom.Point
}

func gapAt(problem solve.Problem, order []int32, entries, exits []geom.Point, at int) gap {
	found := gap{cost: problem.Cost, from: problem.Home}
	if at > 0 || problem.Closed && problem.Home == nil {
		found.from = &exits[order[(at+len(order)-1)%len(order)]]
	}
	if at < len(order) || problem.Closed && problem.Home == nil {
		found.to = &entries[order[at%len(order)]]
	} else if problem.Closed {
		found.to = problem.Home
	}
	return found
}

func (g gap) detour(entry, exit geom.Point) float64 {
	leg := func(a, b *geom.Point) float64 {
		if a == nil || b == nil {
			return 0
		}
		return g.cost.Dist(*a, *b)
	}
	return leg(g.from, &entry) + leg(&exit, g.to) - leg(g.from, g.to)
}
