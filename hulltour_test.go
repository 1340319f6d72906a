package hulltour_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hulltour/hulltour"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/render"
)

func scatter(n int) []hulltour.Point {
	random := rand.New(rand.NewPCG(1, uint64(n)))
	points := make([]hulltour.Point, n)
	for i := range points {
		points[i] = hulltour.Point{X: float64(random.IntN(1e6)), Y: float64(random.IntN(1e6))}
	}
	return points
}

func asCSV(points []hulltour.Point) []byte {
	text := []byte("x,y\n")
	for _, p := range points {
		text = fmt.Appendf(text, "%.0f,%.0f\n", p.X, p.Y)
	}
	return text
}

// checkTour measures a closed tour again.
func checkTour(t *testing.T, points []hulltour.Point, tour hulltour.Tour) {
	t.Helper()
	sorted := slices.Compact(slices.Sorted(slices.Values(tour.Order)))
	if len(sorted) != len(points) || len(tour.Order) != len(points) {
		t.Fatalf("the tour visits %d of %d points", len(sorted), len(points))
	}
	length := 0.0
	for i, stop := range tour.Order {
		next := points[tour.Order[(i+1)%len(points)]]
		length += math.Hypot(points[stop].X-next.X, points[stop].Y-next.Y)
	}
	if math.Abs(length-tour.Length) > 1e-9*length || tour.LowerBound > tour.Length {
		t.Errorf("length %v and bound %v, but it measures %v", tour.Length, tour.LowerBound, length)
	}
}

func TestFewPointsAreSolvedToo(t *testing.T) {
	for n := range 5 {
		tour, err := hulltour.Solve(t.Context(), scatter(n), hulltour.Options{})
		if err != nil || !tour.Optimal {
			t.Errorf("%d points: got %+v, %v", n, tour, err)
		}
		checkTour(t, scatter(n), tour)
	}
}

func TestConcurrentCallsAgreeWithEachOtherAndWithReorder(t *testing.T) {
	points := scatter(150)
	tours := make([]hulltour.Tour, 4)
	var calls sync.WaitGroup
	for i := range tours {
		calls.Go(func() { tours[i], _ = hulltour.Solve(t.Context(), points, hulltour.Options{Cores: i}) })
	}
	result, err := hulltour.Reorder(t.Context(), "p.csv", asCSV(points), hulltour.Options{})
	calls.Wait()
	for _, tour := range tours {
		checkTour(t, points, tour)
		if err != nil || !reflect.DeepEqual(tour, tours[0]) || tour.Length != result.Length {
			t.Errorf("lengths %v, %v and %v; error %v", tour.Length, tours[0].Length, result.Length, err)
		}
	}
	if !slices.Equal(points, scatter(150)) {
		t.Error("the points were changed")
	}
}

func TestCancellingKeepsTheBestTourThatProgressShowed(t *testing.T) {
	points := scatter(5000)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen []hulltour.Progress
	tour, err := hulltour.Solve(ctx, points, hulltour.Options{TimeLimit: time.Hour, Progress: func(p hulltour.Progress) {
		seen = append(seen, p)
		if p.LowerBound > 0 && p.Length < 2*p.LowerBound {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || tour.Length > tour.InputLength/10 {
		t.Fatalf("got %v, and %v of %v", err, tour.Length, tour.InputLength)
	}
	checkTour(t, points, tour)
	for _, p := range seen {
		if tour.Length > p.Length*(1+1e-9) || p.LowerBound > tour.Length {
			t.Errorf("progress was %+v, and the tour is %v", p, tour.Length)
		}
	}
}

func TestAContextThatHasEndedStillGivesAWholeOutput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	input := asCSV(scatter(500))
	result, err := hulltour.Reorder(ctx, "p.csv", input, hulltour.Options{})
	sorted := func(text []byte) []string { return slices.Sorted(strings.Lines(string(text))) }
	if !errors.Is(err, context.Canceled) || !slices.Equal(sorted(result.Output), sorted(input)) {
		t.Errorf("got %v and %d bytes of %d", err, len(result.Output), len(input))
	}
}

func TestErrorsCanBeToldApart(t *testing.T) {
	solve := func(points []hulltour.Point, options hulltour.Options) error {
		_, err := hulltour.Solve(t.Context(), points, options)
		return err
	}
	reorder := func(text string, options hulltour.Options) error {
		_, err := hulltour.Reorder(t.Context(), "f", []byte(text), options)
		return err
	}
	const unstated = "T1\nX1000Y1000\nX2000Y1500\nM30\n"
	for i, c := range []struct{ got, want error }{
		{solve(nil, hulltour.Options{Metric: "round"}), &hulltour.OptionError{}},
		{solve(nil, hulltour.Options{TimeLimit: -1}), &hulltour.OptionError{}},
		{reorder("0,0\n", hulltour.Options{GCode: hulltour.GCodeOptions{Mirror: true}}), &hulltour.OptionError{}},
		{solve([]hulltour.Point{{X: math.NaN()}}, hulltour.Options{}), &hulltour.InputError{}},
		{reorder("", hulltour.Options{}), &hulltour.InputError{}},
		{reorder(unstated, hulltour.Options{As: hulltour.AsGCode}), &hulltour.RefusalError{}},
		{solve(scatter(3000), hulltour.Options{Exact: true, TimeLimit: time.Millisecond}), &hulltour.UnprovenError{}},
		{solve(scatter(9), hulltour.Options{Progress: func(hulltour.Progress) { panic("oops") }}), &hulltour.InternalError{}},
	} {
		if target := reflect.New(reflect.TypeOf(c.want)); c.got == nil || !errors.As(c.got, target.Interface()) {
			t.Errorf("case %d: got %T (%v), want %T", i, c.got, c.got, c.want)
		}
	}
}

// A flag that the package cannot set, or a field that sets none, shows here.
func TestOptionsCoverEveryFlag(t *testing.T) {
	values, err := hulltour.Options{
		Metric: hulltour.Lp(math.Inf(1)), AxisSpeed: hulltour.Point{X: 1, Y: 2}, Path: hulltour.Open, Home: &hulltour.Point{},
		TimeLimit: time.Microsecond, Seed: 1, Exact: true, As: hulltour.AsGCode,
		Input: hulltour.InputOptions{
			Format: "csv", DrillHint: "mm", DrillFormat: "inch", XColumn: "1", YColumn: "2", ToolColumn: "3", DecimalMark: "comma",
		},
		GCode: hulltour.GCodeOptions{
			Dialect: hulltour.GRBL, Depth: 1, SafeHeight: 1, ChangeHeight: 1, Feed: 1, MillFeed: 1, SpindleSpeed: new(0.0),
			ToolChange: hulltour.ChangeByPause, Slots: hulltour.SlotsMilled, Mirror: true, MirrorAxis: 1, Unit: "in",
			ApproachHeight: 1, Peck: 1, MillStep: 1, HitLimit: 1, FilePerBit: true,
		},
		Machine: "desktop-grbl", Bits: []float64{1}, BitTolerance: new(0.0), MillHoles: 2,
		Panel: hulltour.Panel{Columns: 2, Rows: 1, Pitch: hulltour.Point{X: 50}},
	}.Values()
	if err != nil {
		t.Fatal(err)
	}
	for _, option := range job.OptionTable {
		if !option.Hidden && !values.Has(option.Name) {
			t.Errorf("no field sets %s", option.Name)
		}
	}
	for _, setting := range render.Settings {
		if !values.Has(setting.Name) {
			t.Errorf("no field sets %s", setting.Name)
		}
	}
}

func TestReorderGivesTheCommandsBytes(t *testing.T) {
	want, err := exec.Command("go", "run", "./cmd/hulltour", "reorder", "examples/board.drl", "--as", "gcode", "--feed", "60", "-o", "-").Output()
	if err != nil {
		t.Fatal(err)
	}
	board, err := os.ReadFile("examples/board.drl")
	if err != nil {
		t.Fatal(err)
	}
	got, err := hulltour.Reorder(t.Context(), "board.drl", board, hulltour.Options{As: hulltour.AsGCode, GCode: hulltour.GCodeOptions{Feed: 60}})
	if err != nil || string(got.Output) != string(want) {
		t.Errorf("got %v and %d bytes, want %d", err, len(got.Output), len(want))
	}
}

func TestNeitherPackageLinksMoreThanItNeeds(t *testing.T) {
	for pkg, unwanted := range map[string][]string{
		".":        {"nats-io", "pgx", "cobra"},
		"./client": {"nats-server", "embedded-postgres", "cobra"},
	} {
		linked, err := exec.Command("go", "list", "-deps", pkg).Output()
		if err != nil || !strings.Contains(string(linked), "internal/solve") {
			t.Fatalf("got %v and %s", err, linked)
		}
		for _, name := range unwanted {
			if strings.Contains(string(linked), name) {
				t.Errorf("%s links %s", pkg, name)
			}
		}
	}
}

func TestAPackageIsReadAsAWhole(t *testing.T) {
	archive, err := os.ReadFile("docs/fab.zip")
	if err != nil {
		t.Fatal(err)
	}
	got, err := hulltour.ReorderPackage(t.Context(), "fab.zip", archive, hulltour.Options{As: hulltour.AsGCode})
	if err != nil || len(got.Results) != 1 || !strings.HasPrefix(got.Results[0].SettledBy, "the pads of") || len(got.Results[0].Output) == 0 {
		t.Fatalf("got %d results and %v", len(got.Results), err)
	}
	if reason := got.PassedOver["fab.zip/blinker-pos.csv"]; reason != "it is a placement file" || len(got.PassedOver) != 3 {
		t.Errorf("passed over %q", got.PassedOver)
	}
}
