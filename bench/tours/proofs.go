//go:build unix

package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

// proofs tries to prove each middling real tool, as an open path.
func (s settings) proofs() error {
	const fewest, most, limit = 220, 900, 25 * time.Second
	problems, err := s.toolsOf(fewest, most)
	if err != nil {
		return err
	}
	printGapHeader()
	var solved []solve.Tour
	for _, problem := range problems {
		tour, err := printGap("tool", problem, solve.Options{Exact: true, TimeLimit: limit})
		if err != nil {
			return err
		}
		solved = append(solved, tour)
	}
	fmt.Printf("\n%d of %d are proven.\n", countProven(solved), len(solved))
	return nil
}

// panels measures the gap where there is little time for each hole.
func (s settings) panels() error {
	const tools, leastHoles = 3, 20_000
	problems, err := s.toolsOf(1, format.MaxPoints)
	if err != nil {
		return err
	}
	slices.SortStableFunc(problems, func(a, b solve.Problem) int { return len(b.Points) - len(a.Points) })
	printGapHeader()
	options := solve.Options{TimeLimit: time.Second}
	for _, problem := range problems[:tools] {
		problem.Points = repeated(problem.Points, leastHoles)
		if _, err := printGap("panel", problem, options); err != nil {
			return err
		}
	}
	clusters := tours.Shapes[2]
	_, err = printGap(clusters.Name, solve.Problem{Stops: geom.Stops{Points: clusters.Points(tours.Rand(2), leastHoles)}}, options)
	return err
}

// repeated lays out a square of copies, a tenth of their size apart.
func repeated(board []geom.Point, leastHoles int) (panel []geom.Point) {
	side := int(math.Ceil(math.Sqrt(float64(leastHoles) / float64(len(board)))))
	pitch := geom.Point{}.Plus(1.1, geom.Bounds(board).Size())
	for place := range side * side {
		offset := geom.Point{X: pitch.X * float64(place%side), Y: pitch.Y * float64(place/side)}
		for _, p := range board {
			panel = append(panel, p.Plus(1, offset))
		}
	}
	return panel
}

func printGapHeader() { printHeader("Shape", "Holes", "Bound below tour", "Proven", "CPU") }

func printGap(name string, problem solve.Problem, options solve.Options) (solve.Tour, error) {
	solved, cpu, err := timedSolve([]solve.Problem{problem}, options)
	if err != nil {
		return solve.Tour{}, err
	}
	tour := solved[0]
	printRow(name, strconv.Itoa(len(problem.Points)), fmt.Sprintf("%.3f%%", 100*(1-tour.LowerBound/tour.Length)),
		strconv.FormatBool(tour.Optimal), fmt.Sprintf("%.1f s", cpu.Seconds()))
	return tour, nil
}
