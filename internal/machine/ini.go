package machine

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/spelling"
)

// iniFile has the values of a LinuxCNC configuration by section and key.
type iniFile map[string]iniTable

type iniTable struct {
	line   int
	values map[string]stated
}

// parseINI reads the limits of X, Y and Z, which are in machine units by the second.
// The travel limits count from the machine's home, so they give no work area.
func parseINI(text []byte) (*Profile, error) {
	file := scanINI(text)
	unit, err := file.linearUnit()
	if err != nil {
		return nil, err
	}
	p := newProfile()
	for axis := range p.Axes.Speed {
		speed, err := file.limit(axis, "MAX_VELOCITY", "MAX_LINEAR_VELOCITY", unit*secondsPerMinute)
		if err != nil {
			return nil, err
		}
		acceleration, err := file.limit(axis, "MAX_ACCELERATION", "MAX_LINEAR_ACCELERATION", unit)
		if err != nil {
			return nil, err
		}
		p.Axes.Speed[axis], p.Axes.Acceleration[axis] = speed, acceleration
	}
	return p, nil
}

// scanINI keeps the first of a key that is given twice, as LinuxCNC does. No library
// for INI files tells a value's line.
func scanINI(text []byte) iniFile {
	file := iniFile{}
	current := iniTable{values: map[string]stated{}}
	for i, line := range bytes.Split(text, []byte("\n")) {
		if comment := bytes.IndexAny(line, "#;"); comment >= 0 {
			line = line[:comment]
		}
		line = bytes.TrimSpace(line)
		name, value, isValue := bytes.Cut(line, []byte("="))
		key := string(bytes.TrimSpace(name))
		switch _, isKnown := current.values[key]; {
		case format.HasPrefix(line, "["):
			key = strings.Trim(key, "[]")
			if _, isKnown := file[key]; !isKnown {
				file[key] = iniTable{line: i + 1, values: map[string]stated{}}
			}
			current = file[key]
		case isValue && !isKnown:
			current.values[key] = stated{text: bytes.TrimSpace(value), line: i + 1}
		}
	}
	return file
}

// find returns a value, or an error that points at what may be its misspelling.
func (f iniFile) find(section, key string) (stated, error) {
	table, found := f[section]
	if !found {
		return stated{}, fmt.Errorf("the INI file has no [%s]; if it is in an #INCLUDE, give the expanded file", section)
	}
	if value, found := table.values[key]; found {
		return value, nil
	}
	for _, other := range slices.Sorted(maps.Keys(table.values)) {
		if spelling.IsSlipFor(other, key) {
			return stated{}, format.Errorf(table.values[other].line, "[%s] has %s, but lacks %s", section, format.Quote([]byte(other)), key)
		}
	}
	return stated{}, format.Errorf(table.line, "[%s] lacks %s", section, key)
}

// linearUnit returns the millimetres in the machine's unit.
func (f iniFile) linearUnit() (float64, error) {
	unit, err := f.find("TRAJ", "LINEAR_UNITS")
	if err != nil {
		return 0, err
	}
	switch strings.ToLower(string(unit.text)) {
	case "mm", "metric", "1", "1.0":
		return 1, nil
	case "in", "inch", "imperial":
		return format.Inch.Millimetres(), nil
	}
	return 0, format.Errorf(unit.line, "LINEAR_UNITS is %s: want mm or inch", format.Quote(unit.text))
}

// limit is the lesser of an axis's own and that of the whole trajectory.
func (f iniFile) limit(axis int, key, trajectoryKey string, unit float64) (float64, error) {
	own, err := f.find(f.sectionOf(axis), key)
	if err != nil {
		return 0, err
	}
	limit, err := own.number(key, unit, positive)
	overall, isCapped := f["TRAJ"].values[trajectoryKey]
	if err != nil || !isCapped {
		return limit, err
	}
	most, err := overall.number(trajectoryKey, unit, span{positive.least, math.MaxFloat64})
	return min(limit, most), err
}

// sectionOf allows for files before LinuxCNC 2.8, which number their axes.
func (f iniFile) sectionOf(axis int) string {
	named := "AXIS_" + "XYZ"[axis:axis+1]
	numbered := fmt.Sprint("AXIS_", axis)
	if _, found := f[named]; !found && f[numbered].line != 0 {
		return numbered
	}
	return named
}
