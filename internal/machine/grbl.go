package machine

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/gcode"
)

// GRBL's numbers for its settings. Those of Y and Z follow that of X.
const (
	junctionDeviationSetting = 11
	laserModeSetting         = 32
	speedSetting             = 110
	accelerationSetting      = 120
)

var (
	// settingLine allows what senders add: a prompt before, and a description after.
	settingLine = regexp.MustCompile(`^[\s<>]*\$(\d{1,4})\s*=\s*([^\s(;]*)`)
	settingLike = regexp.MustCompile(`^[\s<>]*\$\d`)
)

// stated is a value in a controller's own file.
type stated struct {
	text []byte
	line int
}

// number reads the value in the file's unit, which is so many of ours.
func (s stated) number(name string, unit float64, within span) (float64, error) {
	x, err := strconv.ParseFloat(string(s.text), 64)
	if err != nil || !within.holds(x*unit) {
		return 0, format.Errorf(s.line, "%s is %s: want a number above 0, and at most %.6g", name, format.Quote(s.text), within.most/unit)
	}
	// An inch's conversion would leave noise in the last digits.
	return strconv.ParseFloat(strconv.FormatFloat(x*unit, 'g', 12, 64), 64)
}

// parseGRBL reads what GRBL answers to $$. Its travel limits count from the machine's
// home, not from the board, so they give no work area.
func parseGRBL(text []byte) (*Profile, error) {
	settings, err := grblSettings(text)
	if err != nil {
		return nil, err
	}
	if laser := settings[laserModeSetting]; string(laser.text) == "1" {
		return nil, format.Errorf(laser.line, "$32=1 is laser mode, which stops the spindle for every rapid move: set $32=0 on the machine")
	}
	p := newProfile()
	p.Program.Dialect = gcode.GRBL
	for axis, name := range "XYZ" {
		for _, wanted := range []struct {
			number  int
			meaning string
			field   *float64
		}{
			{speedSetting + axis, "maximum rate", &p.Axes.Speed[axis]},
			{accelerationSetting + axis, "acceleration", &p.Axes.Acceleration[axis]},
		} {
			setting, found := settings[wanted.number]
			if !found {
				return nil, fmt.Errorf("the listing lacks $%d, the %s of %c", wanted.number, wanted.meaning, name)
			}
			if *wanted.field, err = setting.number(fmt.Sprint("$", wanted.number), 1, positive); err != nil {
				return nil, err
			}
		}
	}
	if setting, found := settings[junctionDeviationSetting]; found {
		if p.Axes.JunctionDeviation, err = setting.number("$11", 1, deviation); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func grblSettings(text []byte) (map[int]stated, error) {
	settings := map[int]stated{}
	for i, line := range bytes.Split(text, []byte("\n")) {
		match := settingLine.FindSubmatch(line)
		if match == nil && settingLike.Match(line) {
			return nil, format.Errorf(i+1, "%s is no setting: want one such as $110=1500", format.Quote(line))
		}
		if match == nil {
			continue
		}
		number, _ := strconv.Atoi(string(match[1])) // it has up to four digits
		if earlier, found := settings[number]; found && !bytes.Equal(earlier.text, match[2]) {
			return nil, format.Errorf(i+1, "$%d has another value in line %d", number, earlier.line)
		}
		settings[number] = stated{text: match[2], line: i + 1}
	}
	return settings, nil
}
