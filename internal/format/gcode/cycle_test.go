package gcode_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/testkit/routes"
)

var canonicalCall = regexp.MustCompile(`(STRAIGHT_TRAVERSE|STRAIGHT_FEED|STRAIGHT_PROBE|ARC_FEED|PROGRAM_STOP|SET_SPINDLE_SPEED)\((.*)\)`)

// story retells what rs274 makes of a program: "^2" is a rapid to a height, ">1,2" one
// sideways, "v-1" a feed to a height, "@-1" an arc to one, and "?0" a probing move.
func story(t *testing.T, program []byte) string {
	t.Helper()
	var words []string
	at := "0,0"
	say := func(word string) {
		if len(words) == 0 || words[len(words)-1] != word {
			words = append(words, word)
		}
	}
	height := ""
	for _, call := range canonicalCall.FindAllStringSubmatch(runRS274(t, program), -1) {
		args := strings.Split(call[2], ", ")
		for i := range args {
			args[i] = strings.TrimSuffix(strings.TrimRight(args[i], "0"), ".")
		}
		switch name := call[1]; {
		case name == "PROGRAM_STOP":
			say("stop")
		case name == "SET_SPINDLE_SPEED":
			say("S" + args[1])
		case name == "ARC_FEED":
			at, height = args[0]+","+args[1], args[5]
			say("@" + height)
		case args[0]+","+args[1] != at:
			at = args[0] + "," + args[1]
			say(">" + at)
		case args[2] != height:
			height = args[2]
			say(map[string]string{"STRAIGHT_TRAVERSE": "^", "STRAIGHT_FEED": "v", "STRAIGHT_PROBE": "?"}[name] + height)
		}
	}
	return strings.Join(words, " ")
}

func TestCyclesAsLinuxCNCRunsThem(t *testing.T) {
	const two = header + "X1.0Y1.0|X9.0Y1.0"
	for _, c := range []struct {
		name, text string
		change     func(*gcode.Options, *format.Board)
		want       string
	}{
		{"an approach", two, func(*gcode.Options, *format.Board) {},
			"^25 stop S10000 >1,1 ^2 ^0.3 v-1.8 ^2 >9,1 ^0.3 v-1.8 ^2 ^25"},
		{"pecks", header + "X1.0Y1.0", func(o *gcode.Options, _ *format.Board) { o.Peck = 0.7 },
			"^25 stop S10000 >1,1 ^2 ^0.3 v-0.6 ^0.3 v-0.5 v-1.2 ^0.3 v-1.1 v-1.8 ^2 ^25"},
		{"a clamp", two, func(o *gcode.Options, _ *format.Board) {
			o.Room.KeepOuts = []gcode.KeepOut{{Box: geom.Box{Min: geom.Point{X: 4, Y: 1.4}, Max: geom.Point{X: 5, Y: 9}}, Clearance: 8}}
		}, "^25 stop S10000 >1,1 ^2 ^0.3 v-1.8 ^2 ^8 >9,1 ^2 ^0.3 v-1.8 ^2 ^25"},
		{"a fresh bit", two, func(o *gcode.Options, _ *format.Board) { o.HitLimit, o.ChangeAt = 1, &geom.Point{X: -5, Y: 3} },
			"^25 >-5,3 stop S10000 >1,1 ^2 ^0.3 v-1.8 ^2 ^25 >-5,3 stop S10000 >9,1 ^2 ^0.3 v-1.8 ^2 ^25"},
		{"speed by size", header + "X1.0Y1.0|T5|X9.0Y1.0", func(o *gcode.Options, _ *format.Board) {
			o.Bits = []gcode.Bit{{UpTo: 1, Cutting: gcode.Cutting{SpindleSpeed: 24000}}}
		}, "^25 stop S24000 >1,1 ^2 ^0.3 v-1.8 ^2 ^25 stop S10000 >9,1 ^2 ^0.3 v-1.8 ^2 ^25"},
		{"a helix", header + "X10.0Y1.0", func(o *gcode.Options, b *format.Board) { o.MillStep, b.Groups[0].Bores = 1, []float64{5} },
			"^25 stop S10000 >12,1 ^2 ^0.3 v0 @-0.45 @-0.9 @-1.35 @-1.8 ^2 ^25"},
		{"a wide slot", header + "X10.0Y1.0G85X14.0Y1.0", func(o *gcode.Options, b *format.Board) { o.MillStep, b.Groups[0].Bores = 2, []float64{3} },
			"^25 stop S10000 >10,0 ^2 ^0.3 v0 >14,0 @-0.9 >10,2 @-1.8 >14,0 @-1.8 >10,2 @-1.8 ^2 ^25"},
		{"a probe", header + "X1.0Y1.0", func(o *gcode.Options, _ *format.Board) {
			o.Probe = &gcode.Probe{At: geom.Point{X: -5, Y: 3}, Height: 4, Overrun: 2, Feed: 50, Clip: true}
		}, "^25 stop >-5,3 ?2 ^5 ?3 ^25 stop S10000 >1,1 ^2 ^0.3 v-1.8 ^2 ^25"},
	} {
		for _, dialect := range []gcode.Dialect{gcode.LinuxCNC, gcode.GRBL} {
			board, options := boardOf(t, c.text), gcode.Defaults()
			options.Dialect, options.ToolChange, options.ApproachHeight = dialect, gcode.Pause, 0.3
			c.change(&options, board)
			if got := story(t, write(t, board, routes.Unchanged(board), options)); got != c.want {
				t.Errorf("%s on %s:\ngot  %s\nwant %s", c.name, dialect, got, c.want)
			}
		}
	}
}

func TestEachBitGetsAWholeProgram(t *testing.T) {
	board, options := boardOf(t, header+"X1.0Y1.0|X2.0|X3.0|T5|X9.0"), gcode.Defaults()
	options.FilePerBit, options.HitLimit = true, 2
	programs, err := gcode.Write("board", board, routes.Unchanged(board), options, nil)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, program := range programs {
		got = append(got, program.Bit+": "+interpret(t, program.Text, options).String())
	}
	if want := "1mm: 1,1 2,1; 1mm: 3,1; 2mm: 9,1"; strings.Join(got, "; ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestAFlagWinsOverTheTableOfBits(t *testing.T) {
	profile := gcode.Defaults()
	profile.Bits = []gcode.Bit{{UpTo: 1, Cutting: gcode.Cutting{Feed: 33}}}
	board := boardOf(t, header+"X1.0Y1.0")
	for flags, want := range map[string]string{"feed=77": "F77", "depth=1": "F33"} {
		overrides, err := gcode.ParseOverrides(flags)
		if err != nil || overrides.String() != flags {
			t.Fatalf("%s: got %v, %v", flags, overrides, err)
		}
		if program := write(t, board, routes.Unchanged(board), overrides.Over(profile)); !strings.Contains(string(program), want) {
			t.Errorf("%s: no %s in\n%s", flags, want, program)
		}
	}
}
