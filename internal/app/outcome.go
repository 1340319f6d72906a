package app

import (
	"errors"
	"fmt"
	"iter"

	"github.com/hulltour/hulltour/internal/files"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/panics"
)

// Inputs yields the makings of jobs. An error stands for one input.
type Inputs = iter.Seq2[files.Input, error]

// Outcome is what became of one input or stored job.
type Outcome struct {
	// Result has no ID for an input that could not be made a job.
	job.Result
	// Index is the input's place among all, from 0.
	Index int
	// Earlier means that the result was there before this run.
	Earlier bool
	// Output is the path of the file that was written, StreamPath, or empty.
	Output string
	// Later has the paths of the other files, where there is a program for each bit.
	Later []string
	// Renamed means that the output got a number, as another had its name.
	Renamed bool
	// NotHoles is why a job of many got no G-code, which is no failure.
	NotHoles error
	// Stale is the path of a file that lies where the missing output would.
	Stale string
	// Err is why the input is no job, or why its output could not be written. The
	// Result's Error repeats it.
	Err error
}

// Paths lists every file that was written.
func (o *Outcome) Paths() []string {
	if o.Output == "" {
		return nil
	}
	return append([]string{o.Output}, o.Later...)
}

// Failed reports whether the user lacks something that they asked for.
func (o *Outcome) Failed() bool {
	return o.Err != nil || o.Status == job.Failed || o.Status == job.Cancelled
}

func (o *Outcome) fail(err error) {
	o.Err = err
	o.Error = job.Cause(err.Error())
	if panicked, ok := errors.AsType[*panics.Error](err); ok {
		o.Stack = panicked.Stack
	}
}

// Listener hears how a run goes, always from the goroutine that started it.
type Listener interface {
	// Report comes once for each input: when the queue has it, or in a run that
	// solves or waits when it has ended.
	Report(Outcome)
	// Waiting says that all inputs are in, and how many reports are still to come.
	Waiting(jobs int)
	// Notice explains a delay or a doubt.
	Notice(error)
}

// Watcher follows jobs while they are solved, from any goroutine.
type Watcher func(jobName string, progress job.Progress)

// Runner returns a runner that shows a job to the watcher, which may be nil.
func (w Watcher) Runner(jobName string, cores func() int) job.Runner {
	runner := job.Runner{Cores: cores}
	if w != nil {
		runner.Progress = func(p job.Progress) { w(jobName, p) }
	}
	return runner
}

// newJob makes a job of an input, or passes on the error that came in its place.
func newJob(batch string, input files.Input, err error) (job.Job, error) {
	j := job.Job{Batch: batch, Name: job.CleanName(input.Name), Options: input.Options, Data: input.Data}
	if err == nil && len(j.Name) > job.MaxName {
		err = fmt.Errorf("%s: the name is longer than %d bytes", j.Name, job.MaxName)
	}
	return j, err
}

// withoutResult is the outcome of an input that never reached a solver.
func withoutResult(index int, id job.ID, batch, name string, status job.Status) Outcome {
	result := job.Result{ID: id, Batch: batch, Name: name, Status: status, Warnings: []string{}, Tours: []job.Tour{}}
	return Outcome{Result: result, Index: index}
}

// rejected is the outcome of an input that could not be made a job.
func rejected(index int, j job.Job, err error) Outcome {
	outcome := withoutResult(index, job.ID{}, j.Batch, j.Name, job.Failed)
	outcome.fail(err)
	return outcome
}
