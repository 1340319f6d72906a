// Package machine knows the shop: a machine's profile, the time that a program takes
// on it, the bits at hand, and panels. It does no I/O.
package machine

import (
	"bytes"
	"errors"
	"regexp"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/geom"
)

// MaxProfileBytes is far more than any machine's settings take.
const MaxProfileBytes = 1 << 20

const secondsPerMinute = 60

// What a profile has unless it says otherwise, beside gcode.Defaults.
const (
	defaultApproachHeight = 0.3
	defaultChangeSeconds  = 40
)

// Profile describes a machine. It does not change once it has been read.
type Profile struct {
	Name string
	Axes Axes
	// ChangeSeconds is how long the machine stands for a tool change.
	ChangeSeconds float64
	// Program is how its G-code is written, unless flags say otherwise.
	Program gcode.Options
}

// Axes are the limits of X, Y and Z.
type Axes struct {
	// Speed is in mm a minute, and Acceleration in mm a second squared.
	Speed, Acceleration [3]float64
	// JunctionDeviation is GRBL's $11, in mm, which lets it round corners without
	// stopping. At 0 every move ends at rest.
	JunctionDeviation float64
}

func newProfile() *Profile {
	p := &Profile{ChangeSeconds: defaultChangeSeconds, Program: gcode.Defaults()}
	p.Program.ApproachHeight = defaultApproachHeight
	return p
}

var (
	grblSetting = regexp.MustCompile(`(?m)^[\s<>]*\$\d+\s*=`)
	iniSection  = regexp.MustCompile(`(?m)^\s*\[(EMC|TRAJ|KINS|AXIS_\w+|JOINT_\d+)\]`)
)

// ParseProfile reads our TOML, in full or as String writes it, a GRBL $$ listing, a
// LinuxCNC INI file, or the name of one of the Examples. Errors name the line.
func ParseProfile(data []byte) (*Profile, error) {
	if len(data) > MaxProfileBytes {
		return nil, errors.New("it is larger than 1 MB, and no machine profile")
	}
	text, _ := format.Decode(data)
	if example, found := Example(string(text)); found {
		text = example
	}
	text = withPlainLineEnds(text)
	switch {
	case grblSetting.Match(text):
		return parseGRBL(text)
	case iniSection.Match(text):
		return parseINI(text)
	case bytes.Count(bytes.TrimSpace(text), []byte("\n")) == 0:
		text = bytes.ReplaceAll(text, []byte(statementEnd), []byte("\n"))
	}
	return parseTOML(text)
}

func withPlainLineEnds(text []byte) (plain []byte) {
	const endOfFile = "\x1a\x00"
	for rest := bytes.TrimRight(text, endOfFile); len(rest) > 0; {
		var line []byte
		line, rest = format.CutLine(rest)
		plain = append(append(plain, line...), '\n')
	}
	return plain
}

// Cost returns the seconds of a move between two points of a board, by a bit of some
// radius in mm, in a program with those options.
func (p *Profile) Cost(options gcode.Options, unit format.Unit, radius float64) geom.Cost {
	placement := options.Placement(unit)
	speed, acceleration := p.Axes.Speed, p.Axes.Acceleration
	rapid := &geom.Rapid{
		Speed:        geom.Point{X: speed[0] / secondsPerMinute / placement.Scale, Y: speed[1] / secondsPerMinute / placement.Scale},
		Acceleration: geom.Point{X: acceleration[0] / placement.Scale, Y: acceleration[1] / placement.Scale},
	}
	for _, keepOut := range options.Room.KeepOuts {
		lift := keepOut.Clearance - options.SafeHeight
		if lift <= 0 {
			continue
		}
		box := keepOut.Grown(radius)
		rapid.Obstacles = append(rapid.Obstacles, geom.Obstacle{
			Box:   geom.Bounds([]geom.Point{placement.OnBoard(box.Min), placement.OnBoard(box.Max)}),
			Delay: 2 * geom.RestToRest(lift*secondsPerMinute/speed[2], lift/acceleration[2]),
		})
	}
	return rapid
}
