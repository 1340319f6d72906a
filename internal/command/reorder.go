package command

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/command/display"
	"github.com/hulltour/hulltour/internal/files"
	"github.com/hulltour/hulltour/internal/format/catalog"
)

var reorderHelp = help{
	name:  "reorder",
	args:  "[flags] FILE|DIR|- ...",
	brief: "reorder files here and now, with no servers",
	summary: "Reorder drill files and point lists, also in folders and archives, on all cores.\n" +
		"It needs no server, and writes nothing but the outputs: the same bytes as the queue gives.",
	details: "Without --out or --in-place it only shows what would be saved, but standard input alone goes to\n" +
		"standard output. When the output goes there, the table or the JSON goes to standard error.",
	examples: []string{
		"hulltour reorder board.drl --out reordered",
		"hulltour reorder fab.zip --as gcode --dialect grbl --depth 2 --out machine",
		"hulltour reorder fab.zip --merge --bits 0.6,0.8,1 --mill-holes 1 --machine router.toml --as gcode --out machine",
		"hulltour reorder --time-limit 10s --in-place boards/",
		"hulltour reorder --quiet - < board.drl > reordered.drl",
	},
}

type reorderFlags struct {
	jobFlags
	outputFlags
	inPlace, json bool
}

func (c *console) reorderCommand() *cobra.Command {
	var f reorderFlags
	cmd := c.newCommand(reorderHelp, func(ctx context.Context, inputs []string) error { return c.reorder(ctx, &f, inputs) })
	cmd.Flags().BoolVar(&f.inPlace, "in-place", false, "replace each input file with its reordered self")
	jsonFlag(cmd, &f.json)
	f.jobFlags.addTo(cmd, "give the jobs the ids that they would have in the batch `NAME`")
	f.outputFlags.addTo(cmd, "write below `DIR`; - prints a single job")
	return cmd
}

func (c *console) reorder(ctx context.Context, f *reorderFlags, inputs []string) error {
	if err := f.check(inputs, &f.form); err != nil {
		return err
	}
	to, err := f.reorderDestination(c, inputs)
	if err != nil {
		return err
	}
	outlet, err := app.OpenOutlet(to, inputs)
	if holds[*files.OverwriteError](err) {
		return usagef("--out: %w unless you say --in-place", err)
	} else if err != nil {
		return usagef("--out: %w", err)
	}
	defer outlet.Close()
	finder := f.finder(c.stdin, to)
	admitted, err := outlet.Admit(ctx, finder.Find(inputs))
	if err != nil {
		return err
	}

	p := c.newPrinter(to, f.json, display.OnTerminal)
	err = app.Reordering{Batch: f.batch, Outlet: outlet, Listener: p, Watcher: p.watcher()}.Run(ctx, admitted)
	if err != nil {
		return errors.Join(err, p.close())
	}
	if err := p.finish(finder); err != nil {
		return err
	}
	if !to.Writes() && !f.json {
		c.note("nothing is written: add --out DIR, or --in-place")
	}
	return nil
}

func (f *reorderFlags) reorderDestination(c *console, inputs []string) (app.Destination, error) {
	isFilter := slices.Equal(inputs, []string{files.Stdin}) && !f.json && !f.inPlace
	if isFilter && !f.cmd.Flags().Changed(outFlagName) {
		f.out = app.StreamPath
	}
	switch {
	case f.inPlace && f.out != "":
		return app.Destination{}, usagef("use --out or --in-place, not both")
	case f.inPlace && (f.options.Remakes() || f.merge):
		return app.Destination{}, usagef("--in-place would lose the board as it was designed: use --out with --bits, --mill-holes, --panel or --merge")
	case f.inPlace && f.form.As != catalog.AsInput:
		return app.Destination{}, usagef("--in-place keeps each file's format: use --out with --as")
	}
	to, err := f.destination(c.stdout)
	to.InPlace = f.inPlace
	return to, err
}
