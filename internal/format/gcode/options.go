package gcode

import (
	"cmp"
	"fmt"
	"math"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// Dialect is the controller that a program is for.
type Dialect string

// LinuxCNC drills with the canned cycle G81, which GRBL lacks.
const (
	LinuxCNC Dialect = "linuxcnc"
	GRBL     Dialect = "grbl"
)

// ToolChange is how the next tool gets into the spindle.
type ToolChange string

// The kinds of tool change. The zero value is M6 on LinuxCNC and Pause on GRBL.
const (
	M6    ToolChange = "m6"
	Pause ToolChange = "pause"
	// NoChange cuts everything with the tool that is fitted.
	NoChange ToolChange = "none"
)

// Slots is how slots are cut.
type Slots string

// The ways of cutting slots.
const (
	// AsInFile drills G85 slots and mills routed ones.
	AsInFile Slots = "auto"
	// Drilled makes a row of overlapping holes, which puts no side load on the bit.
	Drilled Slots = "drill"
	Milled  Slots = "mill"
)

// Options describe the machine. Lengths are in millimetres, with Z at 0 on top
// of the board, and feeds in millimetres a minute. Start from Defaults.
type Options struct {
	Dialect Dialect
	// Depth is how far the tool goes below the top. Its sign is ignored.
	Depth float64
	// SafeHeight is the height of moves between holes. Tools are changed at
	// ChangeHeight, or higher if SafeHeight or a keep-out is.
	SafeHeight, ChangeHeight float64
	// ApproachHeight is where a rapid descent gives way to the feed. At 0 it is SafeHeight.
	ApproachHeight float64
	// Cutting holds for each bit, but for what Bits say.
	Cutting
	// Bits are by ascending size.
	Bits []Bit
	// MillFeed is for cuts sideways, and MillStep is how far a helix sinks in one turn.
	MillFeed, MillStep float64
	// SpinUp is the seconds between starting the spindle and the first cut.
	SpinUp     float64
	ToolChange ToolChange
	// ChangeAt, if set, is where the operator reaches the spindle.
	ChangeAt *geom.Point
	// Probe, if set, measures each new bit.
	Probe *Probe
	// FilePerBit gives each bit a program of its own, in place of a change.
	FilePerBit bool
	Slots      Slots
	// Mirror reflects the board in the line X = MirrorAxis, to drill it from the back.
	Mirror     bool
	MirrorAxis float64
	// Unit is that of a point list which names none.
	Unit format.Unit
	Room Room
}

// Cutting is what depends on the size of a bit.
type Cutting struct {
	// Feed is for plunges.
	Feed float64
	// SpindleSpeed is in revolutions a minute. At 0 the spindle is left to the operator.
	SpindleSpeed float64
	// Peck, unless 0, is how much deeper the bit goes before it comes out to clear its flutes.
	Peck float64
	// HitLimit, unless 0, is how many holes a bit drills before a fresh one is asked for.
	HitLimit int
}

// Bit is the Cutting of the bits up to some diameter. A zero field says nothing.
type Bit struct {
	UpTo float64
	Cutting
}

// Probe is a plate or a switch that a new bit is lowered on to.
type Probe struct {
	At geom.Point
	// Height is that of the contact above the top of the board, and Overrun how far
	// below that the bit may go in search of it.
	Height, Overrun float64
	Feed            float64
	// Clip means that a lead is clipped to the bit, and must come off before it turns.
	Clip bool
}

// Defaults suit a board of 1.6 mm on a small router.
func Defaults() Options {
	return Options{
		Dialect:      LinuxCNC,
		Depth:        1.8,
		SafeHeight:   2,
		ChangeHeight: 25,
		Cutting:      Cutting{Feed: 100, SpindleSpeed: 10_000},
		MillFeed:     100,
		MillStep:     0.5,
		SpinUp:       2,
		Slots:        AsInFile,
		Unit:         format.Millimetre,
	}
}

// OptionError is an option that cannot be used.
type OptionError struct {
	// Option is its flag without the dashes, and Problem reads on from that.
	Option, Problem string
}

func (e *OptionError) Error() string { return "--" + e.Option + " " + e.Problem }

func refuse(option, problem string, args ...any) error {
	return &OptionError{Option: option, Problem: fmt.Sprintf(problem, args...)}
}

// The range of a length or a speed. A peck or a turn of a helix goes at least
// LeastStep, which bounds the length of a program.
const (
	Least     = 0.001
	Most      = 1e6
	LeastStep = 0.01
)

// Check returns an *OptionError for the first option out of range.
func (o Options) Check() error {
	for _, number := range []struct {
		flag       string
		value, low float64
	}{
		{"depth", math.Abs(o.Depth), Least},
		{"safe-height", o.SafeHeight, Least},
		{"change-height", o.ChangeHeight, Least},
		{"approach-height", cmp.Or(o.ApproachHeight, Least), Least},
		{"feed", o.Feed, Least},
		{"mill-feed", o.MillFeed, Least},
		{"mill-step", o.MillStep, LeastStep},
		{"peck", cmp.Or(o.Peck, LeastStep), LeastStep},
		{"hit-limit", float64(o.HitLimit), 0},
		{"spindle-speed", o.SpindleSpeed, 0},
		{"mirror-axis", o.MirrorAxis, -Most},
	} {
		if !(number.low <= number.value && number.value <= Most) {
			return refuse(number.flag, "is %g: want a number from %s to %.0f", number.value, appendNumber(nil, number.low), Most)
		}
	}
	switch {
	case o.Dialect != LinuxCNC && o.Dialect != GRBL:
		return refuse("dialect", "is %q: want linuxcnc or grbl", o.Dialect)
	case o.ToolChange != "" && o.ToolChange != M6 && o.ToolChange != Pause && o.ToolChange != NoChange:
		return refuse("tool-change", "is %q: want m6, pause or none", o.ToolChange)
	case o.Slots != AsInFile && o.Slots != Drilled && o.Slots != Milled:
		return refuse("slots", "is %q: want auto, drill or mill", o.Slots)
	case format.ParseUnit(string(o.Unit)) == format.NoUnit:
		return refuse("unit", "is %q: want mm, in, mil, cm, um or m", o.Unit)
	case o.MirrorAxis != 0 && !o.Mirror:
		return refuse("mirror-axis", "is %g, but --mirror is not given", o.MirrorAxis)
	case o.FilePerBit && o.ToolChange == NoChange:
		return refuse("file-per-bit", "changes bits, but the tool change is none")
	}
	return nil
}

// resolved settles the options that depend on others.
func (o Options) resolved() Options {
	o.Depth = math.Abs(o.Depth)
	o.ChangeHeight = max(o.ChangeHeight, o.SafeHeight, o.Room.highestClearance())
	o.ApproachHeight = min(cmp.Or(o.ApproachHeight, o.SafeHeight), o.SafeHeight)
	if o.ToolChange == "" && o.Dialect == GRBL {
		o.ToolChange = Pause
	}
	o.ToolChange = cmp.Or(o.ToolChange, M6)
	return o
}

// cuttingFor returns how a bit of that diameter cuts. One of unknown size may be
// the smallest.
func (o Options) cuttingFor(diameter float64) Cutting {
	const rounding = 0.005 // mm: 0.0315 in is a bit of 0.8 mm
	for _, bit := range o.Bits {
		if diameter <= bit.UpTo+rounding {
			return Cutting{
				Feed:         cmp.Or(bit.Feed, o.Feed),
				SpindleSpeed: cmp.Or(bit.SpindleSpeed, o.SpindleSpeed),
				Peck:         cmp.Or(bit.Peck, o.Peck),
				HitLimit:     cmp.Or(bit.HitLimit, o.HitLimit),
			}
		}
	}
	return o.Cutting
}
