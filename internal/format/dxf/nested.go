package dxf

import (
	"slices"

	"github.com/hulltour/hulltour/internal/geom"
)

const (
	// neighbours is how many are looked at, as a circle may be drawn more than once.
	neighbours = 6
	// centred is the share of its diameter by which a centre mark may miss a circle's centre.
	centred = 0.01
)

// dropCentreMarks removes the points that only mark the centre of a circle. It
// returns a circle that has a smaller hole within it, if any: that is a pad, a
// counterbore or an outline.
func (e *expansion) dropCentreMarks() (outer hole, found bool) {
	if !slices.ContainsFunc(e.holes, func(h hole) bool { return h.diameter != e.holes[0].diameter }) {
		return hole{}, false
	}
	items := make([]geom.Indexed, len(e.holes))
	for i, next := range e.holes {
		items[i] = geom.Indexed{Point: next.at, Index: int32(i)}
	}
	tree := geom.NewTree(items, func() bool { return false })
	isMark := make([]bool, len(e.holes))
	var room [neighbours]geom.Neighbour
	for _, item := range tree.Items {
		around := e.holes[item.Index]
		for _, near := range tree.Nearest(item, geom.Anywhere, room[:]) {
			inner := e.holes[near.Index]
			switch {
			case inner.diameter >= around.diameter || near.Remoteness >= square(around.diameter/2):
			case inner.diameter == 0 && near.Remoteness <= square(centred*around.diameter):
				isMark[near.Index] = true
			default:
				outer, found = around, true
			}
		}
	}
	kept := e.holes[:0]
	for i, next := range e.holes {
		if !isMark[i] {
			kept = append(kept, next)
		}
	}
	e.holes = kept
	return outer, found
}

func square(value float64) float64 { return value * value }
