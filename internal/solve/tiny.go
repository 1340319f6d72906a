package solve

import (
	"slices"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/subsets"
)

// isTrivial reports whether no order can be shorter than the input's.
func (a *attempt) isTrivial() bool {
	free := 1
	if a.Closed {
		free = 3
	} else if a.Home == nil {
		free = 2
	}
	if a.Closed && a.Home != nil {
		free--
	}
	return a.Tour.Length == 0 || len(a.Slots) == 0 && len(a.Points) <= free
}

func (a *attempt) acceptInput(*effort.Budget) { a.LowerBound = a.Tour.Length }

// isTiny allows more where one-way cuts keep the other methods from a proof.
func (a *attempt) isTiny() bool {
	if a.hasOneWayCuts() {
		return subsets.Cost(a.Stops) <= oneWayEffort
	}
	return subsets.Cost(a.Stops) <= tinyEffort
}

func (a *attempt) hasOneWayCuts() bool {
	return slices.ContainsFunc(a.Slots, func(slot geom.Slot) bool { return slot.OneWay })
}

func (a *attempt) solveSubsets(*effort.Budget) {
	a.offer(subsets.Solve(a.Stops, a.Cost, a.Closed, a.Home))
	a.LowerBound = a.Tour.Length
}
