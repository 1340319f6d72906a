package command

import (
	"errors"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hulltour/hulltour/internal/spelling"
)

// oneDashWord is a long flag as Go's own tools write it. Even an unknown word
// counts, or -outt would pass for -o utt.
var oneDashWord = regexp.MustCompile(`^-[a-z][a-z-]*[a-z](=|$)`)

// normalise rewrites the spellings that Cobra does not know.
func normalise(root *cobra.Command, args []string) []string {
	args = append([]string{}, args...) // given nil, Cobra would read os.Args
	if len(args) == 0 || strings.HasPrefix(args[0], cobra.ShellCompRequestCmd) {
		return args
	}
	if args[0] == "help" && root.HasSubCommands() {
		args = append(args[1:], "--help")
	}
	cmd, _, _ := root.Find(args) // it fails only for a command without a check of its arguments
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		if cmd.Name() == sqlHelp.name && opensWithComment(args[i]) {
			args[i] = " " + args[i]
		}
		if oneDashWord.MatchString(args[i]) {
			args[i] = "-" + args[i]
		}
		if takesNextArgument(cmd.Flags(), args[i]) {
			i++
		}
	}
	return args
}

// opensWithComment recognises a query that would pass for a flag.
func opensWithComment(arg string) bool {
	return strings.HasPrefix(arg, "--") && strings.Contains(arg, "\n")
}

func takesNextArgument(flags *pflag.FlagSet, arg string) bool {
	var flag *pflag.Flag
	if name, isLong := strings.CutPrefix(arg, "--"); isLong {
		flag = flags.Lookup(name)
	} else if len(arg) == 2 && arg[0] == '-' {
		flag = flags.ShorthandLookup(arg[1:])
	}
	return flag != nil && flag.NoOptDefVal == ""
}

// explainFlagError suggests the flag that a mistyped one was meant to be.
func explainFlagError(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok || unknown.GetSpecifiedShortnames() != "" {
		return usageError{err}
	}
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden {
			names = append(names, flag.Name)
		}
	})
	if near, found := spelling.Nearest(unknown.GetSpecifiedName(), names); found {
		return usagef("%w; did you mean --%s?", err, near)
	}
	return usageError{err}
}

// atMost refuses more than so many arguments.
func atMost(most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) <= most:
			return nil
		case cmd.Flags().Lookup(batchFlagName) != nil && !cmd.Flags().Changed(batchFlagName):
			return usagef("unexpected argument %q; a batch is named with --batch", args[most])
		}
		return usagef("unexpected argument %q", args[most])
	}
}
