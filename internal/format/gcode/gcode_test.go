package gcode_test

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/csv"
	"github.com/hulltour/hulltour/internal/format/excellon"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/testkit/routes"
	"github.com/hulltour/hulltour/internal/testkit/shareddata"
)

const header = "M48|METRIC|T1C1.0|T5C2.0|%|T1|"

// boardOf reads a drill file or a CSV, in which a bar stands for a line end.
func boardOf(t *testing.T, text string) *format.Board {
	t.Helper()
	data := []byte(strings.ReplaceAll(text, "|", "\n"))
	doc, err := csv.Read(data, csv.Options{})
	if excellon.Sniff(data) {
		doc, err = excellon.Read(data, excellon.Options{})
	}
	if err != nil {
		t.Fatal(err)
	}
	return doc.Board()
}

// eachDialect gives every option a value of its own, so that no two can be mixed up.
func eachDialect(t *testing.T, test func(*testing.T, gcode.Options)) {
	for _, dialect := range []gcode.Dialect{gcode.LinuxCNC, gcode.GRBL} {
		t.Run(string(dialect), func(t *testing.T) {
			t.Parallel()
			test(t, gcode.Options{
				Dialect: dialect, Depth: 2.2, SafeHeight: 1.5, ChangeHeight: 30, MillFeed: 80, MillStep: 0.6,
				Cutting: gcode.Cutting{Feed: 120, SpindleSpeed: 9000}, SpinUp: 3,
				ToolChange: gcode.M6, Slots: gcode.AsInFile, Unit: format.Millimetre,
			})
		})
	}
}

func write(t *testing.T, board *format.Board, order []geom.Route, options gcode.Options) []byte {
	t.Helper()
	programs, err := gcode.Write("board", board, order, options, nil)
	if err != nil {
		t.Fatal(err)
	}
	return programs[0].Text
}

func TestPrograms(t *testing.T) {
	const arcs = header + "G00X0.0Y1.0|M15|G02X2.0Y1.0A1.0|G03X4.0Y1.0I1.01J0.0|M16"
	eachDialect(t, func(t *testing.T, base gcode.Options) {
		for _, c := range []struct {
			name, text string
			change     func(*gcode.Options)
			want       string
			pauses     int
		}{
			{name: "holes", text: header + "X1.0Y2.0|X3.0Y-4.0|X3.0|T5|X5.0Y6.0", want: "T1 3,-4 3,-4 1,2 T5 5,6"},
			{name: "no holes", text: header},
			{name: "routing after drilling", text: header + "X1.0Y1.0|T5|X2.0|T1|G00X3.0|M15|G01X4.0|Y2.0|M16", want: "T1 1,1 T5 2,1 T1 3,1>4,1>4,2"},
			{name: "a drilled slot", text: header + "X1.0Y1.0G85X1.8Y1.0", want: "T1 1.8,1 1,1 1.4,1 1.6,1 1.2,1"},
			{name: "a milled slot", text: header + "X1.0Y1.0G85X1.8Y1.0", change: func(o *gcode.Options) { o.Slots = gcode.Milled }, want: "T1 1.8,1>1,1"},
			{name: "a routed slot, drilled", text: header + "G00X1.0Y1.0|M15|G01X1.4|M16", change: func(o *gcode.Options) { o.Slots = gcode.Drilled }, want: "T1 1,1 1.4,1 1.2,1"},
			{name: "arcs", text: arcs, want: "T1 0,1>2,1>4,1 cw ccw"},
			{name: "mirrored", text: arcs, change: func(o *gcode.Options) { o.Mirror, o.MirrorAxis = true, 50 }, want: "T1 100,1>98,1>96,1 ccw cw"},
			{name: "pauses", text: header + "X1.0Y1.0|T5|X2.0", change: func(o *gcode.Options) { o.ToolChange = gcode.Pause }, want: "1,1 2,1", pauses: 2},
			{name: "one bit, no spindle", text: header + "X1.0Y1.0|T5|X2.0", change: func(o *gcode.Options) { o.ToolChange, o.SpindleSpeed = gcode.NoChange, 0 }, want: "1,1 2,1"},
			{name: "a list in inches", text: "x (in),y (in)|1,2", want: "25.4,50.8"},
			{name: "a list without a unit", text: "1000,100", change: func(o *gcode.Options) { o.Unit = "mils" }, want: "25.4,2.54"},
			{name: "named tools", text: "x,y,tool|1,1,via|2,2,T1|3,3,01", want: "T2 1,1 T1 2,2 T3 3,3"},
		} {
			t.Run(c.name, func(t *testing.T) {
				board, options := boardOf(t, c.text), base
				if c.change != nil {
					c.change(&options)
				}
				if got := interpret(t, write(t, board, routes.Backward(board), options), options); got.String() != c.want || got.pauses != c.pauses {
					t.Errorf("got  %s with %d pauses\nwant %s with %d", got, got.pauses, c.want, c.pauses)
				}
			})
		}
	})
}

func TestRealBoardsArePlungedWhereTheirHolesAre(t *testing.T) {
	table, err := os.ReadFile(shareddata.Path(t, "drill", "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	eachDialect(t, func(t *testing.T, options gcode.Options) {
		options.Slots = gcode.Milled
		rows := strings.Split(strings.TrimSpace(string(table)), "\n")
		formatColumn := slices.Index(strings.Split(rows[0], "\t"), "format")
		for _, row := range rows[1:] {
			cells := strings.Split(row, "\t")
			t.Run(cells[0], func(t *testing.T) { checkPlunges(t, cells[0], cells[formatColumn], options) })
		}
	})
}

func checkPlunges(t *testing.T, name, numberFormat string, options gcode.Options) {
	data, err := os.ReadFile(filepath.Join(shareddata.Path(t, "drill"), name))
	if err != nil {
		t.Fatal(err)
	}
	stated, _ := excellon.ParseNumberFormat(numberFormat)
	doc, err := excellon.Read(data, excellon.Options{Override: stated})
	if err != nil {
		t.Fatal(err)
	}
	board := doc.Board()
	order := routes.Shuffled(board, 1)
	cuts := interpret(t, write(t, board, order, options), options).cuts
	near := func(a, b geom.Point) bool { return math.Hypot(a.X-b.X, a.Y-b.Y) < 1e-4 }
	toolOf := map[int]int{}
	for index, pass := range board.InOrder(order) {
		for _, visit := range board.Groups[index].Visits(pass) {
			if len(cuts) == 0 || !near(cuts[0].path[0], visit.Entry) || !near(cuts[0].path[len(cuts[0].path)-1], visit.Exit) {
				t.Fatalf("got %v, want a cut from %v to %v", cuts[:min(1, len(cuts))], visit.Entry, visit.Exit)
			}
			if group, known := toolOf[cuts[0].tool]; known && group != index {
				t.Fatalf("tool %d cuts the holes of two tools", cuts[0].tool)
			}
			toolOf[cuts[0].tool], cuts = index, cuts[1:]
		}
	}
	if len(cuts) > 0 || len(toolOf) != len(board.Groups) {
		t.Errorf("%d cuts too many; %d tools, want %d", len(cuts), len(toolOf), len(board.Groups))
	}
}

func TestGRBLGetsOnlyWhatItKnows(t *testing.T) {
	const hostile = "MSG,x)\nG0 Z-9 (;%!~?é#1"
	board := boardOf(t, header+"X1.0Y1.0|X2.0G85X3.0|T5|G00X0.0Y1.0|M15|G02X2.0Y1.0A1.0|M16")
	board.Groups[0].Tool = hostile
	options := gcode.Defaults()
	options.Dialect = gcode.GRBL
	programs, err := gcode.Write(strings.Repeat(hostile, 9), board, routes.Unchanged(board), options, nil)
	if err != nil {
		t.Fatal(err)
	}
	program := programs[0].Text
	known := regexp.MustCompile(`^(\([\w ./+,:=-]*\)|( ?(G([0-4]|17|21|40|61|80|9[04]|91\.1)|M[0235]|[XYZIJFSP]-?[\d.]+)\b)+)$`)
	for line := range strings.Lines(string(program)) {
		if !known.MatchString(strings.TrimSuffix(line, "\n")) || len(line) > 80 {
			t.Errorf("GRBL does not take %q", line)
		}
	}
	if got := interpret(t, program, options); got.pauses != 2 {
		t.Errorf("%d pauses, want 2", got.pauses)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		text   string
		change func(*gcode.Options)
		want   string
	}{
		{"M48|INCH|T1C0.03|%|T1|X010000Y020000|X020000Y010000", nil, "--drill-hint inch:2.4:TZ"},
		{header + "G41|G00X1.0Y1.0|M15|G01X2.0|M16", nil, "cutter offset"},
		{header + "T9|X1.0Y1.0G85X2.0Y1.0", nil, "diameter is not known"},
		{header + strings.Repeat("X1.0Y1.0G85X1400.0Y1.0|", 1000), nil, "too many holes"},
		{header + "G00X0.0Y0.0|M15|G02X2.0Y0.0I5.0J0.0|M16", nil, "not equally far"},
		{header + "G00X0.0Y0.0|M15|G02X2.0Y0.0A1.0|M16", func(o *gcode.Options) { o.Slots = gcode.Drilled }, "an arc cannot be drilled"},
		{header, func(o *gcode.Options) { o.SafeHeight = -1 }, "--safe-height is -1"},
		{header, func(o *gcode.Options) { o.Depth = 0 }, "--depth is 0"},
		{header, func(o *gcode.Options) { o.Feed = math.NaN() }, "--feed is NaN"},
		{header, func(o *gcode.Options) { o.Dialect = "marlin" }, "--dialect"},
		{header, func(o *gcode.Options) { o.ToolChange = "robot" }, "--tool-change"},
		{header, func(o *gcode.Options) { o.Slots = "" }, "--slots"},
		{header, func(o *gcode.Options) { o.Unit = "ft" }, "--unit"},
		{header, func(o *gcode.Options) { o.MirrorAxis = 5 }, "--mirror is not given"},
	} {
		board, options := boardOf(t, c.text), gcode.Defaults()
		if c.change != nil {
			c.change(&options)
		}
		if _, err := gcode.Write("board", board, routes.Unchanged(board), options, nil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestOneBitForSeveralDiametersMustBeAskedFor(t *testing.T) {
	for _, c := range []struct {
		toolColumn string
		change     gcode.ToolChange
		refused    bool
	}{{"", "", true}, {"", gcode.NoChange, false}, {"drill", "", false}} {
		doc, err := csv.Read([]byte("x,y,drill\n1,2,\n3,4,0.8\n5,6,3.2\n"), csv.Options{ToolColumn: c.toolColumn})
		if err != nil {
			t.Fatal(err)
		}
		options := gcode.Defaults()
		options.ToolChange = c.change
		if _, err := gcode.Write("list", doc.Board(), routes.Unchanged(doc.Board()), options, nil); (err != nil) != c.refused {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestDepthMayBeGivenAsAZ(t *testing.T) {
	board, negative := boardOf(t, "1,2"), gcode.Defaults()
	negative.Depth = -negative.Depth
	if got := interpret(t, write(t, board, routes.Unchanged(board), negative), gcode.Defaults()); got.String() != "1,2" {
		t.Errorf("got %s", got)
	}
}
