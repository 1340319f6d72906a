package machine

import (
	"fmt"
	"math"
	"testing"

	"github.com/hulltour/hulltour/internal/format/ngc"
)

func timeOf(t *testing.T, profile, program string) Time {
	t.Helper()
	p, err := parse(profile)
	if err != nil {
		t.Fatal(err)
	}
	clock := p.NewClock(p.Program.SafeHeight)
	err = ngc.Follow([]byte(program), ngc.Position{}, func(e *ngc.Event) error {
		clock.Watch(e)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return clock.Time()
}

// The seconds are what GRBL 1.1's own planner and step interrupt took.
func TestCornersTakeAsLongAsOnGRBL(t *testing.T) {
	row, line := "G0 Z2\n", ""
	for hole := range 100 {
		row += fmt.Sprintf("G0 X%.2f Y0\nG0 Z0.3\nG1 Z-1.8 F100\nG0 Z2\n", 2.54*float64(hole))
		line += fmt.Sprintf("G0 X%.1f\n", 0.1*float64(hole+1))
	}
	for program, want := range map[string]float64{row: 254.83, line: 1.0767} {
		if got := timeOf(t, "desktop-grbl", program).Total(); math.Abs(got/want-1) > 0.02 {
			t.Errorf("%.30q: %v s, want %v", program, got, want)
		}
	}
}

func TestTimeIsSplitByWhatItIsSpentOn(t *testing.T) {
	// At this acceleration each move takes its length over its speed.
	const sudden = "[axes]|speed = [600, 600, 60]|acceleration = [1e6, 1e6, 1e6]|[tool_change]|seconds = 7"
	got := timeOf(t, sudden, `G0 Z10
		T1 M6
		M0
		G0 X30 Y0
		G38.2 Z-5 F30
		G10 L20 P0 Z1
		G0 Z10
		M0
		M3 S1000
		G4 P2
		G0 X50 Y0
		G0 Z2
		G98 G81 X50 Y0 Z-1 R1 F6
		G80
		M2`)
	want := Time{Travel: 10 + 3 + 2 + 8, Drilling: 1 + 20 + 3, ToolChanges: 7 + 18 + 9 + 2}
	if math.Abs(got.Travel-want.Travel)+math.Abs(got.Drilling-want.Drilling)+math.Abs(got.ToolChanges-want.ToolChanges) > 0.001 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
