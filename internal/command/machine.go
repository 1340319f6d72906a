package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/machine"
)

var machineHelp = help{
	name:  "machine",
	args:  "[FILE|NAME]",
	brief: "check a machine's profile, or print one to edit",
	summary: "Print a profile as TOML with every value in force, or an example with its comments.\n" +
		"FILE may also be GRBL's answer to $$, or a LinuxCNC INI file. Without one it lists the examples.",
	examples: []string{
		"hulltour machine desktop-grbl > router.toml",
		"hulltour machine grbl-settings.txt > router.toml",
		"hulltour reorder board.drl --machine router.toml --as gcode --out cnc",
	},
}

func (c *console) machineCommand() *cobra.Command {
	cmd := c.newCommand(machineHelp, func(_ context.Context, args []string) error {
		text, err := describeMachine(args)
		if err == nil {
			_, err = io.WriteString(c.stdout, text)
		}
		return err
	})
	cmd.Args = atMost(1)
	return cmd
}

func describeMachine(args []string) (string, error) {
	if len(args) == 0 {
		return strings.Join(machine.Examples(), "\n") + "\n", nil
	}
	profile, err := loadProfile(args[0])
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(args[0]); err == nil {
		return profile.TOML(), nil
	}
	example, _ := machine.Example(args[0])
	return string(example), nil
}

// loadProfile reads a file, or else takes the example of that name.
func loadProfile(name string) (*machine.Profile, error) {
	text, err := readUpTo(name, machine.MaxProfileBytes+1)
	if errors.Is(err, fs.ErrNotExist) {
		var isExample bool
		if text, isExample = machine.Example(name); !isExample {
			return nil, fmt.Errorf("%s is no file, and none of the examples %s", name, strings.Join(machine.Examples(), ", "))
		}
	} else if err != nil {
		return nil, err
	}
	profile, err := machine.ParseProfile(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return profile, nil
}

func readUpTo(name string, limit int64) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, limit))
}

// machineFlag reads the file at once, as the profile itself goes with a job.
func machineFlag(cmd *cobra.Command, profile **machine.Profile, usage string) {
	set := func(name string) (err error) {
		*profile, err = loadProfile(name)
		return err
	}
	cmd.Flags().Var(textFlag{arg: "FILE", set: set}, job.MachineOption, usage)
}
