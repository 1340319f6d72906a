package parallellines

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/subsets"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

const tight = 1e-13

func randomPath(rng *rand.Rand) Path {
	path := Path{Closed: rng.IntN(2) == 0}
	if rng.IntN(3) == 0 {
		path.Home = &geom.Point{X: 4 * rng.NormFloat64(), Y: 4 * rng.NormFloat64()}
	}
	return path
}

// onSegments has points on segments in any position, so most are no ordered chords.
func onSegments(rng *rand.Rand) (points []geom.Point) {
	random := func() geom.Point { return geom.Point{X: float64(rng.IntN(7)), Y: float64(rng.IntN(7))} }
	for _, count := range tours.Pick(rng, [][]int{{4, 3, 3}, {4, 4, 3}, {4, 3, 2, 2}, {5, 4, 1}, {4, 3, 3, 1}, {5, 5}}) {
		from, along := random(), random().Minus(random())
		for range count {
			points = append(points, from.Plus(float64(rng.IntN(17))/16, along))
		}
	}
	return points
}

// onRays has points on a fan of rays, and now and then its apex.
func onRays(rng *rand.Rand, counts []int) (points []geom.Point) {
	angle, spacing := 7*rng.Float64(), 2.8/float64(len(counts))
	for _, count := range counts {
		angle += spacing * (0.05 + rng.Float64())
		for range count {
			points = append(points, geom.Point{}.Plus(0.5+8*rng.Float64(), geom.Point{X: math.Cos(angle), Y: math.Sin(angle)}))
		}
	}
	if rng.IntN(3) == 0 {
		points = append(points, geom.Point{})
	}
	return points
}

func TestWhatPassesForChordsIsSolvedAsBySubsets(t *testing.T) {
	rng := tours.Rand(1)
	var accepted, refused int
	for trial := range 6000 {
		points := onSegments(rng)
		if trial%8 == 0 {
			points = onRays(rng, tours.Pick(rng, [][]int{{4, 3, 3}, {2, 4, 2, 2}}))
		}
		points = tours.Distinct(points)
		shape := RecogniseChords(points, tight, tight)
		if shape == nil || len(shape.lines) > 4 {
			refused++
			continue
		}
		accepted++
		norm, path := tours.Pick(rng, tours.Norms), randomPath(rng)
		order, bound := shape.Solve(norm, path, tours.Unlimited(t))
		best := subsets.Solve(geom.Stops{Points: points}, norm, path.Closed, path.Home).Order
		want := tours.Length(t, points, norm, path.Closed, path.Home, best)
		if got := tours.Length(t, points, norm, path.Closed, path.Home, order); !tours.Same(got, want) || !tours.Same(bound, want) {
			t.Fatalf("%v, %+v under %v: length %v and bound %v, want %v", points, path, norm, got, bound, want)
		}
	}
	if accepted < 1000 || refused < 1000 {
		t.Errorf("%d were accepted and %d refused, but the test needs both", accepted, refused)
	}
}

func TestFansAreRecognised(t *testing.T) {
	rng := tours.Rand(2)
	for range 200 {
		counts := tours.Pick(rng, [][]int{{700, 5, 4, 500}, {3, 90, 3}, {20, 20, 20, 20, 20, 20}, {2, 60, 2, 40}, {300, 300}})
		if shape := RecogniseChords(tours.Distinct(onRays(rng, counts)), tight, tight); shape == nil || len(shape.lines) != len(counts) {
			t.Fatalf("rays of %v points are not recognised as such", counts)
		}
	}
}

func TestLinesThatMeetInsideTheHullAreRefused(t *testing.T) {
	var star []geom.Point
	for _, ray := range []geom.Point{{X: 1, Y: -1}, {X: 1, Y: 2}, {X: -1, Y: 2}, {X: -2, Y: -1}} {
		for step := range 9 {
			star = append(star, geom.Point{}.Plus(float64(step+1), ray))
		}
	}
	if RecogniseChords(tours.Distinct(star), tight, tight) != nil {
		t.Error("four rays round a centre inside their hull pass for ordered chords")
	}
}

func TestLittleMemoryGivesTheSameTour(t *testing.T) {
	rng := tours.Rand(3)
	for range 30 {
		points, path := tours.Distinct(onRays(rng, []int{150, 4, 7})), randomPath(rng)
		shape := RecogniseChords(points, tight, tight)
		want, _ := shape.Solve(geom.Metric{}, path, tours.Unlimited(t))
		// The steps of all layers would need half as much again.
		bytes := 100 * float64(len(newSweep(shape, geom.Metric{}, path, maxBytes, nil).costs))
		if got, _ := shape.solveWithin(bytes, geom.Metric{}, path, tours.Unlimited(t)); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
