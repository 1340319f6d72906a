// Package render turns a solved job into the form of output that was asked for.
// Every way into the program goes through it, so all give the same bytes.
package render

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hulltour/hulltour/internal/files"
	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/machine"
	"github.com/hulltour/hulltour/internal/panics"
	"github.com/hulltour/hulltour/internal/report"
)

// AsSVG is a picture. Unlike the catalog's forms it shows the result, not just the board.
const AsSVG catalog.As = "svg"

// Forms lists the forms of output besides the input's own.
func Forms() []catalog.As {
	return slices.Sorted(slices.Values(append(catalog.Exports(), AsSVG)))
}

// ParseAs reads the name of a form of output in any case. The empty one is the input's own.
func ParseAs(text string) (catalog.As, error) {
	as := catalog.As(strings.ToLower(text))
	if as != catalog.AsInput && !slices.Contains(Forms(), as) {
		return "", fmt.Errorf("%q is not one of %s", text, format.List(Forms()))
	}
	return as, nil
}

// Form says what to make of a job.
type Form struct {
	As catalog.As
	// Machine, if set, takes the place of the job's own profile, and Flags go on top
	// of that. They only matter with catalog.AsGCode.
	Machine *machine.Profile
	Flags   gcode.Overrides
}

// Render returns a done job's output. With G-code for a machine, it makes the result's
// time that of this very program. Its errors name the job.
func (f Form) Render(file *job.File, result *job.Result) (output Output, err error) {
	caught := panics.Catch(func() { output, err = f.render(file, result) })
	if caught != nil {
		return Output{}, fmt.Errorf("%s: %w", result.Name, caught)
	}
	return output, err
}

func (f Form) render(file *job.File, result *job.Result) (Output, error) {
	switch f.As {
	case catalog.AsGCode:
		return f.program(file, result)
	case AsSVG:
		if err := file.CheckRoutes(result.Routes()); err != nil {
			return Output{}, err
		}
		return single(f.Name(result), report.SVG(file, result)), nil
	}
	content, err := file.Export(f.As, result.Routes(), catalog.WriteOptions{GCode: gcode.Defaults()})
	if err != nil {
		return Output{}, err
	}
	return single(f.Name(result), content), nil
}

func (f Form) program(file *job.File, result *job.Result) (Output, error) {
	setup := job.Setup{Machine: cmp.Or(f.Machine, file.Setup.Machine), Flags: f.Flags}
	programs, err := file.Programs(result.Routes(), setup)
	if err != nil {
		return Output{}, err
	}
	if setup.Machine != nil && !setup.Equal(file.Setup) {
		if result.MachineTime, err = file.Time(result.Routes(), setup); err != nil {
			return Output{}, fmt.Errorf("%s: %w", result.Name, err)
		}
	}
	if setup.Options().FilePerBit {
		return perBit(f.Name(result), programs), nil
	}
	return single(f.Name(result), programs[0].Text), nil
}

// drills reports whether the output goes to a machine.
func (f Form) drills() bool { return f.As == catalog.AsGCode || f.As == catalog.AsExcellon }

// WhyNotAmongOthers keeps a placement file that came along with a board from being
// drilled. It is for a job that the user did not single out.
func (f Form) WhyNotAmongOthers(file *job.File) error {
	if !f.drills() {
		return nil
	}
	return file.WhyNotHoles()
}

// WhyNotFor is WhyNotAmongOthers before a job is solved. A file that cannot be read
// is left to fail as a job.
func (f Form) WhyNotFor(input files.Input) error {
	if input.Alone || !f.drills() {
		return nil
	}
	if file, err := job.Read(job.Job{Name: input.Name, Options: input.Options, Data: input.Data}); err == nil {
		return f.WhyNotAmongOthers(file)
	}
	return nil
}

// Name is the name of a job's output, or for a job that was not read its likely name.
func (f Form) Name(result *job.Result) string {
	var extension string
	if f.As == AsSVG {
		extension = ".svg"
	} else if export := f.As.Export(); export != nil {
		extension = export.Extension
	}
	if f.As == catalog.AsGCode && f.Flags.Over(gcode.Options{}).FilePerBit {
		extension = ".zip"
	}
	return job.OutputName(result.Name, result.Format, extension)
}
