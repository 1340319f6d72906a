package hulltour

import (
	"context"
	"errors"

	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/render"
)

// Result is a reordered file.
type Result struct {
	// Name is the input's, and OutputName is that with the extension of Output.
	Name, OutputName string
	Output           []byte
	// Warnings are for a person to read before Output goes to a machine.
	Warnings []string

	// Format is the input's, such as "excellon".
	Format string
	// Points counts the round holes, or the points of a list.
	Points, Slots int
	// Width and Height are those of the box around them, in millimetres for a drill file.
	Width, Height float64
	// NumberFormat is how a drill file's numbers were read, such as "inch:2.4:TZ".
	// SettledBy says what shows that to be right, and is empty for a guess.
	NumberFormat, SettledBy string
	// Unit is that of the lengths: "mm" for a drill file, "s" for a machine, and empty where the file names none.
	Unit string
	// The lengths and Optimal are as in [Tour], over all tools.
	Length, InputLength, LowerBound float64
	Optimal                         bool
	// MachineSeconds is the time of the whole program on [Options.Machine], or 0, and
	// InputMachineSeconds that in the input's order. The other three are parts of the first.
	MachineSeconds, InputMachineSeconds, TravelSeconds, DrillingSeconds, ToolChangeSeconds float64
}

// Reorder reads a drill file or a point list, orders the holes of each tool, and
// writes the form that the options ask for. Output in the input's own format is
// read back and compared with the input first. The name goes into messages and
// comments; the format is found from the content.
//
// With ctx's error or an [*UnprovenError], the result has the best order that was
// found. With a [*RefusalError] it has everything but Output.
func Reorder(ctx context.Context, name string, content []byte, options Options) (Result, error) {
	request, err := parse(options.values())
	if err != nil {
		return Result{}, err
	}
	j := job.Job{Batch: job.DefaultBatch, Name: job.CleanName(name), Options: request.Options, Data: content}
	return reorder(ctx, options.runner(), j, request.Form)
}

func reorder(ctx context.Context, runner job.Runner, j job.Job, form render.Form) (Result, error) {
	file, solved, err := runner.Solve(ctx, j)
	err = classify(ctx, err)
	if solved.Status != job.Done {
		return Result{Name: j.Name}, err
	}
	output, renderErr := form.Render(file, &solved)
	if renderErr != nil {
		err = errors.Join(classifyRendering(renderErr), err)
	}
	return Result(form.Product(&solved, output)), err
}
