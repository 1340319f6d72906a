package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
)

// Batch is the part of the view batches that does not depend on units.
type Batch struct {
	Name         string     `json:"batch"`
	Jobs         int64      `json:"jobs"`
	Queued       int64      `json:"queued"`
	Running      int64      `json:"running"`
	Done         int64      `json:"done"`
	Failed       int64      `json:"failed"`
	Cancelled    int64      `json:"cancelled"`
	Optimal      int64      `json:"optimal"`
	Points       int64      `json:"points"`
	SolveSeconds float64    `json:"solve_seconds"`
	SubmittedAt  time.Time  `json:"submitted_at"`
	FinishedAt   *time.Time `json:"finished_at"`
}

// Cursor is the place just after the batch.
func (b *Batch) Cursor() Cursor { return Cursor{at: b.SubmittedAt, key: b.Name} }

// Batches returns up to limit batches, those that began last first.
func (s *Store) Batches(ctx context.Context, after Cursor, limit int) ([]Batch, error) {
	var batches []Batch
	err := s.inSnapshot(ctx, func(tx pgx.Tx) (err error) {
		// The view's branch for stale tallies looks costly, and compiling it would take far longer than the query.
		if _, err := tx.Exec(ctx, "SET LOCAL jit = off"); err != nil {
			return err
		}
		rows, _ := tx.Query(ctx, `
			SELECT batch, jobs, queued, running, done, failed, cancelled, coalesce(optimal, 0), coalesce(points, 0),
			       coalesce(solve_seconds, 0), submitted_at, finished_at
			FROM hulltour.batches WHERE $1::timestamptz IS NULL OR (submitted_at, batch) < ($1, $2)
			ORDER BY submitted_at DESC, batch DESC LIMIT $3`, after.before(), after.key, limit)
		batches, err = pgx.CollectRows(rows, pgx.RowToStructByPos[Batch])
		return err
	})
	if err != nil {
		return nil, failure("list batches", err)
	}
	return batches, nil
}

// Backlogs counts the unfinished jobs of each batch that has any.
func (s *Store) Backlogs(ctx context.Context) ([]int64, error) {
	rows, _ := s.pool.Query(ctx, `
		SELECT sum(queued + running)::bigint FROM hulltour.tally_record WHERE queued + running <> 0
		GROUP BY batch HAVING sum(queued + running) > 0`)
	backlogs, err := pgx.CollectRows(rows, pgx.RowTo[int64])
	if err != nil {
		return nil, failure("count unfinished jobs", err)
	}
	return backlogs, nil
}
