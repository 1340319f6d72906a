package store

import (
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/job"
)

const copyJobs = `COPY hulltour.job_record (
	id, batch, name, options, input, status, error, warnings, transient, attempts, deaths, worker, submitted_at, finished_at,
	revised_at, stack,
	format, unit, metric, path, points, slots, input_length, length, lower_bound, optimal, solve_seconds, input_tool_changes, tool_changes,
	number_format, settled_by, extents, machine_time
) FROM STDIN (FORMAT binary)`

func (b *copyBuffer) job(row jobRow) {
	const columnsOfAnyJob, columnsOfDoneJob = 16, 17
	r := &row.Result
	b.row(columnsOfAnyJob + columnsOfDoneJob)
	b.text(row.id)
	b.text(row.Batch)
	b.text(row.Name)
	b.text(row.Options.String())
	b.bytesOrNull(row.Data)
	b.text(string(r.Status))
	b.textOrNull(string(r.Error))
	b.array(textType, len(r.Warnings), func(i int) { b.text(r.Warnings[i]) })
	b.bool(row.Transient)
	b.int(int(row.attempts))
	b.int(int(row.deaths))
	b.textOrNull(row.worker)
	b.time(row.submittedAt)
	b.time(row.finishedAt)
	b.time(row.revisedAt)
	b.textOrNull(r.Stack)
	if r.Status != job.Done {
		for range columnsOfDoneJob {
			b.null()
		}
		return
	}
	b.text(string(r.Format))
	b.text(string(r.Unit))
	b.text(r.Metric)
	b.text(string(r.Path))
	b.int(r.Points)
	b.int(r.Slots)
	b.float(r.InputLength)
	b.float(r.Length)
	b.float(r.LowerBound)
	b.bool(r.Optimal)
	b.float(r.SolveSeconds)
	b.int(r.InputToolChanges)
	b.int(r.ToolChanges)
	b.textOrNull(r.NumberFormat)
	b.textOrNull(r.SettledBy)
	b.extents(r.Extents)
	b.machineTime(r.MachineTime)
}

func (b *copyBuffer) extents(e *job.Extents) {
	if e == nil {
		b.null()
		return
	}
	extents := [...]float64{e.MinX, e.MinY, e.MaxX, e.MaxY}
	b.array(floatType, len(extents), func(i int) { b.float(extents[i]) })
}

func (b *copyBuffer) machineTime(m *job.MachineTime) {
	if m == nil {
		b.null()
		return
	}
	figures := m.Figures()
	b.array(floatType, len(figures), func(i int) { b.float(*figures[i]) })
}

const copyTours = `COPY hulltour.tour_record (
	job_id, number, tool, diameter, points, slots, method, input_length, length, lower_bound, optimal,
	route, x, y, reversed, end_x, end_y
) FROM STDIN (FORMAT binary)`

func (b *copyBuffer) tours(row jobRow) {
	const columns = 17
	for i := range row.Result.Tours {
		t := &row.Result.Tours[i]
		b.row(columns)
		b.text(row.id)
		b.int(i + 1)
		b.text(t.Tool)
		if t.Diameter == 0 {
			b.null()
		} else {
			b.float(t.Diameter)
		}
		b.int(t.Points)
		b.int(t.Slots)
		b.text(string(t.Method))
		b.float(t.InputLength)
		b.float(t.Length)
		b.float(t.LowerBound)
		b.bool(t.Optimal)
		b.route(t.Stops, t.Route)
	}
}

func (b *copyBuffer) route(stops geom.Stops, route geom.Route) {
	order := route.Order
	entries, exits := stops.Ends(route)
	b.array(intType, len(order), func(i int) { b.int(int(order[i])) })
	b.array(floatType, len(order), func(i int) { b.float(entries[order[i]].X) })
	b.array(floatType, len(order), func(i int) { b.float(entries[order[i]].Y) })
	if len(stops.Slots) == 0 {
		b.null()
		b.null()
		b.null()
		return
	}
	b.array(boolType, len(route.Reversed), func(i int) { b.bool(route.Reversed[i]) })
	isSlot := make([]bool, len(order))
	for _, slot := range stops.Slots {
		isSlot[slot.Stop] = true
	}
	for _, axis := range [...]func(geom.Point) float64{
		func(p geom.Point) float64 { return p.X }, func(p geom.Point) float64 { return p.Y },
	} {
		b.array(floatType, len(isSlot), func(i int) {
			if isSlot[order[i]] {
				b.float(axis(exits[order[i]]))
			} else {
				b.null()
			}
		})
	}
}
