package gcode

import "github.com/hulltour/hulltour/internal/geom"

func (w *writer) rapidZ(z float64) {
	w.endCycle()
	w.line("G0", word{'Z', z})
	w.at.Z = z
}

func (w *writer) raise(z float64) {
	w.rapidZ(z)
	w.isRaised = true
}

func (w *writer) rise() { w.raise(w.ChangeHeight) }

func (w *writer) retract() {
	w.rapidZ(w.SafeHeight)
	w.isRaised = false
}

func (w *writer) withdraw() {
	w.rise()
	if w.bit.SpindleSpeed > 0 || w.bit.group == nil && w.SpindleSpeed > 0 {
		w.line("M5")
	}
}

// isInTheWay reports whether a keep-out stands between the tool and a point.
func (w *writer) isInTheWay(to geom.Point) bool {
	return w.Room.clearance(w.at.Point, to, w.bit.radius) > w.at.Z
}

// traverse moves sideways, over any keep-out on the way.
func (w *writer) traverse(to geom.Point) {
	if w.isInTheWay(to) {
		w.raise(w.Room.clearance(w.at.Point, to, w.bit.radius))
	}
	w.endCycle()
	w.line("G0", word{'X', to.X}, word{'Y', to.Y})
	w.at.Point = to
}

// hover moves over a point before it comes down to the safe height, so that the
// way from a tool change clears the clamps.
func (w *writer) hover(over geom.Point) {
	w.traverse(over)
	if w.isRaised {
		w.retract()
	}
}

// approach is hover, and on down to where the feed begins.
func (w *writer) approach(at geom.Point) {
	w.hover(at)
	if w.ApproachHeight < w.at.Z {
		w.rapidZ(w.ApproachHeight)
	}
}
