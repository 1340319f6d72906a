package job

import (
	"errors"
	"fmt"

	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/format/ngc"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/machine"
	"github.com/hulltour/hulltour/internal/solve"
)

// MachineTime is how long a job's whole program takes: in the new order, and with the
// same bits and cycle in the input's. The parts are as in machine.Time.
type MachineTime struct {
	MachineSeconds    float64 `json:"machine_seconds"`
	TravelSeconds     float64 `json:"travel_seconds"`
	DrillingSeconds   float64 `json:"drilling_seconds"`
	ToolChangeSeconds float64 `json:"tool_change_seconds"`

	InputMachineSeconds    float64 `json:"input_machine_seconds"`
	InputTravelSeconds     float64 `json:"input_travel_seconds"`
	InputDrillingSeconds   float64 `json:"input_drilling_seconds"`
	InputToolChangeSeconds float64 `json:"input_tool_change_seconds"`

	// Distance and InputDistance are the tours in mm, whatever their cost.
	Distance      float64 `json:"distance"`
	InputDistance float64 `json:"input_distance"`
}

// Figures lists the fields in the order in which they are stored.
func (m *MachineTime) Figures() []*float64 {
	return []*float64{
		&m.MachineSeconds, &m.TravelSeconds, &m.DrillingSeconds, &m.ToolChangeSeconds,
		&m.InputMachineSeconds, &m.InputTravelSeconds, &m.InputDrillingSeconds, &m.InputToolChangeSeconds,
		&m.Distance, &m.InputDistance,
	}
}

// Time runs the program for some routes on a setup's machine, and that for the input's
// order. Where the machine has no room for it, the error wraps a *gcode.RoomError.
func (f *File) Time(routes []geom.Route, setup Setup) (*MachineTime, error) {
	after, err := f.clock(routes, setup, true)
	if err != nil {
		return nil, err
	}
	before, err := f.clock(f.InputRoutes(), setup, false)
	if err != nil {
		return nil, err
	}
	scale := setup.Options().Placement(f.Unit).Scale
	return &MachineTime{
		MachineSeconds:    after.Total(),
		TravelSeconds:     after.Travel,
		DrillingSeconds:   after.Drilling,
		ToolChangeSeconds: after.ToolChanges,

		InputMachineSeconds:    before.Total(),
		InputTravelSeconds:     before.Travel,
		InputDrillingSeconds:   before.Drilling,
		InputToolChangeSeconds: before.ToolChanges,

		Distance:      scale * f.distance(routes),
		InputDistance: scale * f.distance(f.InputRoutes()),
	}, nil
}

// clock times the G-code that would be written. A program that came as one keeps its
// own moves, so it cannot rise over a clamp and, if it is to be run, must not meet one.
func (f *File) clock(routes []geom.Route, setup Setup, isToBeRun bool) (machine.Time, error) {
	options := setup.Options()
	clock := setup.Machine.NewClock(options.SafeHeight)
	if f.Format != catalog.GCode {
		// A guessed number format gets no program, but its time is as good as its lengths.
		board := *f.Board
		board.Doubt = ""
		_, err := gcode.Write("", &board, routes, options, clock.Watch)
		return clock.Time(), err
	}
	program, err := f.document.Reorder(routes)
	if err != nil {
		return machine.Time{}, err
	}
	radius := 0.0
	for i := range f.Groups {
		radius = max(radius, f.Groups[i].Diameter/2)
	}
	err = ngc.Follow(program, ngc.Position{}, func(e *ngc.Event) error {
		clock.Watch(e)
		if !isToBeRun {
			return nil
		}
		return options.Room.Admit(e, radius)
	})
	return clock.Time(), err
}

// distance is the Euclidean length of the tours, in the board's unit.
func (f *File) distance(routes []geom.Route) (sum float64) {
	for index, pass := range f.InOrder(routes) {
		problem := f.problem(f.Groups[index].Stops, geom.Metric{})
		sum += problem.Length(pass)
	}
	return sum
}

// checkRoom refuses a hole that the job's machine cannot reach, before any solving.
func (f *File) checkRoom() error {
	if f.Setup.Machine == nil || f.Guessed() {
		return nil
	}
	return f.Setup.Options().CheckRoom(f.Board)
}

// timeResult adds the machine's time to a result, or else a warning. Its error is a
// move that the machine has no room for.
func (f *File) timeResult(result *Result) error {
	if f.Setup.Machine == nil {
		return nil
	}
	var err error
	result.MachineTime, err = f.Time(result.Routes(), f.Setup)
	if _, lacksRoom := errors.AsType[*gcode.RoomError](err); lacksRoom && !f.Guessed() {
		return err
	}
	if err != nil {
		result.Warnings = append(result.Warnings, storable(fmt.Sprintf("no machine time: %v", err)))
		return nil
	}
	if result.MachineSeconds > result.InputMachineSeconds && !f.isExact {
		f.keepInputOrder(result)
	}
	return nil
}

// keepInputOrder is for a small job whose tools' best tours end so far apart that the
// whole is slower than the input, if that can be run.
func (f *File) keepInputOrder(result *Result) {
	asInput, err := f.Time(f.InputRoutes(), f.Setup)
	if err != nil {
		return
	}
	tours := result.Tours
	for i := range tours {
		t := &tours[i]
		if t.Length < t.InputLength*(1-tolerance) {
			t.Optimal, t.Method = false, solve.InputOrder
		}
		t.Route, t.Length = f.Groups[i].InputRoute(), t.InputLength
	}
	result.setTours(tours)
	result.MachineTime = asInput
}
