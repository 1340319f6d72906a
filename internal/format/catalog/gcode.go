package catalog

import (
	"errors"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/format/ngc"
	"github.com/hulltour/hulltour/internal/geom"
)

// A program for a machine.
const (
	GCode   Format = "gcode"
	AsGCode As     = "gcode"
)

var gcodeEntry = Entry{
	Format:     GCode,
	Aliases:    []string{"ngc"},
	Extensions: []string{".ngc", ".nc", ".gcode", ".tap", ".cnc"},
	Claims:     func(head []byte) (bool, error) { return ngc.Sniff(head) != ngc.Unlike, nil },
	WhyNot:     whyNotProgram,
	Read:       func(data []byte, _ ReadOptions) (format.Document, error) { return ngc.Read(data) },
	Drills:     true,
	Export: &Export{
		As:        AsGCode,
		Extension: ".ngc",
		Write: func(name string, board *format.Board, routes []geom.Route, options WriteOptions) ([]byte, error) {
			options.GCode.FilePerBit = false
			programs, err := gcode.Write(name, board, routes, options.GCode, nil)
			if err != nil {
				return nil, err
			}
			return programs[0].Text, nil
		},
	},
	ExportsInPlace: func(options WriteOptions) error {
		if options.HasFlags {
			return errors.New("a G-code program keeps its own depths, feeds and dialect: leave out the G-code options, or give the drill file")
		}
		return nil
	},
}

// isProgram keeps the Excellon reader, which is asked first, from G-code that is mostly bare coordinates.
func isProgram(head []byte) bool { return ngc.Sniff(head) == ngc.Certain }

func whyNotProgram(c Clues) error {
	switch {
	case c.Standing != Found:
		return nil
	case gcode.IsOurs(c.Head):
		return errors.New("it is a program that hulltour wrote: give it by itself to reorder it again")
	case !ngc.HasHoles(c.Head):
		return errors.New("it is a G-code program that begins with no drilling")
	}
	return nil
}
