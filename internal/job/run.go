package job

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/panics"
	"github.com/hulltour/hulltour/internal/solve"
)

// tolerance is the share by which two sums of the same moves may differ.
const tolerance = 1e-9

// Run reads, solves and verifies a job. Whatever is wrong with the job gives a
// result with the status Failed; the error is ctx's, when that ends first.
// Cores is as in solve.Options.
func Run(ctx context.Context, j Job, cores func() int) (Result, error) {
	return Runner{Cores: cores}.Run(ctx, j)
}

// Runner runs jobs. The zero value uses one core and tells nobody.
type Runner struct {
	// Cores is as in solve.Options.
	Cores func() int
	// Progress, if set, is called as in solve.Options.
	Progress func(Progress)
}

// Progress is how far the solving of a job has come.
type Progress struct {
	// Tool is the one last worked on, and empty for a plain point list.
	Tool string
	// Length and LowerBound are the best so far for the whole job, in Unit.
	Length, LowerBound float64
	Unit               format.Unit
	// Left is as in solve.Progress.
	Left time.Duration
}

// Run is as the package's Run.
func (r Runner) Run(ctx context.Context, j Job) (Result, error) {
	_, result, err := r.Solve(ctx, j)
	switch {
	case err == nil:
		return result, nil
	case ctx.Err() != nil:
		return Result{}, ctx.Err()
	}
	return j.Fail(err), nil
}

// Solve is Run for a caller that wants the file too, and a fault as an error.
// The error names the job. Where it is ctx's or an *UnprovenError, the file and
// the result are valid all the same, with the best tours found.
func (r Runner) Solve(ctx context.Context, j Job) (file *File, result Result, err error) {
	caught := panics.Catch(func() {
		file, err = Read(j)
		if err == nil {
			result, err = r.solveFile(ctx, j, file)
		}
	})
	if caught != nil {
		return nil, Result{}, fmt.Errorf("%s: %w", j.Name, caught)
	}
	return file, result, err
}

func (r Runner) solveFile(ctx context.Context, j Job, f *File) (Result, error) {
	if err := f.checkRoom(); err != nil {
		return Result{}, fmt.Errorf("%s: %w", j.Name, err)
	}
	result := f.describe(j)
	started := time.Now()
	tours, interruption, err := f.solve(ctx, j.Options, r, result.Unit)
	if err != nil {
		return Result{}, fmt.Errorf("%s: %w", j.Name, err)
	}
	result.SolveSeconds = time.Since(started).Seconds()
	result.setTours(tours)
	if err := f.timeResult(&result); err != nil {
		return Result{}, fmt.Errorf("%s: %w", j.Name, err)
	}
	written := f.Board
	if !f.isRemade {
		if _, written, err = f.rewrite(result.Routes()); err != nil {
			return Result{}, err
		}
	}
	result.ToolChanges = written.ToolChanges
	if interruption != nil {
		return result, fmt.Errorf("%s: %w", j.Name, interruption)
	}
	if j.Options.Exact && !result.Optimal {
		return result, fmt.Errorf("%s: %w", j.Name, &UnprovenError{Length: result.Length, LowerBound: result.LowerBound})
	}
	return result, nil
}

// describe returns the part of a result that is known before solving.
func (f *File) describe(j Job) Result {
	result := j.Result(Done)
	result.Format, result.Unit, result.Path = f.Format, f.Unit, f.Path
	result.InputToolChanges = f.toolChanges
	if len(f.Groups) > 0 && f.Content != format.Distances {
		box := f.Extents()
		result.Extents = &Extents{MinX: box.Min.X, MinY: box.Min.Y, MaxX: box.Max.X, MaxY: box.Max.Y}
		result.NumberFormat = f.NumberFormat
		result.SettledBy = storable(f.SettledBy)
	}
	f.describeCost(&result, j.Options)
	for _, warning := range f.Warnings {
		result.Warnings = append(result.Warnings, storable(warning))
	}
	for _, resize := range f.Resized {
		result.Warnings = append(result.Warnings, storable(strings.TrimPrefix(resize.Tool+": "+resize.String(), ": ")))
	}
	return result
}

// solve returns a checked tour for each group, also after an interruption by ctx.
func (f *File) solve(ctx context.Context, options Options, runner Runner, unit format.Unit) (tours []Tour, interruption, err error) {
	problems := f.problemsOf(f.Board)
	effort := solve.Options{TimeLimit: options.TimeLimit, Seed: options.Seed, Exact: options.Exact, Cores: runner.Cores}
	singles := f.solveSingle(ctx, &effort)
	effort.Progress = f.progressOf(runner, unit)
	solved, interruption := solve.All(ctx, problems, effort)
	for i := range singles {
		repeatIfShorter(f.panel.Grid, problems[i], &solved[i], singles[i].Route)
	}
	if f.Setup.Machine != nil {
		f.joinTools(problems, solved)
	}
	for i, problem := range problems {
		if err := remeasure(problem, &solved[i]); err != nil {
			return nil, nil, fmt.Errorf("%w: %w", ErrInternal, err)
		}
	}
	tours = make([]Tour, len(f.Groups))
	for i := range f.Groups {
		passes := max(1, len(f.Groups[i].Passes))
		if options.Exact || f.isRemade || f.Setup.Machine != nil || f.Format == catalog.TSPLIB {
			tours[i] = joinPasses(&f.Groups[i], problems[:passes], solved[:passes])
		} else {
			tours[i] = f.keepHolesShort(&f.Groups[i], problems[:passes], solved[:passes])
		}
		problems, solved = problems[passes:], solved[passes:]
	}
	return tours, interruption, nil
}

// solveSingle returns the tours of the board that a panel repeats, if it is one. They
// take the share of a time limit that one more copy would.
func (f *File) solveSingle(ctx context.Context, effort *solve.Options) []solve.Tour {
	if f.single == nil {
		return nil
	}
	own := *effort
	own.Exact = false
	if effort.TimeLimit > 0 {
		own.TimeLimit = max(1, effort.TimeLimit/time.Duration(f.panel.Copies()+1))
		effort.TimeLimit = max(1, effort.TimeLimit-own.TimeLimit)
	}
	tours, _ := solve.All(ctx, f.problemsOf(f.single), own) // the panel's solve reports an interruption
	return tours
}

func (f *File) progressOf(runner Runner, unit format.Unit) func(solve.Progress) {
	if runner.Progress == nil {
		return nil
	}
	var tools []string
	for i := range f.Groups {
		tools = append(tools, slices.Repeat([]string{f.Groups[i].Tool}, max(1, len(f.Groups[i].Passes)))...)
	}
	return func(p solve.Progress) {
		runner.Progress(Progress{Tool: tools[p.Current], Length: p.Length, LowerBound: p.LowerBound, Unit: unit, Left: p.Left})
	}
}

// remeasure checks a solver's claims against the points, and keeps the lengths
// that it measured itself.
func remeasure(problem solve.Problem, tour *solve.Tour) error {
	if err := problem.Check(tour.Route); err != nil {
		return err
	}
	input := problem.InputRoute()
	length, inputLength := problem.Length(tour.Route), problem.Length(input)
	slack := tolerance * length
	switch {
	case !(math.Abs(length-tour.Length) <= slack):
		return fmt.Errorf("a tour said to be %v long measures %v", tour.Length, length)
	case length > inputLength+slack:
		return fmt.Errorf("a tour of %v is longer than the input's %v", length, inputLength)
	case !(tour.LowerBound <= length+slack):
		return fmt.Errorf("a tour of %v is below its lower bound %v", length, tour.LowerBound)
	case length > inputLength:
		tour.Route, length = input, inputLength
	}
	tour.Length, tour.InputLength, tour.LowerBound = length, inputLength, min(tour.LowerBound, length)
	return nil
}

func (r *Result) setTours(tours []Tour) {
	r.Tours, r.Optimal = tours, true
	r.Points, r.Slots = 0, 0
	r.InputLength, r.Length, r.LowerBound = 0, 0, 0
	for i := range tours {
		tour := &tours[i]
		r.Points += tour.Points
		r.Slots += tour.Slots
		r.InputLength += tour.InputLength
		r.Length += tour.Length
		r.LowerBound += tour.LowerBound
		r.Optimal = r.Optimal && tour.Optimal
	}
	r.Derive()
}
