package app

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/hulltour/hulltour/internal/files"
	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/ledger"
	"github.com/hulltour/hulltour/internal/store"
)

// Export asks for the outputs of stored jobs.
type Export struct {
	Scope
	// Jobs are ids or names. Without any, the whole of Scope's batch is exported.
	Jobs        []string
	Destination Destination
	// Report hears of each job, and Notice of a doubt.
	Report func(Exported)
	Notice func(error)
}

// Exported is what became of one stored job.
type Exported struct {
	Outcome
	Record *store.Record
	// StandIn means that a later job of the same name gave no output.
	StandIn bool
}

// Export writes the jobs' outputs. A job without one is reported and the rest go
// on. Besides a server's, the error may be a *NotFoundError, *AmbiguousError,
// *SupersededError, *EmptyBatchError, *IncompleteError or ErrSeveralJobs.
func (s *Service) Export(ctx context.Context, e Export) error {
	run := exportRun{Export: e, store: s.Store, withoutOutput: map[string]bool{}}
	defer run.close()
	if len(e.Jobs) > 0 {
		named, err := s.findNamed(ctx, e)
		if err != nil {
			return err
		}
		return run.exportAll(ctx, store.Each(named...))
	}
	return s.overBatch(ctx, e.Batch, e.Notice, func() (int, error) {
		// The latest revisions go first, and so get the plain names.
		err := run.exportAll(ctx, s.Store.List(ctx, store.Filter{Batch: e.Batch, Revisions: store.LatestOnly}))
		if err == nil && !e.Latest {
			err = run.exportAll(ctx, s.Store.List(ctx, store.Filter{Batch: e.Batch, Revisions: store.SupersededOnly}))
		}
		return run.jobs, err
	})
}

// findNamed finds one job for each id or name, and minds those that still wait.
func (s *Service) findNamed(ctx context.Context, e Export) ([]store.Record, error) {
	var named []store.Record
	rivals := queued{batch: e.Batch}
	for _, text := range e.Jobs {
		record, err := s.findOnly(ctx, e.Scope, text)
		if err != nil {
			return nil, asSuperseded(err)
		}
		if !slices.ContainsFunc(named, func(r store.Record) bool { return r.ID == record.ID }) {
			named = append(named, record)
		}
		if name := filepath.ToSlash(text); path.Base(name) == path.Base(record.Name) {
			rivals.names = append(rivals.names, name, record.Name)
		}
	}
	if len(named) > 1 && e.Destination.Stream != nil {
		return nil, ErrSeveralJobs
	}
	if len(rivals.names) > 0 {
		if rowless := s.countRowless(ctx, rivals, e.Notice); rowless != (ledger.Rowless{}) {
			return nil, &SupersededError{Waiting: rowless.Waiting, Forgotten: rowless.Forgotten}
		}
	}
	return named, nil
}

// asSuperseded explains a name that fits several jobs only because some still wait.
func asSuperseded(err error) error {
	several, ok := errors.AsType[*AmbiguousError](err)
	if !ok {
		return err
	}
	others := slices.DeleteFunc(slices.Clone(several.Candidates), func(r store.Record) bool { return r.Status == job.Queued })
	if len(others) != 1 {
		return err
	}
	return &SupersededError{Waiting: len(several.Candidates) - 1}
}

// exportRun is one run of Export.
type exportRun struct {
	Export
	store *store.Store
	// outlet is opened for the first job, so that a misspelt batch leaves no folder.
	outlet *Outlet
	jobs   int
	// withoutOutput has the names of the jobs that could not be exported.
	withoutOutput map[string]bool
}

func (r *exportRun) close() {
	if r.outlet != nil {
		r.outlet.Close()
	}
}

func (r *exportRun) exportAll(ctx context.Context, records store.Records) error {
	for record, err := range r.store.Load(ctx, records) {
		if err == nil && record.Status == job.Queued && len(r.Jobs) == 0 { // overBatch counts these
			r.withoutOutput[record.Name] = true
			continue
		}
		if err == nil && r.outlet == nil {
			r.outlet, err = OpenOutlet(r.Destination, nil)
		}
		if err != nil {
			return err
		}
		outcome := r.exportOne(ctx, &record)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		r.jobs++
		r.Report(Exported{Outcome: outcome, Record: &record, StandIn: outcome.Output != "" && r.withoutOutput[record.Name]})
		if outcome.Failed() {
			r.withoutOutput[record.Name] = true
		}
	}
	return nil
}

func (r *exportRun) exportOne(ctx context.Context, record *store.Record) Outcome {
	p := parcel{Outcome: Outcome{Result: record.Result, Index: r.jobs}, singledOut: len(r.Jobs) > 0}
	submitted, err := doneJob(record)
	if err != nil {
		p.fail(err)
	} else {
		r.outlet.packStored(&p, submitted)
	}
	for _, file := range p.output.Files {
		if r.outlet.folder == nil || r.outlet.folder.Has(file.Name) {
			continue
		}
		if err := spareInput(ctx, r.store, r.outlet.folder.Path(file.Name), file.Content); err != nil {
			p.fail(err)
			return p.Outcome
		}
	}
	return r.outlet.deliver(&p)
}

// doneJob returns the job of a loaded record, if it has a result to export.
func doneJob(record *store.Record) (job.Job, error) {
	switch record.Status {
	case job.Done:
		return record.Job()
	case job.Failed:
		return job.Job{}, fmt.Errorf("nothing to export, as the job failed: %s", record.Error)
	}
	return job.Job{}, fmt.Errorf("%s: nothing to export, as the job is %s", record.Name, record.Status)
}

// spareInput fails if writing content to path would destroy some job's input.
func spareInput(ctx context.Context, s *store.Store, path string, content []byte) error {
	present := readPresent(path)
	if len(present) == 0 || bytes.Equal(present, content) {
		return nil
	}
	isInput, err := s.IsInput(ctx, filepath.Base(path), present)
	if isInput {
		return &files.OverwriteError{Path: path}
	}
	return err
}

// readPresent returns what is at path, or nil if that cannot be an input.
func readPresent(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > format.MaxBytes {
		return nil
	}
	present, _ := os.ReadFile(path) // what cannot be read was not submitted from here
	return present
}
