package job

import (
	"errors"
	"fmt"
	"math"
	"net/textproto"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/format/csv"
	"github.com/hulltour/hulltour/internal/format/excellon"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/machine"
)

// Option is one of a job's options, as a flag and as a message header.
type Option struct {
	// Name is the flag without its dashes.
	Name string
	// Arg stands for the value in help. It is empty for a switch, whose value
	// is "true" or "false".
	Arg   string
	Usage string
	// Choices lists the values, or the usual ones, where they are few.
	Choices []string
	// Hidden options are left out of help, because submit fills them in itself.
	Hidden bool
	// Set parses a value. Its error does not repeat the option's name.
	Set func(*Options, string) error
	// Get returns the canonical value, or "" where the option is not set.
	Get func(Options) string
}

// Header is the name of the option's message header, such as Hulltour-Axis-Speed.
func (o Option) Header() string { return textproto.CanonicalMIMEHeaderKey("hulltour-" + o.Name) }

// MachineOption names the option whose value is a profile's text. A command reads that from a file.
const MachineOption = "machine"

// OptionTable lists every option. Job ids depend on its order: only append.
var OptionTable = []Option{
	option("metric", "M", "euclidean (default), manhattan, chebyshev or lp:P; TSPLIB files bring their own",
		func(o *Options) **geom.Metric { return &o.Metric }, pointerTo(geom.ParseMetric), (*geom.Metric).String).
		offering("euclidean", "manhattan", "chebyshev"),
	option("axis-speed", "X,Y", "divide each axis by its speed, so that cost is time",
		func(o *Options) *geom.Point { return &o.AxisSpeed }, parseSpeed, pairText),
	option("path", "open|closed", "whether tours return to their start (default: open for drill files and with --machine, else closed)",
		func(o *Options) *Path { return &o.Path }, oneOf(Open, Closed), plain).
		offering(string(Open), string(Closed)),
	option("home", "X,Y", "start every tour here; in mm for drill files",
		func(o *Options) **geom.Point { return &o.Home }, pointerTo(parsePair), func(p *geom.Point) string { return pairText(*p) }),
	option("time-limit", "D", "solve each job for up to this long, such as 10s (default: a fixed effort)",
		func(o *Options) *time.Duration { return &o.TimeLimit }, parseTimeLimit, durationText),
	option("seed", "N", "get another tour from the same effort",
		func(o *Options) *uint64 { return &o.Seed }, parseSeed, func(n uint64) string { return strconv.FormatUint(n, 10) }),
	option("exact", "", "fail a job rather than return a tour that is not proven optimal",
		func(o *Options) *bool { return &o.Exact }, ParseSwitch, strconv.FormatBool),
	option("format", "F", "one of "+format.List(catalog.Formats())+" (default: found from the content)",
		func(o *Options) *catalog.Format { return &o.Format }, catalog.ParseFormat, plain).
		offering(format.Texts(catalog.Formats())...),
	option("drill-format", "UNIT:I.F:ZEROS", "as --drill-hint, but for a file given alone it overrides even a stated format",
		func(o *Options) *excellon.NumberFormat { return &o.DrillFormat }, excellon.ParseNumberFormat, excellon.NumberFormat.String),
	option("drill-hint", "UNIT:I.F:ZEROS", "number format of drill files that leave it open, such as inch:2.5:LZ or mm:3.3:TZ",
		func(o *Options) *excellon.NumberFormat { return &o.DrillHint }, excellon.ParseNumberFormat, excellon.NumberFormat.String),
	option("x-column", "C", "the CSV column with X, by name or by number from 1",
		func(o *Options) *string { return &o.CSV.XColumn }, parseColumn, plain),
	option("y-column", "C", "the CSV column with Y",
		func(o *Options) *string { return &o.CSV.YColumn }, parseColumn, plain),
	option("tool-column", "C", "the CSV column that groups rows into tours",
		func(o *Options) *string { return &o.CSV.ToolColumn }, parseColumn, plain),
	option("decimal-mark", "point|comma", "the decimal mark of a CSV file whose numbers leave it open",
		func(o *Options) *csv.DecimalMark { return &o.CSV.DecimalMark }, oneOf(csv.Point, csv.Comma), plain).
		offering(string(csv.Point), string(csv.Comma)),
	hidden(option("drill-evidence", "TEXT", "what the other files of its package show of a drill file's number format",
		func(o *Options) *excellon.Evidence { return &o.DrillEvidence }, excellon.ParseEvidence, excellon.Evidence.String)),
	hidden(option("drill-sizes", "T1=MM,...", "the diameters that a report gives a drill file's tools",
		func(o *Options) *excellon.ToolSizes { return &o.DrillSizes }, excellon.ParseToolSizes, plain)),
	option(MachineOption, "FILE", "order for this machine's time, and state it: a profile, a GRBL $$ listing or a LinuxCNC INI file",
		func(o *Options) **machine.Profile { return &o.Machine }, parseProfile, (*machine.Profile).String),
	hidden(option("machine-flags", "NAME=VALUE,...", "the G-code settings that the order and the times allow for",
		func(o *Options) **gcode.Overrides { return &o.MachineFlags }, pointerTo(gcode.ParseOverrides), (*gcode.Overrides).String)),
	option("bits", "MM,...", "the bits at hand, such as 0.6,0.8,1.0; holes that share a bit share a tour",
		func(o *Options) **machine.Sizes { return &o.Bits }, pointerTo(machine.ParseSizes), (*machine.Sizes).String),
	option("bit-tolerance", "MM", fmt.Sprintf("how far a bit may be from a hole's size (default %g)", machine.DefaultTolerance),
		func(o *Options) **float64 { return &o.BitTolerance }, pointerTo(machine.ParseTolerance), func(mm *float64) string { return numberText(*mm) }),
	option("mill-holes", "MM", "mill the holes that no bit fits, with a cutter of this diameter",
		func(o *Options) *float64 { return &o.MillHoles }, machine.ParseSize, numberText),
	option("panel", "CxR", "repeat the board in so many columns and rows, such as 3x2",
		func(o *Options) *machine.Grid { return &o.Panel }, machine.ParseGrid, machine.Grid.String),
	option("panel-pitch", "X,Y", "the mm from the origin of one copy to the next",
		func(o *Options) **geom.Point { return &o.PanelPitch }, pointerTo(parsePair), func(p *geom.Point) string { return pairText(*p) }),
}

// option makes the table's row for one field of Options.
func option[T comparable](name, arg, usage string, field func(*Options) *T, parse func(string) (T, error), text func(T) string) Option {
	return Option{
		Name: name, Arg: arg, Usage: usage,
		Set: func(o *Options, value string) error {
			parsed, err := parse(strings.TrimSpace(value))
			if err == nil {
				*field(o) = parsed
			}
			return err
		},
		Get: func(o Options) string {
			var unset T
			if value := *field(&o); value != unset {
				return text(value)
			}
			return ""
		},
	}
}

func (o Option) offering(choices ...string) Option {
	o.Choices = choices
	return o
}

func hidden(o Option) Option {
	o.Hidden = true
	return o
}

func plain[T ~string](value T) string { return string(value) }

func pointerTo[T any](parse func(string) (T, error)) func(string) (*T, error) {
	return func(text string) (*T, error) {
		value, err := parse(text)
		return &value, err
	}
}

func oneOf[T ~string](choices ...T) func(string) (T, error) {
	return func(text string) (T, error) {
		for _, choice := range choices {
			if strings.EqualFold(text, string(choice)) {
				return choice, nil
			}
		}
		return "", fmt.Errorf("%q is not one of %s", text, format.List(choices))
	}
}

func parsePair(text string) (geom.Point, error) {
	left, right, _ := strings.Cut(text, ",")
	x, errX := strconv.ParseFloat(strings.TrimSpace(left), 64)
	y, errY := strconv.ParseFloat(strings.TrimSpace(right), 64)
	if errX != nil || errY != nil || !(math.Abs(x) <= geom.MaxCoordinate && math.Abs(y) <= geom.MaxCoordinate) {
		return geom.Point{}, fmt.Errorf("%q is not X,Y: want two numbers of at most %g, such as 10,2.5", text, geom.MaxCoordinate)
	}
	return geom.Point{X: x, Y: y}, nil
}

func numberText(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func pairText(p geom.Point) string { return numberText(p.X) + "," + numberText(p.Y) }

func parseProfile(text string) (*machine.Profile, error) { return machine.ParseProfile([]byte(text)) }

func parseSpeed(text string) (geom.Point, error) {
	speed, err := parsePair(text)
	if err == nil && (min(speed.X, speed.Y) < geom.MinSpeed || max(speed.X, speed.Y) > geom.MaxSpeed) {
		err = fmt.Errorf("%q: each speed must be between %g and %g", text, geom.MinSpeed, geom.MaxSpeed)
	}
	return speed, err
}

func parseTimeLimit(text string) (time.Duration, error) {
	limit, err := time.ParseDuration(text)
	if err != nil || limit < 0 {
		return 0, fmt.Errorf("%q is no time limit: write it as 500ms, 10s or 2m", text)
	}
	return limit, nil
}

// durationText keeps to ASCII, as the text goes into a header.
func durationText(d time.Duration) string { return strings.Replace(d.String(), "µ", "u", 1) }

func parseSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is no seed: want a whole number from 0", text)
	}
	return seed, nil
}

// ParseSwitch reads true or false.
func ParseSwitch(text string) (bool, error) {
	on, err := strconv.ParseBool(text)
	if err != nil {
		return false, fmt.Errorf("%q is neither true nor false", text)
	}
	return on, nil
}

func parseColumn(text string) (string, error) {
	const longest = 200
	if text == "" || len(text) > longest || !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
		return "", errors.New("want a column's name, or its number from 1")
	}
	return text, nil
}
