//go:build unix

package main

import (
	"fmt"
	"math"
	"os"
	"strings"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
)

// score is a mean over seeds or instances. Excess and shortfall are the tour's
// and the bound's distances from the optimum, in percent. Excess is NaN where a
// peer gave no tour.
type score struct{ excess, shortfall, seconds float64 }

func (s *score) add(other score, count int) {
	s.excess += other.excess / float64(count)
	s.shortfall += other.shortfall / float64(count)
	s.seconds += other.seconds / float64(count)
}

// noBound is a shortfall that only a peer has, whose bound counts as 0.
const noBound = 99

func (s score) String() string {
	if math.IsNaN(s.excess) {
		return "no tour"
	}
	text := fmt.Sprintf("%.3f%% in %.1f s", s.excess, s.seconds)
	if s.shortfall < noBound {
		text += fmt.Sprintf(", bound %.2f%%", s.shortfall)
	}
	return text
}

// race prints a table for each time limit.
func (s settings) race(names []string) error {
	solvers := s.solvers()
	curves := make([][]score, len(solvers))
	for _, limit := range s.limits {
		header := []string{fmt.Sprint("Limit ", limit)}
		for _, entrant := range solvers {
			header = append(header, entrant.name)
		}
		printHeader(header...)
		means := make([]score, len(solvers))
		for _, name := range names {
			in, err := s.instance(name)
			if err != nil {
				return err
			}
			scores := make([]score, len(solvers))
			for i, entrant := range solvers {
				if scores[i], err = entrant.score(in, limit); err != nil {
					return fmt.Errorf("%s on %s: %w", entrant.name, name, err)
				}
				means[i].add(scores[i], len(names))
			}
			printScores(name, scores)
		}
		printScores("Mean", means)
		for i, mean := range means {
			curves[i] = append(curves[i], mean)
		}
	}
	if s.plot == "" {
		return nil
	}
	return os.WriteFile(s.plot, plot(solvers, curves), 0o666)
}

// runner makes one run of a solver.
type runner func(in instance, limit time.Duration, seed int) (outcome, error)

func (s settings) scorer(run runner) func(instance, time.Duration) (score, error) {
	return func(in instance, limit time.Duration) (score, error) { return s.score(run, in, limit) }
}

func (s settings) score(run runner, in instance, limit time.Duration) (mean score, err error) {
	for seed := 1; seed <= s.seeds; seed++ {
		result, err := run(in, limit, seed)
		if err != nil || result.order == nil {
			return score{excess: math.NaN()}, err
		}
		route := geom.Route{Order: result.order}
		if err := in.Check(route); err != nil {
			return mean, err
		}
		length := in.Length(route)
		if length < in.optimum || result.bound > in.optimum {
			return mean, fmt.Errorf("a tour of %v and a bound of %v, but the optimum is %v", length, result.bound, in.optimum)
		}
		mean.add(score{100 * (length/in.optimum - 1), 100 * (1 - result.bound/in.optimum), result.cpu.Seconds()}, s.seeds)
	}
	return mean, nil
}

func printScores(name string, scores []score) {
	cells := []string{name}
	for _, s := range scores {
		cells = append(cells, s.String())
	}
	printRow(cells...)
}

func printHeader(cells ...string) {
	fmt.Println()
	printRow(cells...)
	fmt.Println("| --- |" + strings.Repeat(" ---: |", len(cells)-1))
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }
