package gcode

import (
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// spoilable has a hole, a drilled slot, a routed arc and a milled hole.
func spoilable() *format.Board {
	arc := []format.Move{{To: geom.Point{X: 22, Y: 5}, Turn: format.Clockwise, Centre: geom.Point{X: 21, Y: 5}}}
	drill := format.Group{Tool: "T1", Diameter: 1, Paths: [][]format.Move{nil, arc}, Stops: geom.Stops{
		Points: []geom.Point{{X: 1, Y: 2}, {X: 10, Y: 5}, {X: 20, Y: 5}},
		Slots:  []geom.Slot{{Stop: 1, End: geom.Point{X: 10.8, Y: 5}}, {Stop: 2, End: arc[0].To, OneWay: true}},
	}}
	cutter := format.Group{Tool: "T2", Diameter: 2, Bores: []float64{6}, Stops: geom.Stops{Points: []geom.Point{{X: 40, Y: 5}}}}
	return &format.Board{Unit: format.Millimetre, Groups: []format.Group{drill, cutter}}
}

func TestTheCheckFindsEachWayToSpoilAProgram(t *testing.T) {
	board, options := spoilable(), Defaults()
	options.Dialect, options.ApproachHeight = GRBL, 0.3
	options.Room.KeepOuts = []KeepOut{{Box: geom.Box{Min: geom.Point{X: 5}, Max: geom.Point{X: 6, Y: 9}}, Clearance: 8}}
	programs, err := Write("board", board, board.InputRoutes(), options, nil)
	if err != nil {
		t.Fatal(err)
	}
	const hole = "G0 X1 Y2\nG0 Z2\nG0 Z0.3\nG1 Z-1.8 F100\nG0 Z2\n"
	for _, c := range []struct{ right, wrong, want string }{
		{"G0 X1 Y2", "G0 X1.001 Y2", "is not the board's at X 1 Y 2"},
		{hole, "", "is not the board's at X 1 Y 2"},
		{hole, hole + hole, "is not the board's"},
		{"G1 Z-1.8", "G0 Z-1.8", "a rapid move goes below the surface"},
		{"G1 Z-1.8", "G1 Z-1.9", "too deep"},
		{"G1 Z-1.8", "G1 Z-1.7", "unfinished cut"},
		{"F100\nG0 Z2\nG0 X10.8", "F100\nG0 Z0.3\nG0 X10.8", "sideways below the safe height"},
		{"G0 Z8\n", "", "runs into the keep-out"},
		{"G0 X10.4 Y5", "G0 X10.45 Y5.1", "is not the board's at X 10 Y 5"},
		{"G0 X10.2 Y5", "G0 X10.6 Y5", "is not the board's at X 10 Y 5"},
		{"G2 X22", "G3 X22", "is not the board's at X 20 Y 5"},
		{"G3 X38 Y5 I-2 J0 F100\n", "G1 X38 Y5\n", "is not the board's at X 40 Y 5"},
		{"G3 X38 Y5 I-2 J0 F100\nG3 X42 Y5 I2 J0 F100\n", "", "is not the board's at X 40 Y 5"},
		{"M3 S10000", "", "spindle at rest"},
		{"M5", "", "low or turning"},
		{"2 mm)\nM0", "2 mm)", "wrong tool"},
		{"M5\nM2", "G0 X50 Y0\nG1 Z-1.8\nG0 Z25", "after the last hole"},
		{"M5\n(MSG, fit tool T2", "M2\n(", "it does not cut at X 40 Y 5"},
		{"G90", "G91", "incremental"},
	} {
		text := string(programs[0].Text)
		if !strings.Contains(text, c.right) {
			t.Fatalf("no %q in\n%s", c.right, text)
		}
		spoilt := []Program{{Text: []byte(strings.Replace(text, c.right, c.wrong, 1))}}
		err := check(spoilt, board, board.InputRoutes(), options.resolved(), nil)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q for %q: got %v, want %s", c.wrong, c.right, err, c.want)
		}
	}
}
