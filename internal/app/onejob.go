package app

import (
	"context"
	"errors"
	"fmt"

	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/queue"
	"github.com/hulltour/hulltour/internal/render"
	"github.com/hulltour/hulltour/internal/report"
	"github.com/hulltour/hulltour/internal/store"
)

// These use cases are for one job, by its whole id. Each may return a *NotFoundError.

// StateError means that a job's status does not allow what was asked.
type StateError struct{ Cause error }

func (e *StateError) Error() string { return e.Cause.Error() }

// RefusalError means that a job cannot give what was asked, now or later.
type RefusalError struct {
	// Name is the job's.
	Name  string
	Cause error
}

func (e *RefusalError) Error() string { return e.Cause.Error() }

func (e *RefusalError) Unwrap() error { return e.Cause }

// Job returns a stored job.
func (s *Service) Job(ctx context.Context, id job.ID) (store.Record, error) {
	return only(id, s.Store.ByID(ctx, id))
}

func only(id job.ID, records store.Records) (store.Record, error) {
	for record, err := range records {
		return record, err
	}
	return store.Record{}, &NotFoundError{Text: id.String()}
}

// Output returns the bytes that Export would write to a stream. The error may be
// a *StateError or a *RefusalError.
func (s *Service) Output(ctx context.Context, id job.ID, form render.Form) (render.File, error) {
	record, file, err := s.solved(ctx, id)
	if err != nil {
		return render.File{}, err
	}
	output, err := form.Render(file, &record.Result)
	if err != nil {
		return render.File{}, &RefusalError{Name: record.Name, Cause: err}
	}
	return output.AsOne(), nil
}

// Picture draws a job before and after. Its errors are those of Output.
func (s *Service) Picture(ctx context.Context, id job.ID) (report.Card, error) {
	record, file, err := s.solved(ctx, id)
	if err != nil {
		return report.Card{}, err
	}
	if err := file.CheckRoutes(record.Routes()); err != nil {
		return report.Card{}, &RefusalError{Name: record.Name, Cause: err}
	}
	return report.NewCard(file, &record.Result), nil
}

// solved returns a done job with its routes, and its file.
func (s *Service) solved(ctx context.Context, id job.ID) (store.Record, *job.File, error) {
	record, err := only(id, s.Store.Load(ctx, s.Store.ByID(ctx, id)))
	if err != nil {
		return record, nil, err
	}
	submitted, err := doneJob(&record)
	if record.Status != job.Done && record.Status != job.Failed {
		return record, nil, &StateError{err}
	}
	var file *job.File
	if err == nil {
		file, err = job.Read(submitted)
	}
	if err != nil {
		return record, nil, &RefusalError{Name: record.Name, Cause: err}
	}
	return record, file, nil
}

// CancelJob returns the job as it is afterwards. One that is done or has failed is a *StateError.
func (s *Service) CancelJob(ctx context.Context, id job.ID) (store.Record, error) {
	record, err := s.Job(ctx, id)
	if err == nil && !record.Status.Ended() {
		_, err = s.Cancel(ctx, store.Selection{Batch: record.Batch, Job: id.String()})
	}
	if err == nil {
		record, err = s.Job(ctx, id)
	}
	if err == nil && record.Status != job.Cancelled {
		err = &StateError{fmt.Errorf("%s: its status is %s, and only a queued or running job can be cancelled", record.Name, record.Status)}
	}
	return record, err
}

// RetryJob returns the job as it is afterwards. One that has neither failed nor been
// cancelled is a *StateError.
func (s *Service) RetryJob(ctx context.Context, id job.ID, priority queue.Priority) (store.Record, error) {
	record, err := s.Job(ctx, id)
	if err != nil {
		return record, err
	}
	retried, err := s.Retry(ctx, Retrying{Selection: store.Selection{Batch: record.Batch, Job: id.String()}, Priority: priority})
	switch {
	case err != nil:
		return record, err
	case retried.NoInput > 0:
		return record, noInput(record.Name)
	case retried.Queued == 0:
		return record, &StateError{fmt.Errorf("%s: its status is %s, and only a failed or cancelled job can be retried", record.Name, record.Status)}
	}
	return s.Job(ctx, id)
}

// Submitted returns a job as it was submitted. The error may be a *StateError.
func (s *Service) Submitted(ctx context.Context, id job.ID) (job.Job, error) {
	stored, err := s.Store.Submission(ctx, id)
	if !errors.Is(err, store.ErrNoInput) {
		return stored.Job, err
	}
	record, err := s.Job(ctx, id)
	if err != nil {
		return job.Job{}, err
	}
	return job.Job{}, noInput(record.Name)
}

func noInput(name string) error {
	return &StateError{fmt.Errorf("%s: %w: submit it again", name, store.ErrNoInput)}
}

// Candidates draws a job's file in each number format that it may have, and in none
// if that is settled. Its errors are those of Output.
func (s *Service) Candidates(ctx context.Context, id job.ID) ([]report.Candidate, error) {
	submitted, err := s.Submitted(ctx, id)
	if err != nil {
		return nil, err
	}
	readings, err := submitted.Readings()
	if err != nil {
		return nil, &RefusalError{Name: submitted.Name, Cause: err}
	}
	candidates := make([]report.Candidate, len(readings))
	for i, reading := range readings {
		candidates[i] = report.NewCandidate(reading)
	}
	return candidates, nil
}
