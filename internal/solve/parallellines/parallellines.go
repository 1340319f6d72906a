// Package parallellines solves the TSP for points on a few lines that are parallel
// (parallel.go) or almost so (chords.go), under any norm, by a dynamic programme after
// Rote (Networks 22, 1992).
//
// Some optimal tour has no crossing, so it can be swept from one end (sweep.go). A cell of
// the sweep is a frontier point on each line, and a state says how the paths
// built so far end at those points (states.go). A step joins two frontier points
// or advances one line. The cost is the product of the lines' sizes, times a
// factor that depends on their number alone.
//
// The home, and the free end that closes an open path, are places of the
// frontier that never advance.
package parallellines

import (
	"math"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/effort"
)

// MaxLines is the most lines that are recognised.
const MaxLines = maxPlaces - 2

// stateCounts[p] bounds the states of p places.
var stateCounts = [maxPlaces + 1]float64{1, 2, 5, 14, 43, 142, 499, 1850, 7193}

const (
	// maxBytes caps the sweep's tables.
	maxBytes = 256 << 20
	// A cell takes cellTime, and placeTime for each place of each state.
	cellTime, placeTime = 100 * time.Nanosecond, 3 * time.Nanosecond
	// Listing the states takes as long as so many cells.
	setUpCells = 500
	// Where the steps do not all fit, about half the cells are filled a second time.
	refillFactor = 1.5
)

// Shape is a point set on lines, after small moves.
type Shape struct {
	// lines has the moved points in order along each line, the fullest line
	// first. They are measured from origin, to keep their precision.
	lines    [][]geom.Indexed
	origin   geom.Point
	moved    geom.Moves
	isFanned bool
}

// IsFanned reports whether the lines are ordered chords, and not parallel.
func (s *Shape) IsFanned() bool { return s.isFanned }

// putFullestFirst keeps the layers of the sweep small.
func (s *Shape) putFullestFirst() {
	slices.SortStableFunc(s.lines, func(a, b []geom.Indexed) int { return len(b) - len(a) })
}

// Path says what kind of route is wanted.
type Path struct {
	Closed bool
	Home   *geom.Point
}

func (p Path) extraPlaces() int {
	extra := 0
	if p.Home != nil {
		extra++
	}
	if !p.Closed {
		extra++
	}
	return extra
}

// Cost is about what Solve takes, or the longest duration if it needs too much memory.
func (s *Shape) Cost(path Path) time.Duration {
	places := len(s.lines) + path.extraPlaces()
	layers, layerCells, states := len(s.lines[0]), 1.0, stateCounts[places]
	for _, line := range s.lines[1:] {
		layerCells *= float64(len(line))
	}
	cells := float64(layers) * layerCells
	switch blockSize(layers, layerCells*states, maxBytes) {
	case 0:
		return math.MaxInt64
	case layers:
	default:
		cells *= refillFactor
	}
	return time.Duration((cells + setUpCells) * (float64(cellTime) + float64(placeTime)*states*float64(places)))
}

// Solve returns the best order of the moved points, from the home if there is
// one, and a lower bound for the points as they were. It returns nil if
// interrupted. The shape must have three points or more, and a Cost.
func (s *Shape) Solve(norm geom.Metric, path Path, budget *effort.Budget) (order []int32, bound float64) {
	return s.solveWithin(maxBytes, norm, path, budget)
}

func (s *Shape) solveWithin(bytes float64, norm geom.Metric, path Path, budget *effort.Budget) (order []int32, bound float64) {
	slack := s.moved.Slack(norm)
	if line := s.lines[0]; len(s.lines)+path.extraPlaces() == 1 {
		// The way back runs along the line, which the sweep has no step for.
		for _, p := range line {
			order = append(order, p.Index)
		}
		return order, 2*norm.Dist(line[0].Point, line[len(line)-1].Point) - slack
	}
	order, length := newSweep(s, norm, path, bytes, budget).solve()
	if order == nil {
		return nil, 0
	}
	budget.Spend(s.Cost(path))
	return order, length - slack
}
