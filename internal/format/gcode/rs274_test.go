package gcode_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/testkit/shareddata"
)

// cut is what a machine does between going down and coming up.
type cut struct {
	tool int
	// path begins with the plunge, and turns has -1 or 1 for each arc.
	path  []geom.Point
	turns []float64
}

// machine follows the calls that LinuxCNC's interpreter makes, and fails the
// test on any that is unsafe or goes against the options.
type machine struct {
	t              *testing.T
	options        gcode.Options
	at             geom.Point
	z, feed, speed float64
	turning        bool
	tool, pauses   int
	cuts           []cut
}

// runRS274 returns the calls that LinuxCNC's interpreter makes, and fails the test if it objects.
func runRS274(t *testing.T, program []byte) string {
	t.Helper()
	if _, err := exec.LookPath("rs274"); err != nil {
		shareddata.Missing(t, "rs274, from Debian's linuxcnc-uspace")
	}
	dir := t.TempDir()
	var tools []byte
	for number := 1; number <= 255; number++ {
		tools = fmt.Appendf(tools, "T%d P%[1]d\n", number)
	}
	for name, data := range map[string][]byte{"tools.tbl": tools, "program.ngc": program} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	command := exec.CommandContext(t.Context(), "rs274", "-g", "-t", "tools.tbl", "program.ngc")
	command.Dir, command.Env = dir, append(os.Environ(), "HOME="+dir) // It keeps its tools in a file there.
	var messages strings.Builder
	command.Stderr = &messages
	calls, err := command.Output()
	if err != nil || !strings.Contains(string(calls), "PROGRAM_END") {
		t.Fatalf("rs274: %v\n%s", err, &messages)
	}
	return string(calls)
}

func interpret(t *testing.T, program []byte, options gcode.Options) *machine {
	t.Helper()
	m := &machine{t: t, options: options}
	for line := range strings.Lines(runRS274(t, program)) {
		_, line, _ = strings.Cut(line, "N..... ")
		call, arguments, _ := strings.Cut(strings.TrimSuffix(line, ")\n"), "(")
		var args []float64
		for arg := range strings.SplitSeq(arguments, ", ") {
			value, _ := strconv.ParseFloat(arg, 64)
			args = append(args, value)
		}
		m.follow(call, args)
	}
	m.require(!m.turning && m.z == options.ChangeHeight, "the program ends with the tool low or turning")
	return m
}

func (m *machine) require(holds bool, fault string) {
	m.t.Helper()
	if !holds {
		m.t.Fatalf("at %v, Z %v: %s", m.at, m.z, fault)
	}
}

func (m *machine) follow(call string, args []float64) {
	switch call {
	case "STRAIGHT_TRAVERSE":
		to := geom.Point{X: args[0], Y: args[1]}
		m.require(args[2] >= m.options.SafeHeight, "a rapid move ends below the safe height")
		m.require(to == m.at || m.z >= m.options.SafeHeight, "a rapid move goes sideways below the safe height")
		m.at, m.z = to, args[2]
	case "STRAIGHT_FEED":
		m.feedTo(geom.Point{X: args[0], Y: args[1]}, args[2])
	case "ARC_FEED":
		m.feedTo(geom.Point{X: args[0], Y: args[1]}, args[5])
		last := &m.cuts[len(m.cuts)-1]
		last.turns = append(last.turns, args[4])
	case "SET_FEED_RATE":
		m.feed = args[0]
	case "SET_SPINDLE_SPEED":
		m.speed = args[1]
	case "START_SPINDLE_CLOCKWISE", "STOP_SPINDLE_TURNING":
		m.turning = call == "START_SPINDLE_CLOCKWISE"
	case "SELECT_TOOL":
		m.require(!m.turning && m.z == m.options.ChangeHeight, "a tool change with the tool low or turning")
		m.tool = int(args[0])
	case "PROGRAM_STOP":
		m.require(!m.turning && m.z == m.options.ChangeHeight, "a pause with the tool low or turning")
		m.pauses++
	}
}

func (m *machine) feedTo(to geom.Point, z float64) {
	m.require(z == -m.options.Depth, "a cut at another depth")
	m.require(m.speed == m.options.SpindleSpeed && m.turning == (m.speed > 0), "a cut at another spindle speed")
	if m.z > z {
		m.require(to == m.at && m.feed == m.options.Feed, "a plunge that is slanted or has another feed")
		m.cuts = append(m.cuts, cut{tool: m.tool})
	} else {
		m.require(m.feed == m.options.MillFeed, "milling at another feed")
	}
	last := &m.cuts[len(m.cuts)-1]
	last.path, m.at, m.z = append(last.path, to), to, z
}

// String spells the cuts as "T1 0,0>1,0 T2 5,5", with "cw" or "ccw" after an arc's cut.
func (m *machine) String() string {
	var words []string
	tool := 0
	for _, next := range m.cuts {
		if next.tool != tool {
			tool, words = next.tool, append(words, fmt.Sprint("T", next.tool))
		}
		var corners []string
		for _, p := range next.path {
			corners = append(corners, fmt.Sprintf("%g,%g", p.X, p.Y))
		}
		words = append(words, strings.Join(corners, ">"))
		for _, turn := range next.turns {
			words = append(words, map[float64]string{-1: "cw", 1: "ccw"}[turn])
		}
	}
	return strings.Join(words, " ")
}
