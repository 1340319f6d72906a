// Package sql measures the usual questions on a large database, against the
// same questions with indexes switched off.
package sql

import (
	"context"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/hulltour/hulltour/internal/config"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/store"
	"github.com/hulltour/hulltour/internal/testkit/fleet"
	"github.com/hulltour/hulltour/internal/testkit/services"
)

func TestMain(m *testing.M) { os.Exit(fleet.Run(m)) }

// fill stores $1 jobs of four points, 100 to a batch. Every other is in a folder,
// and one in a thousand has failed.
const fill = `
	WITH jobs AS (
		INSERT INTO hulltour.job_record (id, batch, name, status, submitted_at, finished_at, points, input_length, length, lower_bound, optimal, input)
		SELECT md5(i::text), 'batch-' || i / 100, repeat('fab/', i % 2) || 'board-' || i || '.csv', CASE i % 1000 WHEN 999 THEN 'failed' ELSE 'done' END,
		       timestamptz '2026-01-01' + i * interval '1s', now(), 4, 16, 14, 14, true, 'x,y\0120,0\0124,3\0124,0\0120,3\012'
		FROM generate_series(0, $1 - 1) i
		RETURNING id, status)
	INSERT INTO hulltour.tour_record (job_id, number, tool, method, points, slots, input_length, length, lower_bound, optimal, route, reversed, x, y, end_x, end_y)
	SELECT id, 1, '', 'hull-and-line', 4, 0, 16, 14, 14, true, '{0,2,1,3}', '{}', '{0,4,4,0}', '{0,0,3,3}', '{}', '{}'
	FROM jobs WHERE status = 'done' ORDER BY id`

// someID is md5('1234').
const someID = "81dc9bdb52d04dc20036dbd8313ed055"

// question is asked through the code that the commands use, and has that many rows.
type question struct {
	name string
	rows int
	ask  func(context.Context, *store.Store) (int, error)
}

var questions = []question{
	{"find-by-id-prefix", 1, find(someID[:12])},
	{"find-by-name", 1, find("board-1234.csv")},
	{"find-by-name-in-folder", 1, find("board-1235.csv")},
	{"list-a-batch", 100, list(store.Filter{Batch: "batch-12"}, 0)},
	{"list-newest", 20, list(store.Filter{}, 20)},
	{"list-failed", 10, list(store.Filter{Status: job.Failed}, 10)},
	{"load-a-batch", 100, func(ctx context.Context, s *store.Store) (int, error) {
		return count(s.Load(ctx, s.List(ctx, store.Filter{Batch: "batch-12"})), 0)
	}},
	{"sql-job-by-name", 1, query(`SELECT * FROM hulltour.jobs WHERE name = 'board-1234.csv'`)},
	{"sql-batch-totals", 1, query(`SELECT * FROM hulltour.batches WHERE batch = 'batch-12'`)},
	{"sql-stops-of-a-tour", 4, query(`SELECT * FROM hulltour.stops WHERE job_id = '` + someID + `' ORDER BY position`)},
	{"sql-stops-by-name", 4, query(`SELECT s.* FROM hulltour.stops s JOIN hulltour.jobs j ON j.id = s.job_id WHERE name = 'board-1234.csv'`)},
}

func find(text string) func(context.Context, *store.Store) (int, error) {
	return func(ctx context.Context, s *store.Store) (int, error) {
		found, err := s.Find(ctx, "", text, store.AllRevisions)
		return len(found), err
	}
}

func list(filter store.Filter, limit int) func(context.Context, *store.Store) (int, error) {
	return func(ctx context.Context, s *store.Store) (int, error) { return count(s.List(ctx, filter), limit) }
}

func count(records store.Records, limit int) (n int, err error) {
	for _, err = range records {
		if n++; n == limit {
			break
		}
	}
	return n, err
}

type rowCounter int

func (*rowCounter) Columns([]store.Column) error { return nil }
func (c *rowCounter) Row([][]byte) error         { *c++; return nil }

func query(sql string) func(context.Context, *store.Store) (int, error) {
	return func(ctx context.Context, s *store.Store) (int, error) {
		var rows rowCounter
		err := s.Query(ctx, sql, &rows)
		return int(rows), err
	}
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// database is a filled one.
type database struct {
	url  string
	conn *pgx.Conn
}

func newDatabase(tb testing.TB, jobs int) database {
	d := database{url: services.Database(tb)}
	d.open(tb, "").Close()
	filler, err := pgx.Connect(tb.Context(), d.url)
	must(tb, err)
	_, err = filler.Exec(tb.Context(), fill, jobs)
	must(tb, err)
	_, err = filler.Exec(tb.Context(), "VACUUM ANALYZE")
	must(tb, err)
	must(tb, filler.Close(tb.Context()))
	d.conn, err = pgx.Connect(tb.Context(), d.url)
	must(tb, err)
	tb.Cleanup(func() { d.conn.Close(context.Background()) })
	return d
}

func (d database) open(tb testing.TB, options string) *store.Store {
	settings := config.Default()
	settings.DatabaseURL = d.url + "&options=" + strings.ReplaceAll(url.QueryEscape(options), "+", "%20")
	s, err := store.Open(tb.Context(), settings)
	must(tb, err)
	return s
}

// work returns the server's own counts of table scans and of rows and index
// entries read, once the other sessions have ended and so have reported theirs.
func (d database) work(tb testing.TB) (scans, reads int) {
	for others := true; others; time.Sleep(time.Millisecond) {
		must(tb, d.conn.QueryRow(tb.Context(), `SELECT count(*) > 1 FROM pg_stat_activity WHERE datname = current_database()`).Scan(&others))
	}
	must(tb, d.conn.QueryRow(tb.Context(), `
		SELECT sum(seq_scan), sum(seq_tup_read + (SELECT sum(idx_tup_read) FROM pg_stat_user_indexes i WHERE i.relid = t.relid))
		FROM pg_stat_user_tables t WHERE relname IN ('job_record', 'tour_record', 'tally_record')`).Scan(&scans, &reads))
	return scans, reads
}

func (q question) run(tb testing.TB, s *store.Store) {
	if rows, err := q.ask(tb.Context(), s); err != nil || rows != q.rows {
		tb.Fatalf("%s: got %d rows and %v, want %d", q.name, rows, err, q.rows)
	}
}

// once asks in a session of its own, and returns the time and the server's work.
func (d database) once(tb testing.TB, q question, options string) (took time.Duration, scans, reads int) {
	scansBefore, readsBefore := d.work(tb)
	s := d.open(tb, options)
	start := time.Now()
	q.run(tb, s)
	took = time.Since(start)
	s.Close()
	scans, reads = d.work(tb)
	return took, scans - scansBefore, reads - readsBefore
}

const noIndexes = "-c enable_indexscan=off -c enable_indexonlyscan=off -c enable_bitmapscan=off"

// checkIndexed fails unless a question reads little, where without indexes it scans.
func (d database) checkIndexed(tb testing.TB, q question) (withoutIndexes time.Duration, reads int) {
	const mostReads = 2000
	_, scans, reads := d.once(tb, q, "")
	if scans > 0 || reads > mostReads {
		tb.Errorf("%s scans %d tables and reads %d rows", q.name, scans, reads)
	}
	withoutIndexes, scans, _ = d.once(tb, q, noIndexes)
	if scans == 0 {
		tb.Errorf("%s: the scan without indexes went uncounted", q.name)
	}
	return withoutIndexes, reads
}

func TestTheUsualQuestionsScanNoTable(t *testing.T) {
	d := newDatabase(t, 100_000)
	for _, q := range questions {
		d.checkIndexed(t, q)
	}
}

func BenchmarkMillionJobs(b *testing.B) {
	d := newDatabase(b, 1_000_000)
	for _, q := range questions {
		b.Run(q.name, func(b *testing.B) {
			withoutIndexes, reads := d.checkIndexed(b, q)
			s := d.open(b, "")
			defer s.Close()
			for b.Loop() {
				q.run(b, s)
			}
			b.ReportMetric(float64(reads), "rows-read")
			b.ReportMetric(float64(withoutIndexes)*float64(b.N)/float64(b.Elapsed()), "times-faster")
		})
	}
}

// BenchmarkTotals times what status and the view batches ask of a million jobs in
// ten thousand batches.
func BenchmarkTotals(b *testing.B) {
	const target = 50 * time.Millisecond
	s := newDatabase(b, 1_000_000).open(b, "")
	defer s.Close()
	status := func(ctx context.Context, s *store.Store) (int, error) {
		counts, err := s.Counts(ctx, "")
		return int(counts.Done + counts.Failed), err
	}
	for _, q := range []question{{"status", 1_000_000, status}, {"batches", 10_000, query("TABLE hulltour.batches")}} {
		b.Run(q.name, func(b *testing.B) {
			for b.Loop() {
				q.run(b, s)
			}
			if each := b.Elapsed() / time.Duration(b.N); each > target {
				b.Errorf("it takes %s, want %s at most", each, target)
			}
		})
	}
}
