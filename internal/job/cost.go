package job

import (
	"fmt"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

const flatWarning = "the points are latitudes and longitudes, but with --%s distances are measured flat, in degrees, and not on the globe"

// flatOption names an option that takes the points to lie in a plane, or is empty.
func (o Options) flatOption() string {
	switch {
	case o.Metric != nil:
		return "metric"
	case o.AxisSpeed != geom.Point{}:
		return "axis-speed"
	case o.Machine != nil:
		return MachineOption
	case o.Bits != nil:
		return "bits"
	case o.MillHoles != 0:
		return "mill-holes"
	case o.Panel.Copies() > 1:
		return "panel"
	}
	return ""
}

// checkFor refuses the options that need places, for a board that has none.
func (o Options) checkFor(board *format.Board) error {
	if board.Content != format.Distances {
		return nil
	}
	option := o.flatOption()
	if o.Home != nil {
		option = "home"
	}
	if option == "" {
		return nil
	}
	return fmt.Errorf("it is %s, whose nodes have no places: leave out --%s", board.Content, option)
}

// costOf returns the cost in force: the file's own, unless the options ask for a plane.
func (o Options) costOf(board *format.Board) geom.Cost {
	metric, isMetric := board.Cost.(geom.Metric)
	switch {
	case board.Cost != nil && !isMetric && o.flatOption() == "":
		return board.Cost
	case o.Metric != nil:
		metric = *o.Metric
	case o.AxisSpeed != geom.Point{}:
		// Rounded to whole units of time, most moves would cost nothing.
		metric = metric.Norm()
	}
	metric.Speed = o.AxisSpeed
	return metric
}

// describeCost tells a result how its lengths were measured.
func (f *File) describeCost(result *Result, options Options) {
	result.Metric = f.Cost.String()
	_, isOnGlobe := f.Cost.(geom.Globe)
	switch {
	case f.isTimed:
		result.Unit = Seconds
		result.Metric = new(geom.Rapid).String()
	case options.AxisSpeed.X != 0:
		result.Unit = Time
	case isOnGlobe:
		result.Unit = Kilometres
	}
	if f.Content == format.Places && f.Board.Cost != nil && options.flatOption() != "" {
		result.Warnings = append(result.Warnings, fmt.Sprintf(flatWarning, options.flatOption()))
	}
}
