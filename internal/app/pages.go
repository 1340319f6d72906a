package app

import (
	"context"

	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/store"
)

// Page asks for a part of a list that is newest first.
type Page struct {
	// After is zero for the first page.
	After store.Cursor
	Size  int
}

// JobPage is List, a page at a time. The next cursor is nil on the last page.
func (s *Service) JobPage(ctx context.Context, scope Scope, status job.Status, page Page) ([]store.Record, *store.Cursor, error) {
	filter := store.Filter{Batch: scope.Batch, Status: status, Revisions: scope.revisions()}
	records, err := s.Store.Page(ctx, filter, page.After, page.Size+1)
	records, next := cutPage(records, page.Size, (*store.Record).Cursor)
	return records, next, err
}

// Batch is how far a batch has come.
type Batch struct {
	store.Batch
	// SecondsLeft is as in Status, given that batches take turns.
	SecondsLeft *float64 `json:"seconds_left"`
}

// BatchPage lists batches by when they began. The next cursor is nil on the last page.
func (s *Service) BatchPage(ctx context.Context, page Page) ([]Batch, *store.Cursor, error) {
	stored, err := s.Store.Batches(ctx, page.After, page.Size+1)
	if err != nil {
		return nil, nil, err
	}
	backlogs, err := s.Store.Backlogs(ctx)
	if err != nil {
		return nil, nil, err
	}
	workers, err := s.Store.Workers(ctx, 0)
	if err != nil {
		return nil, nil, err
	}
	stored, next := cutPage(stored, page.Size, (*store.Batch).Cursor)
	batches := make([]Batch, len(stored))
	for i, batch := range stored {
		var turns int64
		for _, backlog := range backlogs {
			turns += min(backlog, batch.Queued+batch.Running)
		}
		batches[i] = Batch{Batch: batch, SecondsLeft: secondsFor(turns, rateOf(workers))}
	}
	return batches, next, nil
}

// cutPage takes rows that are one more than size if another page follows.
func cutPage[Row any](rows []Row, size int, cursor func(*Row) store.Cursor) ([]Row, *store.Cursor) {
	if len(rows) <= size {
		return append([]Row{}, rows...), nil
	}
	return rows[:size], new(cursor(&rows[size-1]))
}
