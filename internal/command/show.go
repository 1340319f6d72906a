package command

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/command/display"
	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/human"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/store"
)

var showHelp = help{
	name:  "show",
	args:  "[flags] ID|NAME",
	brief: "show one job, tool by tool",
	summary: "Show one job, tool by tool. The start of an id will do, and so will a file's name:\n" +
		"of several jobs with that name, the newest is shown.",
	examples: []string{"hulltour show board.drl", "hulltour show 3f9a1c --json"},
}

func (c *console) showCommand() *cobra.Command {
	var scope app.Scope
	var asJSON bool
	cmd := c.newCommand(showHelp, func(ctx context.Context, args []string) error {
		if len(args) == 0 {
			return usagef("name a job by its id or its file")
		}
		return c.withService(ctx, app.ToRead, func(service *app.Service) error {
			found, others, err := service.Find(ctx, scope, args[0])
			if err != nil {
				return err
			}
			return c.show(&found, others, asJSON)
		})
	})
	cmd.Args = atMost(1)
	batchFlag(cmd, &scope.Batch, "look only in this batch")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a JSON object")
	return cmd
}

func (c *console) show(record *store.Record, others []store.Record, asJSON bool) error {
	if len(others) > 0 {
		c.note("showing the newest job of that name; others are:")
	}
	for i := range others {
		c.note("  " + describe(&others[i]))
	}
	if asJSON {
		return json.NewEncoder(c.stdout).Encode(record)
	}
	if err := printFacts(c.stdout, record); err != nil {
		return err
	}
	printStack(c.stdout, record.Stack)
	return printTours(c.stdout, &record.Result)
}

func printFacts(w io.Writer, r *store.Record) error {
	table := display.NewTable(w, display.Left(""), display.Left(""))
	fact := func(label, value string) {
		if value != "" {
			table.Row(label, value)
		}
	}
	fact("Name", r.Name)
	fact("ID", r.ID.String())
	fact("Batch", r.Batch)
	fact("Status", string(r.Status))
	fact("Error", string(r.Error))
	fact("Options", r.Options)
	if r.Status == job.Done {
		fact("Input", fmt.Sprintf("%s, %s, %s", r.Format, human.Count(r.Points, "point"), human.Count(r.Slots, "slot")))
		fact("Extents", extents(&r.Result))
		fact("Numbers", numberFormat(&r.Result))
		fact("Tours", fmt.Sprintf("%s, %s", r.Path, r.Metric))
		fact("Travel", human.Saving(r.InputLength, r.Length, r.Unit))
		fact("Quality", human.Promise(r.Length, r.LowerBound, r.Optimal, r.Unit))
		if m := r.MachineTime; m != nil {
			fact("Distance", human.Saving(m.InputDistance, m.Distance, format.Millimetre))
			fact("Machine time", human.MachineSaving(m))
			fact("Of which", human.MachineParts(m))
		}
		if r.InputToolChanges > 0 {
			fact("Tool changes", fmt.Sprintf("%d -> %d", r.InputToolChanges, r.ToolChanges))
		}
		fact("Solved in", human.Seconds(r.SolveSeconds))
	}
	fact("Submitted", timestamp(r.SubmittedAt))
	if r.FinishedAt != nil {
		fact("Finished", timestamp(*r.FinishedAt))
	}
	if r.Worker != nil {
		fact("Worker", *r.Worker+", "+human.Count(r.Attempts, "attempt"))
	}
	for _, warning := range r.Warnings {
		fact("Warning", warning)
	}
	return table.Flush()
}

func extents(r *job.Result) string {
	if r.Extents == nil {
		return ""
	}
	at := func(coordinate float64) string { return human.Size(coordinate, "") }
	e := r.Extents
	return fmt.Sprintf("%s, X %s to %s, Y %s to %s", r.Dimensions(), at(e.MinX), at(e.MaxX), at(e.MinY), at(e.MaxY))
}

func numberFormat(r *job.Result) string {
	switch {
	case r.NumberFormat == "":
		return ""
	case r.SettledBy == "":
		return r.NumberFormat + ", a guess"
	}
	return r.NumberFormat + ", settled by " + r.SettledBy
}

func printTours(w io.Writer, r *job.Result) error {
	if len(r.Tours) == 0 {
		return nil
	}
	fmt.Fprintln(w)
	table := display.NewTable(w, display.Left("TOOL"), display.Right("DIAMETER"), display.Right("POINTS"), display.Right("SLOTS"),
		display.Right("BEFORE"), display.Right("AFTER"), display.Right("SAVED"), display.Right("GAP"), display.Left("METHOD"))
	for _, t := range r.Tours {
		tool, diameter := "-", "-"
		if t.Tool != "" {
			tool = t.Tool
		}
		if t.Diameter > 0 {
			diameter = human.Size(t.Diameter, r.SizeUnit())
		}
		table.Row(tool, diameter, strconv.Itoa(t.Points), strconv.Itoa(t.Slots), human.Length(t.InputLength, r.Unit), human.Length(t.Length, r.Unit),
			human.Percent(human.Share(t.InputLength, t.Length)), human.Gap(t.Length, t.LowerBound, t.Optimal), string(t.Method))
	}
	return table.Flush()
}
