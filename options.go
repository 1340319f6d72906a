package hulltour

import (
	"strconv"
	"time"
)

// Options say how to solve and, for [Reorder], how to read and write. The zero
// value is a good choice. Each field means what the flag of its name does in the
// hulltour command.
type Options struct {
	// Metric is Euclidean by default, or the one that a TSPLIB file names.
	Metric Metric
	// AxisSpeed, if set, divides each axis, so that lengths are times.
	AxisSpeed Point
	// Path is Closed by default, but Open for a drill file, and for any file with a Machine.
	Path Path
	// Home, if set, is where the tour begins. It is not one of the points. For a
	// drill file it is in millimetres.
	Home *Point
	// TimeLimit, if set, takes the place of an effort that is fixed by the input.
	TimeLimit time.Duration
	// Seed picks another tour from the same effort.
	Seed uint64
	// Exact spends the effort on a proof. Without one, the error is an [*UnprovenError].
	Exact bool

	// Cores limits how many goroutines compute at once. The default is all cores.
	Cores int
	// Progress, if set, is called on the caller's goroutine ten times a second, and
	// once at the end.
	Progress func(Progress)

	// Machine is the text of a profile in TOML, of a GRBL $$ listing or of a LinuxCNC INI
	// file, or the name of an example such as "desktop-grbl". Tours are then the quickest
	// on that machine, lengths are seconds, and G-code follows the profile.
	Machine string
	// Bits are the diameters at hand, in millimetres. BitTolerance is nil for the default.
	Bits         []float64
	BitTolerance *float64
	// MillHoles is the diameter of a cutter for the holes that no bit fits.
	MillHoles float64
	Panel     Panel
	// Merge makes one job of the drill files in each folder of a package.
	Merge bool

	// Input says what a file leaves open.
	Input InputOptions
	// As is the form of output. The default is the input's own format.
	As Form
	// GCode goes on top of Machine. It needs As to be AsGCode.
	GCode GCodeOptions
}

// Panel repeats a board. The zero value is the board alone.
type Panel struct {
	Columns, Rows int
	// Pitch is from the origin of one copy to the next, in millimetres.
	Pitch Point
}

// Metric is the cost of a move.
type Metric string

// The usual metrics. See also [Lp].
const (
	Euclidean Metric = "euclidean"
	Manhattan Metric = "manhattan"
	// Chebyshev is the longer side of a move, as on a machine whose axes run at once.
	Chebyshev Metric = "chebyshev"
)

// Lp returns the metric of the p-norm, for p of at least 1.
func Lp(p float64) Metric { return Metric("lp:" + strconv.FormatFloat(p, 'g', -1, 64)) }

// Path says whether a tour returns to its start.
type Path string

// The kinds of path.
const (
	Open   Path = "open"
	Closed Path = "closed"
)

// Form is a form of output.
type Form string

// The forms.
const (
	AsCSV      Form = "csv"
	AsExcellon Form = "excellon"
	AsGCode    Form = "gcode"
	AsJSON     Form = "json"
	AsSVG      Form = "svg"
	AsTour     Form = "tour"
)

// InputOptions say how to read a file. Most files need none.
type InputOptions struct {
	// Format, such as "excellon" or "csv", is found from the content by default.
	Format string
	// DrillHint is the number format of a drill file that states none, such as
	// "inch:2.5:LZ" or "mm:3.3:TZ". DrillFormat overrides even a stated one.
	DrillHint, DrillFormat string
	// The columns of a list, each by its name or by its number from 1. The tool's
	// groups the rows into tours.
	XColumn, YColumn, ToolColumn string
	// DecimalMark is "point" or "comma", for a list whose numbers leave it open.
	DecimalMark string
}

// GCodeOptions describe a machine, in millimetres and millimetres a minute. A zero
// field takes the profile's value, or the default, which suits a board of 1.6 mm on a small router.
type GCodeOptions struct {
	Dialect Dialect
	// Depth is below the top of the board, and the heights are above it.
	Depth, SafeHeight, ChangeHeight float64
	// Feed is for plunges, and MillFeed for cuts along slots.
	Feed, MillFeed float64
	// SpindleSpeed, in revolutions a minute, is nil for the default. At 0 the
	// program leaves the spindle alone.
	SpindleSpeed *float64
	ToolChange   ToolChange
	Slots        Slots
	// Mirror reflects the board in the line X = MirrorAxis, to drill from the back.
	Mirror     bool
	MirrorAxis float64
	// Unit is that of a point list which names none, such as "mm" or "in".
	Unit string
	// ApproachHeight is where a rapid descent gives way to the feed.
	ApproachHeight float64
	// Peck is how much deeper a bit goes before it comes out to clear, and MillStep how
	// far a helix sinks in one turn.
	Peck, MillStep float64
	// HitLimit is how many holes a bit drills before a fresh one is asked for.
	HitLimit int
	// FilePerBit makes the output a zip, with a program for each bit.
	FilePerBit bool
}

// Dialect is the controller that G-code is for.
type Dialect string

// The dialects. LinuxCNC is the default.
const (
	LinuxCNC Dialect = "linuxcnc"
	GRBL     Dialect = "grbl"
)

// ToolChange is how the next tool gets into the spindle.
type ToolChange string

// The default is ChangeByM6 on LinuxCNC, and ChangeByPause on GRBL.
const (
	ChangeByM6    ToolChange = "m6"
	ChangeByPause ToolChange = "pause"
	// ChangeNever cuts everything with the tool that is fitted.
	ChangeNever ToolChange = "none"
)

// Slots is how slots are cut.
type Slots string

// The default is to do as the file does.
const (
	SlotsDrilled Slots = "drill"
	SlotsMilled  Slots = "mill"
)
