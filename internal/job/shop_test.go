package job_test

import (
	"fmt"
	"math"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/testkit/shareddata"
	"github.com/hulltour/hulltour/internal/testkit/stopwatch"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

// router has unequal axes, and stops after every move.
const router = "[axes]\nspeed = [6000, 3600, 600]\nacceleration = [800, 300, 50]\n[tool_change]\nseconds = 17\n"

var routerWatch = stopwatch.Machine{Speed: [3]float64{6000, 3600, 600}, Acceleration: [3]float64{800, 300, 50}, Change: 17}

func withMachine(profile string) string { return "machine=" + url.PathEscape(profile) }

// drillFile makes one of a body in which a bar stands for a line end.
func drillFile(body string) string {
	return strings.ReplaceAll("M48|METRIC|"+body+"|M30|", "|", "\n")
}

func done(t *testing.T, j job.Job) job.Result {
	t.Helper()
	result := run(t, j)
	if result.Status != job.Done {
		t.Fatal(result.Error)
	}
	return result
}

func programOf(t *testing.T, j job.Job, result job.Result) string {
	t.Helper()
	file := read(t, j)
	programs, err := file.Programs(result.Routes(), file.Setup)
	if err != nil {
		t.Fatal(err)
	}
	return string(programs[0].Text)
}

func TestTimesAgreeWithAStopwatchOnRealBoards(t *testing.T) {
	variants := []string{
		"machine-flags=dialect=linuxcnc,slots=mill",
		"machine-flags=dialect=grbl,peck=0.7,hit-limit=90 bits=0.3,0.5,0.7,0.9,1.1 mill-holes=1",
	}
	eachRealBoard(t, func(t *testing.T, expected row, data []byte) {
		for i, variant := range variants {
			watch := routerWatch
			watch.Deviation = 0.02 * float64(i%2)
			profile := strings.Replace(router, "[axes]", fmt.Sprint("[axes]\njunction_deviation = ", watch.Deviation), 1)
			j := newJob(t, "board", string(data), "time-limit=10ms "+withMachine(profile)+" "+variant)
			_ = j.Options.Set("drill-format", expected["format"]) // a file without holes has none
			result := run(t, j)
			if result.MachineTime == nil {
				if text := fmt.Sprint(result.Error, result.Warnings); !strings.Contains(text, "diameter") && !strings.Contains(text, "no bit is") && !strings.Contains(text, "no G-code") {
					t.Errorf("%s: %s", variant, text)
				}
				continue
			}
			asInput := result
			asInput.Tours = slices.Clone(result.Tours)
			for i := range asInput.Tours {
				asInput.Tours[i].Route = asInput.Tours[i].Stops.InputRoute()
			}
			for stated, order := range map[*float64]job.Result{&result.MachineSeconds: result, &result.InputMachineSeconds: asInput} {
				if got := watch.Time(programOf(t, j, order)).Seconds; math.Abs(*stated/got-1) > 0.001 {
					t.Errorf("%s: said %v s, and takes %v", variant, *stated, got)
				}
			}
			if !tours.Same(result.MachineSeconds, result.TravelSeconds+result.DrillingSeconds+result.ToolChangeSeconds) || result.MachineSeconds > result.InputMachineSeconds {
				t.Errorf("%s: %+v", variant, result.MachineTime)
			}
		}
	})
}

func TestOneBitMakesOneTour(t *testing.T) {
	data, err := os.ReadFile(shareddata.Path(t, "cases", "one-bit.drl"))
	if err != nil {
		t.Fatal(err)
	}
	result := done(t, newJob(t, "one-bit.drl", string(data), "bits=0.8"))
	if math.Abs(result.Length-104.8) > 0.05 || result.InputToolChanges != 2 || result.ToolChanges != 1 {
		t.Errorf("%v mm with %d changes in place of %d", result.Length, result.ToolChanges, result.InputToolChanges)
	}
}

func TestBits(t *testing.T) {
	sizes := drillFile("T1C6.0|T2C0.81|T3C0.79|T4C0.5|T5C2.0|%|T1|X50.0Y40.0|T5|G00X0.0Y60.0|M15|G01X9.0|M16|G05|T2|X12.0Y11.0|T3|X10.0Y10.0|T4|X1.0Y1.0")
	for options, want := range map[string]string{
		"bits=0.8,0.4,0.6,2 mill-holes=2": "T2 0.6 x1, T3 0.8 x2, T5 2 x2; " +
			"T1: 1 of 6 mm milled with a cutter of 2 mm; T2: 1 of 0.81 mm made 0.8 mm; T3: 1 of 0.79 mm made 0.8 mm; T4: 1 of 0.5 mm made 0.6 mm",
		"bits=0.5,0.8,2,6 bit-tolerance=0.01": "T1 0.5 x1, T2 0.8 x2, T4 6 x1, T5 2 x1; " +
			"the routed cuts of T5 need an end mill of 2 mm, beside the bits; T2: 1 of 0.81 mm made 0.8 mm; T3: 1 of 0.79 mm made 0.8 mm",
		"mill-holes=1":                   "T1 0.5 x1, T2 0.79 x1, T3 0.81 x1, T4 1 x1, T5 2 x1; T1: 1 of 6 mm milled with a cutter of 1 mm",
		"bits=0.5,0.8":                   "no bit is within 0.1 mm of 6 mm (T1)",
		"bits=0.5,0.8,6 bit-tolerance=0": "no bit is within 0 mm of 0.81 mm (T2), 0.79 mm (T3)",
		"bits=0.8 mill-holes=2":          "no bit is within 0.1 mm of 0.5 mm (T4)",
		"bit-tolerance=0.1":              "--bit-tolerance needs --bits",
	} {
		j := newJob(t, "board", sizes, options)
		result := run(t, j)
		var groups []string
		for _, tour := range result.Tours {
			groups = append(groups, fmt.Sprintf("%s %g x%d", tour.Tool, tour.Diameter, tour.Points+tour.Slots))
		}
		got := strings.Join(append([]string{strings.Join(groups, ", ")}, result.Warnings...), "; ")
		if got != want && !strings.Contains(string(result.Error), want) {
			t.Errorf("%s:\ngot  %s%s\nwant %s", options, got, result.Error, want)
		}
		if result.Status == job.Done {
			programOf(t, j, result)
			export(t, read(t, j), catalog.AsInput, result.Routes())
		}
	}
}

func TestNoBitIsChosenForAnUnknownSize(t *testing.T) {
	for text, want := range map[string]string{
		"x,y\n1,2\n":                  "diameter of the list is not known",
		"x,y,drill\n1,2,0.8\n5,5,3\n": "differ in size",
		"M48\nINCH\nT1C0.03\n%\nT1\nX010000Y020000\nX020000Y010000\n": "guessed number format",
	} {
		if result := run(t, newJob(t, "holes", text, "bits=0.8")); !strings.Contains(string(result.Error), want) {
			t.Errorf("%q: got %q, want %s", text, result.Error, want)
		}
	}
}

// randomBoard has two tools, with holes and slots within 40 mm.
func randomBoard(seed, holes int) string {
	rng := tours.Rand(seed)
	body := "T1C0.8|T2C1.0|%"
	for _, tool := range []string{"T1", "T2"} {
		body += "|" + tool
		for range 1 + rng.IntN(holes) {
			x, y := 38*rng.Float64(), 38*rng.Float64()
			body += fmt.Sprintf("|X%.3fY%.3f", x, y)
			if rng.IntN(8) == 0 {
				body += fmt.Sprintf("G85X%.3fY%.3f", x+1, y+1)
			}
		}
	}
	return drillFile(body)
}

func TestAPanelIsNoWorseThanItsBoardRepeated(t *testing.T) {
	const columns, rows, pitchX, pitchY = 3, 2, 45, -50
	for seed := range 12 {
		text := randomBoard(seed, 12)
		single := done(t, newJob(t, "board", text, ""))
		// The second has no time to order the panel itself.
		for _, effort := range []string{"seed=0", "time-limit=1ms"} {
			j := newJob(t, "board", text, fmt.Sprintf("%s panel=%dx%d panel-pitch=%d,%d", effort, columns, rows, pitchX, pitchY))
			panel := done(t, j)
			for i, tour := range single.Tours {
				entries, exits := tour.Stops.Ends(tour.Route)
				first, last := entries[tour.Route.Order[0]], exits[tour.Route.Order[len(tour.Route.Order)-1]]
				repeated := columns * rows * tour.Length
				for _, step := range []geom.Point{{X: pitchX}, {X: pitchX}, {Y: pitchY}, {X: -pitchX}, {X: -pitchX}} {
					repeated += geom.Metric{}.Dist(last, first.Plus(1, step))
				}
				got := panel.Tours[i]
				if got.Points != columns*rows*tour.Points || got.Length > got.InputLength || effort == "seed=0" && got.Length > repeated+1e-9 {
					t.Errorf("seed %d, %s: %d holes in %v mm, and repeated %v", seed, effort, got.Points, got.Length, repeated)
				}
			}
			if changes := routerWatch.Time(programOf(t, j, panel)).Changes; changes != 2 || panel.ToolChanges != 2 {
				t.Errorf("seed %d: %d changes", seed, changes)
			}
			written := read(t, newJob(t, "panel", export(t, read(t, j), catalog.AsInput, panel.Routes()), ""))
			if size := written.Extents().Size(); !tours.Same(size.X, single.Size().X+2*pitchX) || !tours.Same(size.Y, single.Size().Y-pitchY) {
				t.Errorf("seed %d: the panel's file spans %v", seed, size)
			}
		}
	}
}

func TestPanelsThatCannotBeAreRefused(t *testing.T) {
	board := drillFile("T1C2.0|%|T1|X0.0Y0.0|X10.0Y20.0")
	for options, want := range map[string]string{
		"panel=2x1 panel-pitch=11.9,0":      "would overlap",
		"panel=1x2 panel-pitch=50,-21":      "would overlap",
		"panel=2x1 panel-pitch=12.1,0":      "",
		"panel=1x1":                         "",
		"panel=2x2":                         "needs --panel-pitch",
		"panel-pitch=5,5":                   "needs --panel",
		"panel=1000x2 panel-pitch=1e12,100": "beyond",
	} {
		if got := string(run(t, newJob(t, "board", board, options)).Error); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", options, got, want)
		}
	}
}

const clamp = "[[keep_out]]\nx = [19, 21]\ny = [-5, 30]\nclearance = 12\n"

func TestTheOrderCountsTheWayOverAClamp(t *testing.T) {
	// Two rows lie across the clamp. Along the rows is the shorter, and crosses twice.
	board := drillFile("T1C0.8|%|T1|X15.0Y0.0|X17.0Y0.0|X23.0Y0.0|X25.0Y0.0|X25.0Y20.0|X23.0Y20.0|X17.0Y20.0|X15.0Y20.0")
	for _, dialect := range []gcode.Dialect{gcode.GRBL, gcode.LinuxCNC} {
		j := newJob(t, "board", board, withMachine(router+clamp)+" machine-flags=dialect="+string(dialect))
		result := done(t, j)
		crossings := 0
		for _, move := range routerWatch.Time(programOf(t, j, result)).Moves[2:] { // after the way from the origin
			if (move.From[0] < 20) == (move.To[0] < 20) {
				continue
			}
			crossings++
			if min(move.From[2], move.To[2]) < 12 {
				t.Errorf("%s: %v hits the clamp", dialect, move)
			}
		}
		if crossings != 1 || !result.Optimal {
			t.Errorf("%s: %d crossings, want 1", dialect, crossings)
		}
	}
}

func TestWhatTheMachineHasNoRoomForIsRefused(t *testing.T) {
	const area = "[work_area]\nx = [0, 50]\ny = [0, 50]\n"
	const program = "G21 G90\nG0 Z20\nG0 X10 Y10\nG0 Z2\nG81 X10 Y10 Z-1 R2 F50\nX30 Y10\nG80\nM2\n"
	for _, c := range []struct{ text, profile, more, want string }{
		{drillFile("T1C0.8|%|T1|X20.0Y5.0"), clamp, "", "the hole at X 20 Y 5 runs into the keep-out X 19 to 21"},
		{drillFile("T1C0.8|%|T1|X18.7Y5.0"), clamp, "", "the hole at X 18.7 Y 5 runs into"},
		{drillFile("T1C0.8|%|T1|X18.5Y5.0"), clamp, "", ""},
		{drillFile("T1C6.0|%|T1|X17.0Y5.0"), clamp, " mill-holes=1", "runs into"},
		{drillFile("T1C0.8|%|T1|X10.0Y5.0G85X30.0Y5.0"), clamp, "", "the slot at X 10 Y 5 runs into"},
		{drillFile("T1C0.8|%|T1|X20.0Y5.0"), clamp, " machine-flags=mirror=true", ""},
		{drillFile("T1C0.8|%|T1|X20.0Y5.0"), area, " machine-flags=mirror=true", "the hole at X -20 Y 5 lies outside the work area"},
		{drillFile("T1C0.8|%|T1|X20.0Y5.0"), area, " panel=2x1 panel-pitch=31,0", "the hole at X 51 Y 5 lies outside"},
		{drillFile("T1C0.8|%|T1|X20.0Y5.0"), area + "z = [-5, 20]\n", "", "Z 25 lies outside the work area"},
		{drillFile("T1C0.8|%|T1|X20.0Y5.0"), "position = [-1, 0]\n" + area, "", "the move to X -1 Y 0 Z 25 lies outside"},
		{program, area, "", ""},
		{program, clamp, "", "line 6: the move to X 30 Y 10 Z 2 runs into the keep-out"},
	} {
		result := run(t, newJob(t, "board", c.text, withMachine(router+c.profile)+c.more))
		if got := string(result.Error); !strings.Contains(got, c.want) || c.want == "" && result.MachineTime == nil {
			t.Errorf("%q%s: got %q %v, want %q", c.text, c.more, got, result.Warnings, c.want)
		}
	}
}

func TestNoOrderIsSlowerThanTheInputs(t *testing.T) {
	for seed := range 150 {
		result := done(t, newJob(t, "board", randomBoard(seed, 4), withMachine(router)))
		if result.MachineSeconds > result.InputMachineSeconds || result.LowerBound > result.Length {
			t.Errorf("seed %d: %+v", seed, result.MachineTime)
		}
	}
}
