package solve_test

import (
	"encoding/csv"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/hulltour/hulltour/internal/format/tsplib"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve"
	"github.com/hulltour/hulltour/internal/testkit/shareddata"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// records returns a shared table's header and its other lines.
func records(t *testing.T, separator rune, elem ...string) (header []string, rows [][]string) {
	file := must(os.Open(shareddata.Path(t, elem...)))
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comma = separator
	all := must(reader.ReadAll())
	return all[0], all[1:]
}

func solved(t *testing.T, p solve.Problem) solve.Tour {
	tour := must(solve.All(t.Context(), []solve.Problem{p}, solve.Options{}))[0]
	if length := tours.Cycle(t, p.Points, p.Cost, tour.Order); !tours.Same(length, tour.Length) {
		t.Fatalf("a tour of %v measures %v", tour.Length, length)
	}
	return tour
}

func TestThePapersExample(t *testing.T) {
	points := []geom.Point{
		{X: 0.177, Y: 0.177}, {X: 0.355, Y: 0.355}, {X: 0.381, Y: 0.381}, {X: 0.457, Y: 0.457}, {X: 0.632, Y: 0.632},
		{X: 0.789, Y: 0.789}, {X: 0.164}, {X: 0.171}, {X: 0.387}, {X: 0.409}, {X: 1, Y: 0.032}, {X: 1, Y: 0.268},
		{X: 1, Y: 0.681}, {X: 1, Y: 0.822}, {X: 1, Y: 0.992}, {X: 0.993, Y: 0.993}, {X: 0.794, Y: 1}, {X: 0.057, Y: 1},
		{Y: 1}, {Y: 0.329},
	}
	want := []int32{0, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 5, 4, 3, 2, 1, 17, 18, 19}
	tour := solved(t, solve.Problem{Stops: geom.Stops{Points: points}, Cost: geom.Metric{}, Closed: true})
	if tour.Order[1] != want[1] {
		slices.Reverse(tour.Order[1:])
	}
	if !slices.Equal(tour.Order, want) || strconv.FormatFloat(tour.Length, 'f', 4, 64) != "4.6772" || !tour.Optimal || tour.Method != solve.HullAndLine {
		t.Errorf("got %+v, want 4.6772 by %v", tour, want)
	}
}

func TestSharedHullAndLineOptima(t *testing.T) {
	metrics, rows := records(t, '\t', "hull-and-line", "optima.tsv")
	for _, row := range rows {
		p := solve.Problem{Closed: true, Cost: geom.Metric{}}
		_, points := records(t, ',', "hull-and-line", row[0])
		for _, point := range points {
			p.Points = append(p.Points, geom.Point{X: must(strconv.ParseFloat(point[0], 64)), Y: must(strconv.ParseFloat(point[1], 64))})
		}
		for column := 1; column < len(metrics); column++ {
			p.Cost = must(geom.ParseMetric(metrics[column]))
			tour, want := solved(t, p), must(strconv.ParseFloat(row[column], 64))
			if max(tour.Length-want, want-tour.Length) > 1e-6+1e-12*want || !tour.Optimal || tour.Method != solve.HullAndLine {
				t.Errorf("%s, %s: %v by %s, optimal %v, want %v", row[0], p.Cost, tour.Length, tour.Method, tour.Optimal, want)
			}
		}
	}
}

// Default effort is counted, so these figures are the same on every machine.
func TestPublishedTSPLIBOptima(t *testing.T) {
	_, rows := records(t, '\t', "tsplib", "optima.tsv")
	_, more := records(t, '\t', "tsplib", "more-optima.tsv")
	for _, row := range append(rows, more...) {
		name, optimum := row[0], must(strconv.ParseFloat(row[3], 64))
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			board := must(tsplib.Read(must(os.ReadFile(shareddata.Path(t, "tsplib", name+".tsp"))))).Board()
			tour := solved(t, solve.Problem{Stops: board.Groups[0].Stops, Cost: board.Cost, Closed: true})
			excess, shortfall := 0.002, 0.02
			switch n := len(tour.Order); {
			case n > 10_000:
				excess = 0.005
			case n < 100:
				excess, shortfall = 0, 0
			case name == "ts225": // It was built to defeat bounds.
				shortfall = 0.09
			case n < 700: // fl417 is a trap for a search among near neighbours.
				excess, shortfall = 0.001, 0.005
			}
			if tour.LowerBound > optimum || tour.LowerBound < optimum*(1-shortfall) || tour.Length < optimum || tour.Length > optimum*(1+excess) ||
				tour.Optimal != (tour.Length == tour.LowerBound) {
				t.Errorf("length %v, bound %v, optimal %v; the optimum is %v", tour.Length, tour.LowerBound, tour.Optimal, optimum)
			}
		})
	}
}
