package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/hulltour/hulltour/internal/job"
)

// Results returns the stored jobs with their tours, in the order of ids. Jobs
// without a row are left out. A tour has its Route only if routes is set, and
// never its Stops.
func (s *Store) Results(ctx context.Context, ids []job.ID, routes bool) ([]job.Result, error) {
	byID := make(map[string]*job.Result, len(ids))
	texts := idTexts(ids)
	snapshot := pgx.TxOptions{BeginQuery: "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; " + byIndex}
	err := pgx.BeginTxFunc(ctx, s.pool, snapshot, func(tx pgx.Tx) error {
		if err := readJobResults(ctx, tx, texts, byID); err != nil {
			return err
		}
		return readTourResults(ctx, tx, texts, routes, byID)
	})
	if err != nil {
		return nil, failure("read results", err)
	}
	results := make([]job.Result, 0, len(byID))
	for i, id := range texts {
		if result := byID[id]; result != nil {
			result.ID = ids[i]
			results = append(results, *result)
		}
	}
	return results, nil
}

func readJobResults(ctx context.Context, tx pgx.Tx, ids []string, byID map[string]*job.Result) error {
	rows, _ := tx.Query(ctx, `
		SELECT id, batch, name, status, coalesce(error, ''), warnings,
		       coalesce(format, ''), coalesce(unit, ''), coalesce(metric, ''), coalesce(path, ''),
		       coalesce(points, 0), coalesce(slots, 0), coalesce(input_length, 0), coalesce(length, 0), coalesce(lower_bound, 0),
		       coalesce(optimal, false), coalesce(solve_seconds, 0), coalesce(input_tool_changes, 0), coalesce(tool_changes, 0),
		       CASE status WHEN 'failed' THEN coalesce(stack, '') ELSE '' END,
		       coalesce(number_format, ''), coalesce(settled_by, ''), extents, machine_time
		FROM hulltour.job_record WHERE id = ANY($1)`, ids)
	var id string
	var r job.Result
	var extents, machineTime []float64
	_, err := pgx.ForEachRow(rows, []any{
		&id, &r.Batch, &r.Name, &r.Status, &r.Error, &r.Warnings, &r.Format, &r.Unit, &r.Metric, &r.Path,
		&r.Points, &r.Slots, &r.InputLength, &r.Length, &r.LowerBound, &r.Optimal, &r.SolveSeconds, &r.InputToolChanges, &r.ToolChanges,
		&r.Stack, &r.NumberFormat, &r.SettledBy, &extents, &machineTime,
	}, func() error {
		result := r
		result.Tours = []job.Tour{}
		if extents != nil {
			result.Extents = &job.Extents{MinX: extents[0], MinY: extents[1], MaxX: extents[2], MaxY: extents[3]}
		}
		if machineTime != nil {
			result.MachineTime = &job.MachineTime{}
			for i, figure := range result.Figures() {
				*figure = machineTime[i]
			}
		}
		result.Derive()
		byID[id] = &result
		return nil
	})
	return err
}

func readTourResults(ctx context.Context, tx pgx.Tx, ids []string, routes bool, byID map[string]*job.Result) error {
	rows, _ := tx.Query(ctx, `
		SELECT job_id, tool, coalesce(diameter, 0), points, slots, method, input_length, length, lower_bound, optimal,
		       CASE WHEN $2 THEN route END, CASE WHEN $2 THEN reversed END
		FROM hulltour.tour_record WHERE job_id = ANY($1) ORDER BY job_id, number`, ids, routes)
	var id string
	var t job.Tour
	_, err := pgx.ForEachRow(rows, []any{
		&id, &t.Tool, &t.Diameter, &t.Points, &t.Slots, &t.Method, &t.InputLength, &t.Length, &t.LowerBound, &t.Optimal,
		&t.Route.Order, &t.Route.Reversed,
	}, func() error {
		if result := byID[id]; result != nil {
			result.Tours = append(result.Tours, t)
		}
		return nil
	})
	return err
}
