package client

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/hulltour/hulltour"
	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/files"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/queue"
	"github.com/hulltour/hulltour/internal/render"
)

// Submission is a file for the fleet.
type Submission struct {
	Name string
	// Content is a drill file, a point list, or an archive with any number of them.
	Content []byte
	// Batch groups jobs, for the commands and for SQL. The default is "default".
	Batch string
	// Options say how to read and solve. Those of the output are for Fetch.
	Options hulltour.Options
	// Urgent jobs pass all that wait and are not.
	Urgent bool
}

// Job names a submitted job. It may be kept, and used with another Client.
type Job struct {
	// ID is as in the commands and in SQL.
	ID string
	// Name is the file's, after that of its archive if it has one.
	Name string
	// Alone means that the file came in no archive. Only then does a placement file get G-code.
	Alone bool
}

// Submit returns once the queue has the jobs: one for a file, and one for each drill
// file or point list in an archive. A member that cannot be unpacked is an
// [*hulltour.InputError], and the jobs of the others come with it.
func (c *Client) Submit(ctx context.Context, s Submission) ([]Job, error) {
	request, err := parse(s.Options)
	if err != nil {
		return nil, err
	}
	var heard outcomes
	sub := app.Submission{Batch: cmp.Or(s.Batch, job.DefaultBatch), Patience: c.patience, Listener: &heard}
	if err := job.CheckBatch(sub.Batch); err != nil {
		return nil, &hulltour.OptionError{Option: "batch", Err: err}
	}
	if s.Urgent {
		sub.Priority = queue.High
	}
	finder := request.Finder()
	var alone atomic.Bool
	inputs := func(yield func(files.Input, error) bool) {
		for input, err := range finder.FindIn(s.Name, s.Content) {
			alone.Store(input.Alone)
			if !yield(input, err) {
				return
			}
		}
	}
	err = classify(c.service.Submit(ctx, sub, inputs))

	slices.SortFunc(heard, func(a, b app.Outcome) int { return a.Index - b.Index })
	var jobs []Job
	for _, outcome := range heard {
		if outcome.Err != nil {
			err = errors.Join(err, &hulltour.InputError{Err: outcome.Err})
		} else {
			jobs = append(jobs, Job{ID: outcome.ID.String(), Name: outcome.Name, Alone: alone.Load()})
		}
	}
	return jobs, err
}

func parse(options hulltour.Options) (render.Request, error) {
	values, err := options.Values()
	if err != nil {
		return render.Request{}, err
	}
	return render.ParseRequest(values)
}

// outcomes is an app.Listener that keeps what is reported.
type outcomes []app.Outcome

func (o *outcomes) Report(outcome app.Outcome) { *o = append(*o, outcome) }

func (*outcomes) Waiting(int) {}

func (*outcomes) Notice(error) {}
