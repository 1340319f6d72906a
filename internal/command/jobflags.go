package command

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/files"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/render"
)

// jobFlags say how inputs become jobs.
type jobFlags struct {
	batch   string
	options job.Options
	merge   bool
}

func (f *jobFlags) addTo(cmd *cobra.Command, batchUsage string) {
	cmd.Flags().StringVar(&f.batch, batchFlagName, job.DefaultBatch, batchUsage)
	for _, option := range job.OptionTable {
		if option.Name == job.MachineOption {
			machineFlag(cmd, &f.options.Machine, option.Usage)
			continue
		}
		textFlag{
			name:    option.Name,
			arg:     option.Arg,
			usage:   option.Usage,
			choices: option.Choices,
			hidden:  option.Hidden,
			set:     func(text string) error { return option.Set(&f.options, text) },
		}.addTo(cmd)
	}
	cmd.Flags().BoolVar(&f.merge, render.MergeOption, false, "make one job of the drill files of a package, with each bit loaded once")
}

// check also tells the jobs and the form what they need to know of each other.
func (f *jobFlags) check(inputs []string, form *render.Form) error {
	request := render.Request{Options: f.options, Form: *form}
	if err := request.Settle(); err != nil {
		return usageError{err}
	}
	f.options, *form = request.Options, request.Form
	if err := job.CheckBatch(f.batch); err != nil {
		return usagef("--batch: %w", err)
	}
	if len(inputs) == 0 {
		return usagef("name a file, a folder, or - for standard input")
	}
	return nil
}

func (f *jobFlags) finder(stdin io.Reader, to app.Destination) *files.Finder {
	return &files.Finder{Options: f.options, Merge: f.merge, Stdin: stdin, Skip: to.Dir}
}

// outputFlags say what to make of jobs, and where that goes.
type outputFlags struct {
	cmd  *cobra.Command
	out  string
	form render.Form
}

const outFlagName = "out"

func (f *outputFlags) addTo(cmd *cobra.Command, outUsage string) {
	f.cmd = cmd
	cmd.Flags().StringVarP(&f.out, outFlagName, "o", "", outUsage)
	_ = cmd.MarkFlagDirname(outFlagName) // this fails only for a flag that is missing
	for _, setting := range render.Settings {
		textFlag{
			name:    setting.Name,
			arg:     setting.Arg,
			usage:   setting.Usage,
			initial: setting.Get(gcode.Defaults()),
			choices: setting.Choices,
			set:     func(text string) error { return f.form.Set(setting.Name, text) },
		}.addTo(cmd)
	}
}

// destination checks the flags. It writes nothing if there is no --out.
func (f *outputFlags) destination(stdout io.Writer) (app.Destination, error) {
	to := app.Destination{Form: f.form}
	if err := f.form.Check(); err != nil {
		return to, usageError{err}
	}
	switch {
	case f.out == app.StreamPath:
		to.Stream = stdout
	case f.out != "":
		to.Dir = f.out
	case f.cmd.Flags().Changed(outFlagName):
		return to, usagef("--out needs a folder, or - for standard output")
	case f.cmd.Flags().Changed(render.AsSetting):
		return to, usagef("name a folder with --out, or - for standard output")
	}
	return to, nil
}
