package catalog

import (
	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/excellon"
	"github.com/hulltour/hulltour/internal/geom"
)

// A drill file, in any dialect of Excellon or XNC.
const (
	Excellon   Format = "excellon"
	AsExcellon As     = "excellon"
)

var excellonEntry = Entry{
	Format:     Excellon,
	Aliases:    []string{"drill", "drl", "xnc"},
	Extensions: []string{".drl", ".xln", ".exc", ".drd"},
	Claims: func(head []byte) (bool, error) {
		if excellon.Sniff(head) {
			return !isProgram(head), nil
		}
		return false, excellon.CheckListing(head)
	},
	Read: func(data []byte, options ReadOptions) (format.Document, error) {
		return excellon.Read(data, options.Drill)
	},
	Drills: true,
	Export: &Export{
		As:        AsExcellon,
		Extension: ".drl",
		Write: func(_ string, board *format.Board, routes []geom.Route, options WriteOptions) ([]byte, error) {
			return excellon.Write(board, routes, options.GCode.Placement(board.Unit).Scale)
		},
	},
	ExportsInPlace: func(WriteOptions) error { return nil },
}
