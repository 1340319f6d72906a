package render

import (
	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/job"
)

// AsSetting is the name of the one setting that is not about G-code.
const AsSetting = "as"

// Settings lists a Form's options, by the names that flags and queries give them.
var Settings = append([]gcode.Setting{{
	Name:    AsSetting,
	Arg:     "F",
	Usage:   "write one of " + format.List(Forms()) + " (default: the input's own format)",
	Choices: format.Texts(Forms()),
	Get:     func(gcode.Options) string { return "" },
}}, gcode.Settings...)

// Set parses the value of the setting of that name. For a name that is not in
// Settings the error is gcode.ErrUnknownSetting.
func (f *Form) Set(name, value string) (err error) {
	if name != AsSetting {
		return f.Flags.Set(name, value)
	}
	f.As, err = ParseAs(value)
	return err
}

// Check returns a *gcode.OptionError for a setting that is out of range, or that
// would be ignored: a mirror that mirrors nothing could ruin a board.
func (f Form) Check() error {
	for _, setting := range gcode.Settings {
		if _, given := f.Flags[setting.Name]; given && f.As != catalog.AsGCode {
			return &gcode.OptionError{Option: setting.Name, Problem: "needs --as gcode"}
		}
	}
	return job.Setup{Machine: f.Machine, Flags: f.Flags}.Options().Check()
}
