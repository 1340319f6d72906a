package machine

import (
	"math"

	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/geom"
)

// What a probe has unless the profile says otherwise.
const (
	defaultProbeFeed    = 100
	defaultProbeOverrun = 5
)

// maxRepeats bounds the bits and keep-outs of a profile, which travels in a header.
const maxRepeats = 32

// section is a table of our TOML, with its keys.
type section struct {
	name string
	// repeats marks an array of tables.
	repeats bool
	// count says how many a profile has, and open adds one where it has fewer than index+1.
	count func(*Profile) int
	open  func(p *Profile, index int) []key
}

func once(*Profile) int { return 1 }

func oneIf(isThere bool) int {
	if isThere {
		return 1
	}
	return 0
}

// sections is the whole format. Job ids depend on its order, and a key that is added
// must be left out of String unless it is set.
var sections = []section{
	{name: "", count: once, open: topKeys},
	{name: "axes", count: once, open: axesKeys},
	{name: "cycle", count: once, open: cycleKeys},
	{name: "bit", repeats: true, count: func(p *Profile) int { return len(p.Program.Bits) }, open: bitKeys},
	{name: "tool_change", count: once, open: changeKeys},
	{name: "probe", count: func(p *Profile) int { return oneIf(p.Program.Probe != nil) }, open: probeKeys},
	{name: "work_area", count: func(p *Profile) int { return oneIf(p.Program.Room.Area != nil) }, open: areaKeys},
	{name: "keep_out", repeats: true, count: func(p *Profile) int { return len(p.Program.Room.KeepOuts) }, open: keepOutKeys},
}

func topKeys(p *Profile, _ int) []key {
	return []key{
		label("name", &p.Name),
		choice("dialect", &p.Program.Dialect, gcode.LinuxCNC, gcode.GRBL),
	}
}

func axesKeys(p *Profile, _ int) []key {
	a := &p.Axes
	return []key{
		numbers("speed", "X, Y and Z in mm/min", positive, &a.Speed[0], &a.Speed[1], &a.Speed[2]).needed(),
		numbers("acceleration", "X, Y and Z in mm/s²", positive, &a.Acceleration[0], &a.Acceleration[1], &a.Acceleration[2]).needed(),
		number("junction_deviation", deviation, &a.JunctionDeviation).unlessZero(),
	}
}

func cycleKeys(p *Profile, _ int) []key {
	o := &p.Program
	return []key{
		number("safe_height", positive, &o.SafeHeight),
		number("approach_height", positive, &o.ApproachHeight),
		number("change_height", positive, &o.ChangeHeight),
		number("depth", positive, &o.Depth).after(func(v *value) { v.number = math.Abs(v.number) }),
		number("feed", positive, &o.Feed),
		number("peck", step, &o.Peck).unlessZero(),
		number("mill_feed", positive, &o.MillFeed),
		number("mill_step", step, &o.MillStep),
		number("spindle_speed", notNegative, &o.SpindleSpeed),
		number("spin_up", notNegative, &o.SpinUp),
		choice("slots", &o.Slots, gcode.AsInFile, gcode.Drilled, gcode.Milled),
	}
}

func bitKeys(p *Profile, index int) []key {
	if index == len(p.Program.Bits) {
		p.Program.Bits = append(p.Program.Bits, gcode.Bit{})
	}
	bit := &p.Program.Bits[index]
	return []key{
		number("up_to", positive, &bit.UpTo).needed(),
		number("feed", positive, &bit.Feed).unlessZero(),
		number("spindle_speed", positive, &bit.SpindleSpeed).unlessZero(),
		number("peck", step, &bit.Peck).unlessZero(),
		count("hit_limit", &bit.HitLimit),
	}
}

func changeKeys(p *Profile, _ int) []key {
	o := &p.Program
	return []key{
		number("seconds", notNegative, &p.ChangeSeconds),
		choice("method", &o.ToolChange, gcode.M6, gcode.Pause, gcode.NoChange),
		optional(&o.ChangeAt, func(at *geom.Point) key { return place("position", at) }),
		count("hit_limit", &o.HitLimit),
	}
}

func probeKeys(p *Profile, _ int) []key {
	if p.Program.Probe == nil {
		p.Program.Probe = &gcode.Probe{Feed: defaultProbeFeed, Overrun: defaultProbeOverrun, Clip: true}
	}
	probe := p.Program.Probe
	return []key{
		place("position", &probe.At).needed(),
		number("height", signed, &probe.Height).needed(),
		number("overrun", positive, &probe.Overrun),
		number("feed", positive, &probe.Feed),
		toggle("clip", &probe.Clip),
	}
}

func areaKeys(p *Profile, _ int) []key {
	room := &p.Program.Room
	if room.Area == nil {
		room.Area = &geom.Box{}
	}
	heights := optional(&room.Heights, func(z *[2]float64) key { return interval("z", &z[0], &z[1]) })
	return append(boxKeys(room.Area), heights)
}

func keepOutKeys(p *Profile, index int) []key {
	room := &p.Program.Room
	if index == len(room.KeepOuts) {
		room.KeepOuts = append(room.KeepOuts, gcode.KeepOut{})
	}
	keepOut := &room.KeepOuts[index]
	return append(boxKeys(&keepOut.Box), number("clearance", positive, &keepOut.Clearance).needed())
}

func boxKeys(box *geom.Box) []key {
	return []key{
		interval("x", &box.Min.X, &box.Max.X).needed(),
		interval("y", &box.Min.Y, &box.Max.Y).needed(),
	}
}
