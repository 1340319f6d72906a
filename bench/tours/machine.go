//go:build unix

package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/machine"
	"github.com/hulltour/hulltour/internal/testkit/stopwatch"
)

// minutes is what the boards' programs take on one machine, in seconds.
type minutes struct {
	boards int
	// asExported and reordered are with the default cycle.
	asExported, reordered float64
	profiled              job.MachineTime
	// The most by which the stated time of one board is off each other clock, as a share.
	offStopwatch, offGRBL float64
	// savings has the share that the profile's cycle saves on each board.
	savings []float64
}

// machineTimes runs the real boards on the example router, which rounds its corners,
// and on the same if it stopped at each.
func (s settings) machineTimes() error {
	printHeader("Corners", "Boards", "As exported", "Reordered", "With the profile's cycle", "Saved by the cycle", "Least, median",
		"Travel, drilling, changes", "Distance", "Most off the stopwatch", "Most off GRBL")
	for _, corners := range []string{"rounded", "at rest"} {
		profile, err := machine.ParseProfile([]byte("desktop-grbl"))
		if err != nil {
			return err
		}
		if corners == "at rest" {
			profile.Axes.JunctionDeviation = 0
		}
		var sum minutes
		if err := s.eachBoard(func(j job.Job) error { return s.timeBoard(j, profile, &sum) }); err != nil {
			return err
		}
		m := &sum.profiled
		slices.Sort(sum.savings)
		printRow(corners, strconv.Itoa(sum.boards), inMinutes(sum.asExported), inMinutes(sum.reordered), inMinutes(m.MachineSeconds),
			percent(1-m.MachineSeconds/sum.reordered), percent(sum.savings[0])+", "+percent(sum.savings[sum.boards/2]),
			inMinutes(m.TravelSeconds)+", "+inMinutes(m.DrillingSeconds)+", "+inMinutes(m.ToolChangeSeconds),
			fmt.Sprintf("%.0f m to %.0f m", m.InputDistance/1000, m.Distance/1000), percent(sum.offStopwatch), percent(sum.offGRBL))
	}
	return nil
}

func inMinutes(seconds float64) string { return fmt.Sprintf("%.0f min", seconds/60) }

func percent(share float64) string { return fmt.Sprintf("%.3g%%", 100*share) }

func (s settings) timeBoard(j job.Job, profile *machine.Profile, sum *minutes) error {
	ctx := context.Background()
	plainFile, plain, err := job.Runner{}.Solve(ctx, j)
	if err != nil {
		return err
	}
	j.Options.Machine = profile
	file, result, err := job.Runner{}.Solve(ctx, j)
	if err != nil || result.MachineTime == nil || len(result.Tours) == 0 {
		return err
	}
	// The same machine, with the cycle that a program has without a profile.
	unprofiled := *profile
	unprofiled.Program = gcode.Defaults()
	unprofiled.Program.Dialect = gcode.GRBL
	before, err := plainFile.Time(plain.Routes(), job.Setup{Machine: &unprofiled})
	if err != nil {
		return err
	}
	sum.boards++
	sum.savings = append(sum.savings, 1-result.MachineSeconds/before.MachineSeconds)
	sum.asExported += before.InputMachineSeconds
	sum.reordered += before.MachineSeconds
	for i, figure := range sum.profiled.Figures() {
		*figure += *result.Figures()[i]
	}

	programs, err := file.Programs(result.Routes(), file.Setup)
	if err != nil {
		return err
	}
	watch := stopwatch.Machine{Speed: profile.Axes.Speed, Acceleration: profile.Axes.Acceleration, Change: profile.ChangeSeconds}
	watch.Deviation = profile.Axes.JunctionDeviation
	watched := watch.Time(string(programs[0].Text))
	sum.offStopwatch = max(sum.offStopwatch, math.Abs(result.MachineSeconds/watched.Seconds-1))
	moving, err := s.onGRBL(profile, programs[0].Text)
	sum.offGRBL = max(sum.offGRBL, math.Abs(result.MachineSeconds/(moving+float64(watched.Changes)*profile.ChangeSeconds)-1))
	if err != nil {
		return err
	}
	return s.parseVariants(file, result.Routes())
}

// parseVariants has GRBL run a board's program with pecks, milled slots and fresh bits.
func (s settings) parseVariants(file *job.File, routes []geom.Route) error {
	setup := job.Setup{Machine: file.Setup.Machine, Flags: gcode.Overrides{"peck": "0.7", "hit-limit": "200", "slots": "mill"}}
	programs, err := file.Programs(routes, setup)
	if err == nil {
		_, err = s.onGRBL(setup.Machine, programs[0].Text)
	}
	return err
}

// onGRBL returns the seconds that GRBL's planner takes, pauses left out, or NaN without it.
func (s settings) onGRBL(profile *machine.Profile, program []byte) (float64, error) {
	if s.grbl == "" {
		return math.NaN(), nil
	}
	dir, err := os.MkdirTemp("", "tours")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(dir)
	listing := "$11=0.010\n"
	for axis := range profile.Axes.Speed {
		listing += fmt.Sprintf("$11%d=%g\n$12%[1]d=%[3]g\n", axis, profile.Axes.Speed[axis], profile.Axes.Acceleration[axis])
	}
	for name, text := range map[string][]byte{"settings": []byte(listing), "program": program} {
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o600); err != nil {
			return 0, err
		}
	}
	command := exec.Command(s.grbl, "settings", "program")
	command.Dir = dir
	output, err := command.CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("GRBL: %w: %s", err, output)
	}
	return strconv.ParseFloat(strings.TrimSpace(string(output)), 64)
}
