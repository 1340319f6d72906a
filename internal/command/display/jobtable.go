package display

import (
	"cmp"
	"fmt"
	"io"
	"strconv"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/human"
	"github.com/hulltour/hulltour/internal/job"
)

// ShortID is enough of an id to tell a job from millions of others.
func ShortID(id job.ID) string { return id.String()[:12] }

// JobTable prints a row for each job: its travel before and after, the share
// saved, the gap and its extents, or why it failed.
type JobTable struct {
	out       io.Writer
	table     *Table
	withBatch bool
	totals    human.Totals
	// timed has a row for each job with a machine's time, as a table below the other.
	timed [][]string
}

// NewJobTable starts a table, with a column for the batch if asked.
func NewJobTable(w io.Writer, withBatch bool) *JobTable {
	return &JobTable{out: w, withBatch: withBatch}
}

// Add adds a job's row.
func (t *JobTable) Add(r job.Result) {
	if t.table == nil {
		t.table = NewTable(t.out, t.columns()...)
	}
	t.totals.Add(r)
	row := []string{ShortID(r.ID)}
	if t.withBatch {
		row = append(row, r.Batch)
	}
	row = append(row, r.Name, string(r.Status))
	switch {
	case r.Status == job.Done:
		row = append(row, strconv.Itoa(r.Points), human.Length(r.InputLength, r.Unit), human.Length(r.Length, r.Unit),
			human.Percent(human.Share(r.InputLength, r.Length)), human.Gap(r.Length, r.LowerBound, r.Optimal), human.Seconds(r.SolveSeconds),
			r.Dimensions())
	case r.Error != "":
		row = append(row, "-", "-", "-", "-", "-", "-", string(r.Error))
	}
	t.table.Row(row...)
	if m := r.MachineTime; m != nil {
		t.timed = append(t.timed, []string{
			r.Name,
			human.Change(m.InputMachineSeconds, m.MachineSeconds),
			human.Percent(human.Share(m.InputMachineSeconds, m.MachineSeconds)),
			human.Change(m.InputTravelSeconds, m.TravelSeconds),
			human.Change(m.InputDrillingSeconds, m.DrillingSeconds),
			human.Change(m.InputToolChangeSeconds, m.ToolChangeSeconds),
			human.Length(m.InputDistance, "") + " -> " + human.Length(m.Distance, format.Millimetre),
		})
	}
}

func (t *JobTable) columns() []Column {
	columns := []Column{Left("ID")}
	if t.withBatch {
		columns = append(columns, Left("BATCH"))
	}
	return append(columns, Left("NAME"), Left("STATUS"), Right("POINTS"), Right("BEFORE"), Right("AFTER"),
		Right("SAVED"), Right("GAP"), Right("TIME"), Left("EXTENTS"))
}

// Flush ends the table, with totals if it has several jobs. Without jobs it
// prints nothing.
func (t *JobTable) Flush() error {
	if t.table == nil {
		return nil
	}
	if err := cmp.Or(t.table.Flush(), t.flushTimed()); err != nil || t.totals.Jobs < 2 {
		return err
	}
	_, err := fmt.Fprintf(t.out, "\n%s\n", t.totals.String())
	return err
}

func (t *JobTable) flushTimed() error {
	if len(t.timed) == 0 {
		return nil
	}
	fmt.Fprintln(t.out)
	table := NewTable(t.out, Left("NAME"), Right("MACHINE TIME"), Right("SAVED"), Right("TRAVEL"), Right("DRILLING"), Right("TOOL CHANGES"), Right("DISTANCE"))
	for _, row := range t.timed {
		table.Row(row...)
	}
	return table.Flush()
}
