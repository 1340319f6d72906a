package client

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/hulltour/hulltour"
	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/config"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/render"
)

// Wait returns a job's result, without Output, when the job has ended. For one that
// failed, was cancelled or is lost, the error is a [*JobError]. The job goes on if
// ctx ends first.
func (c *Client) Wait(ctx context.Context, j Job) (hulltour.Result, error) {
	return c.await(ctx, j, app.Destination{})
}

// Fetch is Wait with the Output, in the form that As and GCode of the options ask
// for. Where that form would not be safe, the error is a [*hulltour.RefusalError].
func (c *Client) Fetch(ctx context.Context, j Job, options hulltour.Options) (hulltour.Result, error) {
	request, err := parse(options)
	if err != nil {
		return hulltour.Result{}, err
	}
	var output bytes.Buffer
	result, err := c.await(ctx, j, app.Destination{Form: request.Form, Stream: &output})
	result.Output = output.Bytes()
	return result, err
}

func (c *Client) await(ctx context.Context, j Job, to app.Destination) (hulltour.Result, error) {
	if c.service.Store == nil {
		return hulltour.Result{}, errors.New("to wait for a job, set Config.DatabaseURL or " + config.DatabaseURLVariable)
	}
	id, err := job.ParseID(j.ID)
	if err != nil {
		return hulltour.Result{}, err
	}
	var heard outcomes
	sub := app.Submission{Patience: c.patience, Outlet: &app.Outlet{Destination: to}, Listener: &heard}
	if err := c.service.Await(ctx, sub, []app.Ticket{{ID: id, Name: j.Name, Alone: j.Alone}}); err != nil {
		return hulltour.Result{}, classify(err)
	}
	outcome := &heard[0]
	switch outcome.Status {
	case job.Done:
	case job.Cancelled:
		return hulltour.Result{}, &JobError{Job: j, Cancelled: true, Reason: fmt.Sprintf("%s: cancelled", outcome.Name)}
	default:
		return hulltour.Result{}, &JobError{Job: j, Reason: string(outcome.Error)}
	}
	result := hulltour.Result(to.Form.Product(&outcome.Result, render.Output{}))
	if outcome.NotHoles != nil {
		return result, &hulltour.RefusalError{Err: fmt.Errorf("%s: no G-code, as %w", outcome.Name, outcome.NotHoles)}
	}
	if outcome.Err != nil {
		return result, &hulltour.RefusalError{Err: outcome.Err}
	}
	return result, nil
}
