package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/human"
	"github.com/hulltour/hulltour/internal/store"
)

var exportHelp = help{
	name:  "export",
	args:  "ID|NAME...|--batch NAME --out DIR [flags]",
	brief: "write jobs in their new order, as G-code or as pictures",
	summary: "Write some jobs, or a whole batch, in the new order, and print the path of each file.\n" +
		"Of several jobs with one name the newest gets that name, and the others a number.",
	examples: []string{
		"hulltour export --batch rev-b --latest --out reordered",
		"hulltour export board.drl --as gcode --dialect grbl --depth 2 --mirror --out machine",
		"hulltour export board.drl --as svg --out pictures",
		"hulltour export board.drl --as csv --out -",
	},
}

type exportFlags struct {
	outputFlags
	scope app.Scope
	json  bool
}

func (c *console) exportCommand() *cobra.Command {
	var f exportFlags
	cmd := c.newCommand(exportHelp, func(ctx context.Context, jobs []string) error { return c.export(ctx, &f, jobs) })
	batchFlag(cmd, &f.scope.Batch, "export this batch, or look for the jobs in it")
	latestFlag(cmd, &f.scope.Latest)
	jsonFlag(cmd, &f.json)
	f.addTo(cmd, "write below `DIR`; - prints a single job")
	machineFlag(cmd, &f.form.Machine, "write G-code for this machine, in place of the job's own; the order stays")
	return cmd
}

func (c *console) export(ctx context.Context, f *exportFlags, jobs []string) error {
	to, err := f.destination(c.stdout)
	switch {
	case err != nil:
		return err
	case f.form.Machine != nil && f.form.As != catalog.AsGCode:
		return usagef("--machine needs --as gcode")
	case len(jobs) == 0 && f.scope.Batch == "":
		return usagef("name a job, or a batch with --batch")
	case !to.Writes():
		return usagef("name a folder with --out")
	case len(jobs) != 1 && to.Stream != nil:
		return usagef("--out - takes a single job")
	}
	p := exportPrinter{console: c, to: to, json: f.json}
	err = c.withService(ctx, app.ToExport, func(service *app.Service) error {
		return service.Export(ctx, app.Export{Scope: f.scope, Jobs: jobs, Destination: to, Report: p.report, Notice: c.notice})
	})
	if p.superseded > 0 && len(jobs) == 0 || hasSuperseded(err) {
		c.note("some jobs are older revisions of their files: --latest leaves those out")
	}
	return p.verdict(err)
}

func hasSuperseded(err error) bool {
	ambiguous, ok := errors.AsType[*app.AmbiguousError](err)
	return ok && slices.ContainsFunc(ambiguous.Candidates, func(r store.Record) bool { return !r.Latest })
}

// exportPrinter tells the user of each job that is exported.
type exportPrinter struct {
	*console
	to   app.Destination
	json bool

	written, failed, passedOver, superseded int
	writeErr                                error
}

func (p *exportPrinter) report(e app.Exported) {
	if e.Failed() {
		p.failed++
		e.Warnings = nil // they are about an output that is not there
	} else if e.NotHoles != nil {
		p.passedOver++
	} else {
		p.written++
	}
	if !e.Record.Latest {
		p.superseded++
	}
	name := p.to.Form.Name(&e.Result)
	if e.Renamed {
		p.warnf("%s is written as %s: %s", name, e.Output, describe(e.Record))
	}
	if e.StandIn {
		p.warnf("warning: %s comes from another job of that name, which may be an older revision: %s", name, describe(e.Record))
	}
	p.printTrouble(&e.Outcome)
	p.writeErr = cmp.Or(p.writeErr, p.list(&e.Outcome))
}

// list prints the path or the JSON.
func (p *exportPrinter) list(o *app.Outcome) error {
	var err error
	switch {
	case p.json && p.to.Stream != nil:
		err = printJSON(p.stderr, o)
	case p.json:
		err = printJSON(p.stdout, o)
	case o.Output != "" && p.to.Stream == nil:
		for _, path := range o.Paths() {
			_, err = io.WriteString(p.chatter(), human.Text(path)+"\n")
		}
	}
	return err
}

// verdict adds the jobs that failed to the export's own error.
func (p *exportPrinter) verdict(err error) error {
	err = cmp.Or(err, p.writeErr)
	switch {
	case p.failed+p.written == 0 && p.passedOver > 0:
		return cmp.Or(err, errNoHoles)
	case p.failed == 0:
		return err
	case p.failed+p.written == 1:
		return cmp.Or(err, errShown)
	}
	tally := fmt.Errorf("wrote %s; %s could not be exported", human.Count(p.written, "file"), human.Count(p.failed, "job"))
	return errors.Join(tally, err)
}
