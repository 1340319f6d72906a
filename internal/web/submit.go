package web

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/files"
	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/excellon"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/queue"
	"github.com/hulltour/hulltour/internal/render"
)

// Submitted is the answer to an upload.
type Submitted struct {
	Jobs []app.Summary `json:"jobs"`
	// Warnings are about the upload as a whole.
	Warnings []string `json:"warnings,omitempty"`
	// Skipped are the files of an archive that are no inputs.
	Skipped []Skipped `json:"skipped,omitempty"`
}

// Skipped is a file that became no job.
type Skipped struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
}

// order says how jobs go into the queue.
type order struct {
	batch    string
	priority queue.Priority
	wait     bool
	form     render.Form
	// formQuery asks for that form.
	formQuery url.Values
}

func (c *call) order() order {
	return order{priority: c.priority(), wait: take(c, waitParameter, false, job.ParseSwitch)}
}

func (s *server) submit(c *call) (Submitted, error) {
	o := c.order()
	o.batch = c.batch(batchParameter, job.DefaultBatch)
	name := take(c, nameParameter, "", parseName)
	if c.fault != nil {
		return Submitted{}, c.fault
	}
	request, err := render.ParseRequest(c.query)
	if err != nil {
		return Submitted{}, err
	}
	if request.Options.TimeLimit > s.Limits.TimeLimit {
		return Submitted{}, badParameter("time-limit", fmt.Errorf("this server allows up to %s", s.Limits.TimeLimit))
	}
	o.form = request.Form
	o.formQuery = formQuery(c.query)
	finder := request.Finder()
	finder.MaxUnpacked = s.Limits.Unpacked
	submitted, err := s.place(c, o, func() ([]app.Found, error) { return s.readUpload(c, name, finder) })
	submitted.Warnings = finder.Warnings
	for _, file := range finder.PassedOver {
		submitted.Skipped = append(submitted.Skipped, Skipped{Name: file.Name, Reason: file.Reason.Error()})
	}
	return submitted, err
}

func parseName(name string) (string, error) {
	if len(name) > job.MaxName || strings.Trim(name, `/\. `) == "" {
		return "", fmt.Errorf("want a file's name, of up to %d bytes", job.MaxName)
	}
	return name, nil
}

// formQuery is the part of a query that says what to make of a job.
func formQuery(query url.Values) url.Values {
	form := maps.Clone(query)
	maps.DeleteFunc(form, func(name string, _ []string) bool {
		return !slices.ContainsFunc(render.Settings, func(s gcode.Setting) bool { return s.Name == name })
	})
	return form
}

// readUpload finds all inputs before any is submitted, so that a refusal leaves no job behind.
func (s *server) readUpload(c *call, name string, finder *files.Finder) ([]app.Found, error) {
	if strings.HasPrefix(c.Header.Get("Content-Type"), "multipart/") {
		return nil, problemf(http.StatusUnsupportedMediaType, "send the file itself as the body, as curl --data-binary does, and no form")
	}
	body, err := s.readBody(c)
	if err != nil {
		return nil, err
	}
	if len(body) == 0 {
		return nil, badFile(name, fmt.Errorf("%s: the body is empty", name))
	}
	if len(body) > piece || files.IsPacked(body) {
		release, err := s.room.unpacking.take(c.Context(), 1)
		if err != nil {
			return nil, err
		}
		defer release()
	}
	var inputs []app.Found
	var size int64
	for input, err := range finder.FindIn(name, body) {
		if errors.Is(err, files.ErrAllowance) || errors.Is(err, format.ErrTooLarge) {
			return nil, tooMuch(name, "unpacks to more than the limit of %d MB", s.Limits.Unpacked/megabyte)
		}
		if len(inputs) == s.Limits.Jobs {
			return nil, tooMuch(name, "holds more than the limit of %d jobs", int64(s.Limits.Jobs))
		}
		inputs = append(inputs, app.Found{Input: input, Err: err})
		size += int64(len(input.Data))
	}
	return inputs, c.hold(s.room.inputs.takeBytes(c.Context(), size))
}

func tooMuch(name, what string, limit int64) error {
	problem := problemf(http.StatusRequestEntityTooLarge, "%s "+what, name, limit)
	problem.File = name
	return problem
}

func (s *server) settle(c *call) (Submitted, error) {
	o := c.order()
	numberFormat := take(c, formatParameter, excellon.NumberFormat{}, excellon.ParseNumberFormat)
	if c.fault != nil {
		return Submitted{}, c.fault
	}
	record, err := s.Service.Job(c.Context(), c.id)
	if err != nil {
		return Submitted{}, err
	}
	o.batch = record.Batch
	return s.place(c, o, func() ([]app.Found, error) {
		if err := c.hold(s.room.unpacking.take(c.Context(), 1)); err != nil {
			return nil, err
		}
		stored, err := s.Service.Submitted(c.Context(), c.id)
		settled := stored.ReadAs(numberFormat)
		return []app.Found{{Input: files.Input{Name: settled.Name, Options: settled.Options, Data: settled.Data, Alone: true}}}, err
	})
}

// place submits what read returns, and waits if that is ordered.
func (s *server) place(c *call, o order, read func() ([]app.Found, error)) (Submitted, error) {
	if o.wait {
		if !s.room.waiting.free.TryAcquire(1) {
			return Submitted{}, problemf(http.StatusTooManyRequests, "%d requests wait already: try again, or leave out wait", s.Limits.Waiting)
		}
		defer s.room.waiting.free.Release(1)
	}
	receipt, notHoles, err := s.handIn(c, o, read)
	if err != nil {
		return Submitted{}, err
	}
	c.release()
	if o.wait {
		err = s.await(c.Context(), receipt)
	}
	var submitted Submitted
	for i := range receipt.Outcomes {
		outcome := &receipt.Outcomes[i]
		outcome.NotHoles = notHoles[i]
		if !outcome.Failed() && outcome.NotHoles == nil {
			outcome.Output = (&url.URL{Path: apiPrefix + "jobs/" + outcome.ID.String() + "/output", RawQuery: o.formQuery.Encode()}).String()
		}
		if !outcome.Status.Ended() {
			c.status = http.StatusAccepted
		}
		submitted.Jobs = append(submitted.Jobs, outcome.Summary())
	}
	return submitted, err
}

// handIn keeps no file in memory once it returns. It says of each input why it is not to be drilled, if so.
func (s *server) handIn(c *call, o order, read func() ([]app.Found, error)) (receipt *app.Receipt, notHoles []error, err error) {
	inputs, err := read()
	if err != nil {
		return nil, nil, err
	}
	receipt, err = s.Desk.Submit(c.Context(), o.batch, o.priority, inputs)
	if err != nil {
		return nil, nil, err
	}
	if !slices.ContainsFunc(receipt.Outcomes, func(o app.Outcome) bool { return o.Err == nil }) {
		return nil, nil, badFile(receipt.Outcomes[0].Name, receipt.Outcomes[0].Err)
	}
	for _, found := range inputs {
		notHoles = append(notHoles, o.form.WhyNotFor(found.Input))
	}
	return receipt, notHoles, nil
}

// await gives up in time for the client to learn its jobs' ids.
func (s *server) await(ctx context.Context, receipt *app.Receipt) error {
	ctx, cancel := context.WithTimeout(ctx, s.Limits.Wait)
	defer cancel()
	defer context.AfterFunc(s.leaving, cancel)()
	err := s.Desk.Await(ctx, receipt)
	select {
	case <-ctx.Done():
		return nil
	default:
		return err
	}
}
