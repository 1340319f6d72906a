package hulltour

import (
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/hulltour/hulltour/internal/render"
)

// Values returns the options that are set, under the names of the command's flags.
// Cores and Progress change no answer, and are left out. The error is an [*OptionError].
func (o Options) Values() (url.Values, error) {
	values := o.values()
	_, err := parse(values)
	return values, err
}

func parse(values url.Values) (render.Request, error) {
	request, err := render.ParseRequest(values)
	if bad, ok := errors.AsType[*render.RequestError](err); ok {
		return request, &OptionError{Option: bad.Option, Err: bad.Cause}
	}
	return request, err
}

// values goes by way of text, so that every option is checked by the command's rules.
func (o Options) values() url.Values {
	values := url.Values{}
	for name, text := range map[string]string{
		"metric":     string(o.Metric),
		"axis-speed": unlessZero(o.AxisSpeed, pointText),
		"path":       string(o.Path),
		"home":       unlessZero(o.Home, func(p *Point) string { return pointText(*p) }),
		"time-limit": unlessZero(o.TimeLimit, time.Duration.String),
		"seed":       unlessZero(o.Seed, func(seed uint64) string { return strconv.FormatUint(seed, 10) }),
		"exact":      unlessZero(o.Exact, strconv.FormatBool),

		"machine":       o.Machine,
		"bits":          listText(o.Bits),
		"bit-tolerance": unlessZero(o.BitTolerance, func(mm *float64) string { return numberText(*mm) }),
		"mill-holes":    unlessZero(o.MillHoles, numberText),
		"panel":         unlessZero(o.Panel, func(p Panel) string { return fmt.Sprintf("%dx%d", p.Columns, p.Rows) }),
		"panel-pitch":   unlessZero(o.Panel.Pitch, pointText),
		"merge":         unlessZero(o.Merge, strconv.FormatBool),

		"format":       o.Input.Format,
		"drill-hint":   o.Input.DrillHint,
		"drill-format": o.Input.DrillFormat,
		"x-column":     o.Input.XColumn,
		"y-column":     o.Input.YColumn,
		"tool-column":  o.Input.ToolColumn,
		"decimal-mark": o.Input.DecimalMark,

		"as":              string(o.As),
		"dialect":         string(o.GCode.Dialect),
		"depth":           unlessZero(o.GCode.Depth, numberText),
		"safe-height":     unlessZero(o.GCode.SafeHeight, numberText),
		"change-height":   unlessZero(o.GCode.ChangeHeight, numberText),
		"feed":            unlessZero(o.GCode.Feed, numberText),
		"mill-feed":       unlessZero(o.GCode.MillFeed, numberText),
		"spindle-speed":   unlessZero(o.GCode.SpindleSpeed, func(speed *float64) string { return numberText(*speed) }),
		"tool-change":     string(o.GCode.ToolChange),
		"slots":           string(o.GCode.Slots),
		"mirror":          unlessZero(o.GCode.Mirror, strconv.FormatBool),
		"mirror-axis":     unlessZero(o.GCode.MirrorAxis, numberText),
		"unit":            o.GCode.Unit,
		"approach-height": unlessZero(o.GCode.ApproachHeight, numberText),
		"peck":            unlessZero(o.GCode.Peck, numberText),
		"mill-step":       unlessZero(o.GCode.MillStep, numberText),
		"hit-limit":       unlessZero(o.GCode.HitLimit, strconv.Itoa),
		"file-per-bit":    unlessZero(o.GCode.FilePerBit, strconv.FormatBool),
	} {
		if text != "" {
			values.Set(name, text)
		}
	}
	return values
}

func unlessZero[T comparable](value T, text func(T) string) string {
	var zero T
	if value == zero {
		return ""
	}
	return text(value)
}

func numberText(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func pointText(p Point) string { return listText([]float64{p.X, p.Y}) }

func listText(numbers []float64) string {
	var texts []string
	for _, x := range numbers {
		texts = append(texts, numberText(x))
	}
	return strings.Join(texts, ",")
}
