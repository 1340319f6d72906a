package store

import (
	"context"
	"fmt"
	"iter"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/hulltour/hulltour/internal/job"
)

const (
	// pageJobs and pageBytes bound what a listing holds at once. A larger input
	// is read by itself.
	pageJobs  = 500
	pageBytes = 4 << 20
)

// Record is a stored job.
type Record struct {
	job.Result
	// Options are as job.Options.String writes them.
	Options     string     `json:"options"`
	Attempts    int        `json:"attempts"`
	Worker      *string    `json:"worker"`
	SubmittedAt time.Time  `json:"submitted_at"`
	FinishedAt  *time.Time `json:"finished_at"`
	// Latest means that no job of its name was submitted to its batch after it.
	Latest bool `json:"latest"`
	// Input is the file of a done job. Only Load reads it, and the tours' routes.
	Input []byte `json:"-"`

	inputSize int
}

// Job returns the job as it was submitted. The record must come from Load.
func (r *Record) Job() (job.Job, error) {
	options, err := job.ParseOptions(r.Options)
	if err != nil {
		return job.Job{}, fmt.Errorf("%s: %w", r.Name, err)
	}
	return job.Job{Batch: r.Batch, Name: r.Name, Options: options, Data: r.Input}, nil
}

// Records yields jobs. An error is the last thing it yields.
type Records = iter.Seq2[Record, error]

// Each yields records that are at hand.
func Each(records ...Record) Records {
	return func(yield func(Record, error) bool) {
		for _, record := range records {
			if !yield(record, nil) {
				return
			}
		}
	}
}

// Filter picks jobs to list. The zero value picks all.
type Filter struct {
	Batch     string
	Status    job.Status
	Revisions Revisions
}

// List yields jobs, newest first. It reads a page at a time, and keeps no
// transaction open while the caller works.
func (s *Store) List(ctx context.Context, filter Filter) Records {
	return func(yield func(Record, error) bool) {
		var after Cursor
		for {
			page, err := s.Page(ctx, filter, after, pageJobs)
			if err != nil {
				yield(Record{}, err)
				return
			}
			if len(page) == 0 {
				return
			}
			for _, record := range page {
				if !yield(record, nil) {
					return
				}
			}
			after = page[len(page)-1].Cursor()
		}
	}
}

// Cursor is the place just after the job.
func (r *Record) Cursor() Cursor { return Cursor{at: r.SubmittedAt, key: r.ID.String()} }

// Page returns up to limit jobs, newest first.
func (s *Store) Page(ctx context.Context, filter Filter, after Cursor, limit int) ([]Record, error) {
	matches := filter.Revisions.condition() + ` AND ($1 = '' OR batch = $1) AND ($2 = '' OR status = $2) AND
		($3::timestamptz IS NULL OR submitted_at <= $3 AND (submitted_at < $3 OR id < $4))`
	return s.records(ctx, matches, limit, filter.Batch, filter.Status, after.before(), after.key)
}

// ByID yields the job of that id, if there is one.
func (s *Store) ByID(ctx context.Context, id job.ID) Records {
	return func(yield func(Record, error) bool) {
		found, err := s.records(ctx, `id = $1`, 1, id.String())
		if err != nil {
			yield(Record{}, err)
		} else if len(found) > 0 {
			yield(found[0], nil)
		}
	}
}

// records reads the newest jobs that meet a condition.
func (s *Store) records(ctx context.Context, condition string, limit int, args ...any) ([]Record, error) {
	var records []Record
	err := s.inSnapshot(ctx, func(tx pgx.Tx) (err error) {
		rows, _ := tx.Query(ctx, fmt.Sprintf(`
			SELECT id, options, attempts, worker, submitted_at, finished_at, coalesce(octet_length(input), 0), %s
			FROM hulltour.job_record j WHERE %s ORDER BY submitted_at DESC, id DESC LIMIT %d`, isLatest, condition, limit),
			args...)
		records, err = pgx.CollectRows(rows, func(row pgx.CollectableRow) (r Record, err error) {
			var id string
			if err = row.Scan(&id, &r.Options, &r.Attempts, &r.Worker, &r.SubmittedAt, &r.FinishedAt, &r.inputSize, &r.Latest); err == nil {
				r.ID, err = job.ParseID(id)
			}
			return r, err
		})
		if err != nil || len(records) == 0 {
			return err
		}
		records, err = withResults(ctx, tx, records, false)
		return err
	})
	if err != nil {
		return nil, failure("list jobs", err)
	}
	return records, nil
}

// Load adds inputs and routes to records, a few megabytes at a time. It leaves
// out a job that has been deleted meanwhile.
func (s *Store) Load(ctx context.Context, records Records) Records {
	return func(yield func(Record, error) bool) {
		var page []Record
		size := 0
		flush := func() bool {
			loaded, err := s.load(ctx, page)
			if err != nil {
				yield(Record{}, failure("read inputs", err))
				return false
			}
			for _, record := range loaded {
				if !yield(record, nil) {
					return false
				}
			}
			page, size = nil, 0
			return true
		}
		for record, err := range records {
			if err != nil {
				yield(Record{}, err)
				return
			}
			if (len(page) == pageJobs || size+record.inputSize > pageBytes) && !flush() {
				return
			}
			page, size = append(page, record), size+record.inputSize
		}
		flush()
	}
}

func (s *Store) load(ctx context.Context, page []Record) (loaded []Record, err error) {
	if len(page) == 0 {
		return nil, nil
	}
	inputs := map[string][]byte{}
	err = s.inSnapshot(ctx, func(tx pgx.Tx) error {
		if loaded, err = withResults(ctx, tx, page, true); err != nil {
			return err
		}
		rows, _ := tx.Query(ctx, `SELECT id, CASE status WHEN 'done' THEN input END FROM hulltour.job_record WHERE id = ANY($1)`,
			recordIDs(page))
		var id string
		var input []byte
		_, err := pgx.ForEachRow(rows, []any{&id, &input}, func() error {
			inputs[id] = input
			return nil
		})
		return err
	})
	for i := range loaded {
		loaded[i].Input = inputs[loaded[i].ID.String()]
	}
	return loaded, err
}

// withResults returns those of the records that still have a row, each with its Result.
func withResults(ctx context.Context, tx pgx.Tx, records []Record, routes bool) ([]Record, error) {
	ids, byID := recordIDs(records), make(map[string]*job.Result, len(records))
	if err := readJobResults(ctx, tx, ids, byID); err != nil {
		return nil, err
	}
	if err := readTourResults(ctx, tx, ids, routes, byID); err != nil {
		return nil, err
	}
	found := make([]Record, 0, len(records))
	for i, record := range records {
		if result := byID[ids[i]]; result != nil {
			result.ID = record.ID
			record.Result = *result
			found = append(found, record)
		}
	}
	return found, nil
}

func recordIDs(records []Record) []string {
	ids := make([]string, len(records))
	for i := range records {
		ids[i] = records[i].ID.String()
	}
	return ids
}

func (s *Store) inSnapshot(ctx context.Context, read func(pgx.Tx) error) error {
	return pgx.BeginTxFunc(ctx, s.pool, pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}, read)
}
