package job

import (
	"cmp"
	"errors"
	"fmt"
	"maps"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/machine"
)

// Shop is the part of a job's options that says how its board is to be made.
type Shop struct {
	Machine *machine.Profile
	// MachineFlags are the G-code settings that the job's order and times allow for,
	// on top of Machine. An export takes its own.
	MachineFlags *gcode.Overrides
	Bits         *machine.Sizes
	BitTolerance *float64
	// MillHoles is the diameter of a cutter.
	MillHoles  float64
	Panel      machine.Grid
	PanelPitch *geom.Point
}

// Check returns a *gcode.OptionError for an option that lacks another.
func (s Shop) Check() error {
	switch hasPanel := s.Panel != (machine.Grid{}); {
	case s.BitTolerance != nil && s.Bits == nil:
		return &gcode.OptionError{Option: "bit-tolerance", Problem: "needs --bits"}
	case s.PanelPitch != nil && !hasPanel:
		return &gcode.OptionError{Option: "panel-pitch", Problem: "needs --panel"}
	case s.PanelPitch == nil && s.Panel.Copies() > 1:
		return &gcode.OptionError{Option: "panel", Problem: "needs --panel-pitch, as a drill file does not show the size of its board"}
	}
	return nil
}

// Remakes reports whether the job's holes or tools are others than its file's.
func (s Shop) Remakes() bool { return s.changesTools() || s.Panel.Copies() > 1 }

func (s Shop) changesTools() bool { return s.Bits != nil || s.MillHoles != 0 }

func (s Shop) rack() machine.Rack {
	rack := machine.Rack{Cutter: s.MillHoles, Tolerance: *cmp.Or(s.BitTolerance, new(machine.DefaultTolerance))}
	if s.Bits != nil {
		rack.Bits = *s.Bits
	}
	return rack
}

// Setup is a machine and how a program for it is written. The zero value has the defaults.
type Setup struct {
	// Machine is nil where none is known.
	Machine *machine.Profile
	Flags   gcode.Overrides
}

// Options returns the profile's, with the flags on top.
func (s Setup) Options() gcode.Options {
	if s.Machine == nil {
		return s.Flags.Over(gcode.Defaults())
	}
	return s.Flags.Over(s.Machine.Program)
}

// Equal reports whether two setups give the same programs and times.
func (s Setup) Equal(other Setup) bool {
	isSameMachine := s.Machine == other.Machine || s.Machine != nil && other.Machine != nil && s.Machine.String() == other.Machine.String()
	return isSameMachine && maps.Equal(s.Flags, other.Flags)
}

func (s Shop) setup() Setup {
	setup := Setup{Machine: s.Machine}
	if s.MachineFlags != nil {
		setup.Flags = *s.MachineFlags
	}
	return setup
}

// remake gives the file the board that the shop would cut.
func (f *File) remake(shop Shop) (err error) {
	if !shop.Remakes() {
		return nil
	}
	switch {
	case f.Guessed():
		return errors.New("no other bits and no panel from a guessed number format: " + f.Doubt)
	case f.NoProgram != nil:
		return fmt.Errorf("no other bits and no panel, for the reason that there is %w", f.NoProgram)
	}
	f.isRemade = true
	scale := f.Setup.Options().Placement(f.Unit).Scale
	if shop.changesTools() {
		if f.Board, err = shop.rack().Fit(f.Board, scale); err != nil {
			return err
		}
	}
	if shop.Panel.Copies() > 1 {
		f.panel, f.single = machine.Panel{Grid: shop.Panel, Pitch: *shop.PanelPitch}, f.Board
		f.Board, err = f.panel.Repeat(f.Board, scale)
	}
	return err
}

// planFor makes the machine's time the cost, unless the options name another. Tours
// then begin and end where bits are changed, if the profile says where that is.
func (f *File) planFor(options Options) {
	f.isTimed = options.Machine != nil && options.Metric == nil && options.AxisSpeed == geom.Point{}
	if !f.isTimed || options.Home != nil {
		return
	}
	program := f.Setup.Options()
	start := program.ChangeAt
	if program.Probe != nil {
		start = &program.Probe.At
	}
	if start != nil && program.ToolChange != gcode.NoChange {
		f.Home = new(program.Placement(f.Unit).OnBoard(*start))
		f.Path = cmp.Or(options.Path, Closed)
	}
}

// costFor returns what the moves of a group's tool are measured by.
func (f *File) costFor(group *format.Group) geom.Cost {
	if !f.isTimed {
		return f.Cost
	}
	program := f.Setup.Options()
	return f.Setup.Machine.Cost(program, f.Unit, group.Diameter/2*program.Placement(f.Unit).Scale)
}
