package gcode

import (
	"errors"
	"math"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

const (
	// ridge is the highest that is left between the holes of a drilled slot, in mm.
	ridge = 0.0127
	// After a peck the bit goes back into its hole at so many times its feed, as no
	// rapid move may go below the surface,
	reentryFactor = 5
	// until it is this far above the bottom, in mm.
	reentryGap = 0.1
)

// spend counts moves that the input does not have, and reports whether they are still few enough.
func (w *writer) spend(moves float64) bool {
	w.moves += moves
	return w.moves <= format.MaxPoints
}

func (w *writer) drill(at geom.Point) error {
	if w.bit.hits == w.bit.HitLimit && w.bit.hits > 0 {
		w.renew()
	}
	w.bit.hits++
	switch {
	case 0 < w.bit.Peck && w.bit.Peck < w.Depth:
		return w.peck(at)
	case w.Dialect == GRBL:
		w.approach(at)
		w.feedZ(-w.Depth, w.bit.Feed)
		w.retract()
	case w.inCycle && !w.isInTheWay(at):
		w.line("", word{'X', at.X}, word{'Y', at.Y})
		w.at.Point = at
	default:
		w.beginCycle(at)
	}
	return nil
}

func (w *writer) feedZ(z, feed float64) {
	w.line("G1", word{'Z', z}, word{'F', feed})
	w.at.Z = z
}

func (w *writer) beginCycle(at geom.Point) {
	w.hover(at)
	// G98 returns to the height at which the cycle began, and G99 only to R.
	codes := "G99 G81"
	if w.ApproachHeight < w.SafeHeight {
		codes = "G98 G81"
	}
	w.line(codes, word{'X', at.X}, word{'Y', at.Y}, word{'Z', -w.Depth}, word{'R', w.ApproachHeight}, word{'F', w.bit.Feed})
	w.inCycle = true
}

func (w *writer) endCycle() {
	if w.inCycle {
		w.line("G80")
		w.inCycle = false
	}
}

// stepsOf is how many equal steps, of at most some length, make up the depth.
func (w *writer) stepsOf(length float64) int { return int(math.Ceil(w.Depth/length - written)) }

func (w *writer) peck(at geom.Point) error {
	pecks := w.stepsOf(w.bit.Peck)
	if !w.spend(float64(pecks)) {
		return errors.New("the pecks are too many: raise --peck")
	}
	w.approach(at)
	for peck := 1; peck < pecks; peck++ {
		bottom := -w.Depth * float64(peck) / float64(pecks)
		w.feedZ(bottom, w.bit.Feed)
		w.rapidZ(w.ApproachHeight)
		w.feedZ(min(bottom+reentryGap, w.ApproachHeight), w.bit.Feed*reentryFactor)
	}
	w.feedZ(-w.Depth, w.bit.Feed)
	w.retract()
	return nil
}

// pitchOf is the greatest distance between the holes of a drilled slot.
func pitchOf(diameter float64) float64 { return 2 * math.Sqrt(ridge*max(diameter-ridge, ridge)) }

// partsOf is into how many parts halving splits a stretch, until none is longer than the pitch.
func partsOf(length, pitch float64) int {
	parts := 1
	for length/float64(parts) > pitch {
		parts *= 2
	}
	return parts
}

// drillAlong drills each stretch's ends, and then halves the gaps until the
// ridges between the holes are low. Every hole thus has as much material on one
// side as on the other, and the bit does not wander.
func (w *writer) drillAlong(from geom.Point, path []format.Move, diameter float64) error {
	if diameter <= 0 {
		return errors.New("it cannot be drilled, as the tool's diameter is not known: use --slots mill")
	}
	pitch := pitchOf(diameter)
	holes := []geom.Point{from}
	for _, move := range path {
		if move.Turn != format.Straight {
			return errors.New("an arc cannot be drilled: use --slots mill")
		}
		length := move.Length(from)
		if !w.spend(2 * length / pitch) {
			return errors.New("drilled, the slots take too many holes: use --slots mill")
		}
		if length > 0 {
			holes = append(holes, move.To)
		}
		for parts := 1; parts < partsOf(length, pitch); parts *= 2 {
			for part := range parts {
				holes = append(holes, from.Plus((float64(part)+0.5)/float64(parts), move.To.Minus(from)))
			}
		}
		from = move.To
	}
	w.comment("slot, as a row of holes")
	for _, hole := range holes {
		if err := w.drill(hole); err != nil {
			return err
		}
	}
	return nil
}
