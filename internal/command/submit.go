package command

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/app/host"
	"github.com/hulltour/hulltour/internal/command/display"
	"github.com/hulltour/hulltour/internal/human"
	"github.com/hulltour/hulltour/internal/queue"
)

var submitHelp = help{
	name:  string(Submit),
	args:  "[flags] FILE|DIR|- ...",
	brief: "put files in the queue, and wait for them if asked",
	summary: "Submit drill files and point lists, also in folders and archives, as one job each.\n" +
		"Submitting the same again adds no second result.",
	details: "With HULLTOUR_NATS_URL set, submit returns once the queue has the jobs; to wait it also needs\n" +
		"HULLTOUR_DATABASE_URL, with which the jobs are listed at once and outlast a loss of the queue.\n" +
		"With neither set it uses embedded servers, solves the jobs itself and waits.\n" +
		"hulltour worker --help lists all variables.",
	examples: []string{
		"hulltour submit --out reordered board.drl",
		"hulltour submit --batch rev-b --metric chebyshev --home 0,0 --wait fab.zip",
		"hulltour submit --as gcode --dialect grbl --out machine fab.zip",
		"hulltour submit --priority high --time-limit 10s --wait --json urgent.drl",
	},
}

type submitFlags struct {
	jobFlags
	outputFlags
	priority   queue.Priority
	patience   time.Duration
	wait, json bool
}

func (c *console) submitCommand() *cobra.Command {
	var f submitFlags
	cmd := c.newCommand(submitHelp, func(ctx context.Context, inputs []string) error { return c.submit(ctx, &f, inputs) })
	cmd.Flags().BoolVar(&f.wait, "wait", false, "wait for the results")
	jsonFlag(cmd, &f.json)
	priorityFlag(cmd, &f.priority)
	cmd.Flags().DurationVar(&f.patience, "patience", app.DefaultPatience, "give up when the queue stays full, or a service stays away, for `D`")
	f.jobFlags.addTo(cmd, "the `NAME` of the batch that the jobs belong to")
	f.outputFlags.addTo(cmd, "wait, and write below `DIR`; - prints a single job")
	return cmd
}

func (c *console) submit(ctx context.Context, f *submitFlags, inputs []string) error {
	if err := f.check(inputs, &f.form); err != nil {
		return err
	}
	to, err := f.destination(c.stdout)
	if err != nil {
		return err
	}
	if f.patience < 0 {
		return usagef("--patience cannot be negative")
	}
	settings, err := c.loadSettings()
	if err != nil {
		return err
	}
	outlet, err := app.OpenOutlet(to, inputs)
	if err != nil {
		return usagef("--out: %w", err)
	}
	defer outlet.Close()
	finder := f.finder(c.stdin, to)
	admitted, err := outlet.Admit(ctx, finder.Find(inputs))
	if err != nil {
		return err
	}

	sub := host.Submitting{Submission: app.Submission{Batch: f.batch, Priority: f.priority, Patience: f.patience, Wait: f.wait, Outlet: outlet}}
	return c.withServers(ctx, settings, sub.Needs(settings), f.patience, func(servers *host.Servers, service *app.Service) error {
		p := c.newPrinter(to, f.json, display.Anywhere)
		sub.Listener = p
		sub.Watcher = p.watcher()
		sub.Logs = p.stderr
		leftWaiting, err := servers.Submit(ctx, service, sub, admitted)
		if err != nil {
			_ = p.close() // the other error matters more
			return c.stopped(ctx, err)
		}
		err = p.finish(finder)
		c.noteLeftWaiting(leftWaiting)
		return err
	})
}

func (c *console) stopped(ctx context.Context, err error) error {
	advice := c.spell("the jobs that were accepted stay queued: run the same command again to go on, or see hulltour cancel")
	if ctx.Err() != nil {
		return errors.New("interrupted; " + advice)
	}
	return fmt.Errorf("%w\n%s", err, advice)
}

// noteLeftWaiting tells of the jobs that an interrupted run left in the embedded queue.
func (c *console) noteLeftWaiting(jobs int) {
	if jobs > 0 {
		c.warnf("still waiting from earlier runs: %s. %s", human.Count(jobs, "job"),
			c.spell("hulltour worker solves them, and hulltour cancel --all drops them"))
	}
}
