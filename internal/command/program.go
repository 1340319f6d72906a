// Package command is the terminal's way into the application: it parses a command
// line, calls a use case and presents the outcome.
package command

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/hulltour/hulltour/internal/spelling"
)

// Program is the name of an executable.
type Program string

// Hulltour has every command. Each of the others is a part of it, under the name
// that the first release gave that part.
const (
	Hulltour Program = "hulltour"
	Submit   Program = "submit"
	Worker   Program = "worker"
	Results  Program = "results"
)

// Main runs the program and exits. The first SIGINT or SIGTERM lets it wind down;
// a second ends it at once.
func (p Program) Main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	c := &console{program: p, stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	os.Exit(int(c.run(ctx, os.Args[1:])))
}

func (c *console) run(ctx context.Context, args []string) exitStatus {
	cobra.MousetrapHelpText = "" // a file may be dropped on the program's icon
	root := c.tree()
	root.SetArgs(normalise(root, args))
	ran, err := root.ExecuteContextC(ctx)
	if ctx.Err() != nil && (errors.Is(err, context.Canceled) || errors.Is(err, context.Cause(ctx))) {
		err = errInterrupted
	}
	return c.conclude(ran.CommandPath(), err)
}

func (c *console) tree() *cobra.Command {
	var root *cobra.Command
	switch c.program {
	case Submit:
		root = c.submitCommand()
	case Worker:
		root = c.workerCommand()
	case Results:
		root = c.group(resultsHelp, c.storedJobCommands())
	case Hulltour:
		solving := []*cobra.Command{c.reorderCommand(), c.submitCommand(), c.workerCommand(), c.serveCommand()}
		root = c.group(hulltourHelp, slices.Concat(solving, c.storedJobCommands(), []*cobra.Command{c.machineCommand(), c.upgradeCommand()}))
	}
	root.SetOut(c.stdout)
	root.SetErr(c.stderr)
	root.SilenceErrors = true
	root.SilenceUsage = true
	root.CompletionOptions.DisableDefaultCmd = true
	root.SetFlagErrorFunc(explainFlagError)

	common := root.PersistentFlags()
	common.SortFlags = false
	common.BoolVarP(&c.quiet, "quiet", "q", false, "print only warnings, errors and the data asked for")
	common.BoolP("help", "h", false, "show this help")
	common.BoolVar(&c.wantsVersion, "version", false, "show the version")
	return root
}

func (c *console) storedJobCommands() []*cobra.Command {
	return []*cobra.Command{
		c.listCommand(),
		c.showCommand(),
		c.exportCommand(),
		c.reportCommand(),
		c.sqlCommand(),
		c.statusCommand(),
		c.cancelCommand(),
		c.retryCommand(),
		c.pruneCommand(),
		c.repairCommand(),
	}
}

// action is what a command does, once its flags are parsed.
type action func(ctx context.Context, args []string) error

// newCommand returns a command to which the caller adds flags.
func (c *console) newCommand(h help, act action) *cobra.Command {
	cmd := &cobra.Command{
		Use:   h.name,
		Short: h.brief,
		Args:  cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if c.wantsVersion {
				return c.printVersion()
			}
			return act(cmd.Context(), args)
		},
	}
	cmd.Flags().SortFlags = false
	cmd.SetHelpFunc(func(cmd *cobra.Command, _ []string) { c.printHelp(cmd, h) })
	return cmd
}

// group returns a command that only leads to others.
func (c *console) group(h help, commands []*cobra.Command) *cobra.Command {
	cobra.EnableCommandSorting = false
	commands = append(commands, c.completionCommand())
	var names []string
	for _, cmd := range commands {
		names = append(names, cmd.Name())
	}
	root := c.newCommand(h, func(_ context.Context, args []string) error { return explainCommand(args, names) })
	root.Flags().SetInterspersed(false)               // the flags of a misspelt command are not the fault
	root.SetHelpCommand(&cobra.Command{Hidden: true}) // normalise turns "help X" into "X --help"
	root.AddCommand(commands...)
	return root
}

// explainCommand is the error for a command line that names no command.
func explainCommand(args, names []string) error {
	list := strings.Join(names, ", ")
	if len(args) == 0 {
		return usagef("name a command: %s", list)
	}
	if _, err := os.Stat(args[0]); err == nil && slices.Contains(names, reorderHelp.name) {
		return usagef("%q is no command: to reorder that file, put reorder before it", args[0])
	}
	if near, found := spelling.Nearest(args[0], names); found {
		return usagef("%q is no command: did you mean %s?", args[0], near)
	}
	return usagef("%q is no command: use %s", args[0], list)
}

var hulltourHelp = help{
	name:    string(Hulltour),
	args:    "COMMAND [flags]",
	summary: "Find short tours through points, above all the order in which to drill a circuit board.",
	details: "reorder needs no server. The others use those at HULLTOUR_NATS_URL and HULLTOUR_DATABASE_URL or,\n" +
		"with neither set, embedded ones. Each command has a --help of its own.",
	examples: []string{
		"hulltour reorder board.drl --out reordered",
		"hulltour reorder fab.zip --as gcode --out machine",
		"hulltour submit --batch rev-b boards/",
		"hulltour export --batch rev-b --latest --out reordered",
	},
}

var resultsHelp = help{
	name:    string(Results),
	args:    "COMMAND [flags]",
	summary: "Read, export and operate on the jobs that were submitted.",
	details: "Reading needs HULLTOUR_DATABASE_URL; status, cancel and retry also need HULLTOUR_NATS_URL.\n" +
		"With neither set, results uses the embedded servers. Each command has a --help of its own.",
	examples: []string{
		"results list --status failed",
		"results export --batch rev-b --out reordered",
		"results report --batch rev-b --out rev-b.html",
		"results sql 'select name, length from hulltour.jobs'",
	},
}
