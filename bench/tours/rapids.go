//go:build unix

package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve"
)

// rapids orders the real tools of 30 to 400 holes for a machine with unequal axes, and
// compares each cost's order, by its true time, with LKH's on the matrix of times.
func (s settings) rapids() error {
	const fewest, most = 30, 400
	speed := geom.Point{X: 100, Y: 60}
	truth := &geom.Rapid{Speed: speed, Acceleration: geom.Point{X: 800, Y: 300}}
	tools, err := s.toolsOf(fewest, most)
	if err != nil {
		return err
	}
	best := make([]float64, len(tools))
	for i := range tools {
		tools[i].Cost = truth
		if best[i], err = s.lkhOnMatrix(tools[i]); err != nil {
			return err
		}
	}
	printHeader("Ordered for", "Tools", "Time against LKH", "Worst tool", "Proven optimal", "CPU")
	for _, cost := range []geom.Cost{geom.Metric{}, geom.Metric{Kind: geom.Chebyshev, Speed: speed}, truth} {
		problems := slices.Clone(tools)
		for i := range problems {
			problems[i].Cost = cost
		}
		tours, cpu, err := timedSolve(problems, solve.Options{})
		if err != nil {
			return err
		}
		ours, theirs, worst := 0.0, 0.0, math.Inf(-1)
		for i, tour := range tours {
			seconds := tools[i].Length(tour.Route)
			ours += seconds
			theirs += best[i]
			worst = max(worst, seconds/best[i]-1)
		}
		printRow(cost.String(), strconv.Itoa(len(tools)), fmt.Sprintf("%+.3f%%", 100*(ours/theirs-1)), fmt.Sprintf("%+.3f%%", 100*worst),
			strconv.Itoa(countProven(tours)), fmt.Sprintf("%.1f s", cpu.Seconds()))
	}
	return nil
}

// lkhOnMatrix returns the cost of LKH's open path, after two seconds.
func (s settings) lkhOnMatrix(p solve.Problem) (float64, error) {
	const ticksPerSecond = 1e5
	dir, err := os.MkdirTemp("", "tours")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(dir)
	// One more node, at no cost from any, makes the path a tour.
	free := len(p.Points)
	text := fmt.Appendf(nil, "TYPE: TSP\nDIMENSION: %d\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n", free+1)
	for i, from := range p.Points {
		for _, to := range p.Points[i+1:] {
			text = fmt.Appendf(text, "%.0f ", ticksPerSecond*p.Cost.Dist(from, to))
		}
		text = append(text, "0\n"...)
	}
	in := instance{path: filepath.Join(dir, "times.tsp")}
	if err := os.WriteFile(in.path, append(text, "EOF\n"...), 0o600); err != nil {
		return 0, err
	}
	result, err := peer{"LKH", s.lkh, lkhArguments(""), lkhTour}.run(in, 2*time.Second, 1)
	if err != nil {
		return 0, err
	}
	at := slices.Index(result.order, int32(free))
	route := geom.Route{Order: slices.Concat(result.order[at+1:], result.order[:max(at, 0)])}
	return p.Length(route), p.Check(route)
}
