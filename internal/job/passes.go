package job

import (
	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve"
)

// Problems returns what is solved for a group: a problem for each of its passes.
func (f *File) Problems(group *format.Group) []solve.Problem {
	cost := f.costFor(group)
	if group.Passes == nil {
		return []solve.Problem{f.problem(group.Stops, cost)}
	}
	problems := make([]solve.Problem, len(group.Passes))
	for i, pass := range group.Passes {
		problems[i] = f.problem(stopsOf(group, pass), cost)
	}
	return problems
}

// problemsOf returns those of all a board's groups, one after the other.
func (f *File) problemsOf(board *format.Board) (problems []solve.Problem) {
	for i := range board.Groups {
		problems = append(problems, f.Problems(&board.Groups[i])...)
	}
	return problems
}

func (f *File) problem(stops geom.Stops, cost geom.Cost) solve.Problem {
	return solve.Problem{Stops: stops, Cost: cost, Closed: f.Path == Closed, Home: f.Home}
}

// stopsOf returns the stops of one pass, numbered from 0.
func stopsOf(group *format.Group, pass []int32) geom.Stops {
	stops := geom.Stops{Points: make([]geom.Point, len(pass))}
	for i, stop := range pass {
		stops.Points[i] = group.Points[stop]
		if slot := group.SlotAt(stop); slot >= 0 {
			renumbered := group.Slots[slot]
			renumbered.Stop = int32(i)
			stops.Slots = append(stops.Slots, renumbered)
		}
	}
	return stops
}

// joinPasses makes one tour of the tours of a group's passes. Its method is
// that of the largest pass.
func joinPasses(group *format.Group, problems []solve.Problem, passes []solve.Tour) Tour {
	tour := Tour{
		Tool: group.Tool, Diameter: group.Diameter, Points: group.Holes(), Slots: len(group.Slots),
		Optimal: true, Stops: group.Stops,
	}
	largest := -1
	for _, pass := range passes {
		tour.InputLength += pass.InputLength
		tour.Length += pass.Length
		tour.LowerBound += pass.LowerBound
		tour.Optimal = tour.Optimal && pass.Optimal
		if len(pass.Order) > largest {
			largest, tour.Method = len(pass.Order), pass.Method
		}
	}
	if group.Passes == nil {
		tour.Route = passes[0].Route
		return tour
	}
	tour.Route = geom.Route{Order: make([]int32, 0, len(group.Points)), Reversed: make([]bool, len(group.Slots))}
	for i, stops := range group.Passes {
		for _, stop := range passes[i].Order {
			tour.Route.Order = append(tour.Route.Order, stops[stop])
		}
		for k, slot := range problems[i].Slots {
			tour.Route.Reversed[group.SlotAt(stops[slot.Stop])] = passes[i].Reversed[k]
		}
	}
	return tour
}
