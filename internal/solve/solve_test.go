package solve

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

func TestToursDependOnTheSeedButNotOnTheCores(t *testing.T) {
	rng := tours.Rand(1)
	problems := []Problem{{Stops: geom.Stops{Points: tours.Shapes[1].Points(rng, 350)}}}
	for _, n := range []int{0, 5, 40, 200, 400} {
		problems = append(problems, randomProblem(rng, n))
	}
	solve := func(options Options) []Tour {
		solved, err := All(t.Context(), problems, options)
		if err != nil {
			t.Fatal(err)
		}
		return solved
	}
	var asked atomic.Int64
	want := solve(Options{})
	for _, cores := range []func() int{func() int { return 8 }, func() int { return 1 + int(asked.Add(1)%5) }} {
		if !reflect.DeepEqual(solve(Options{Cores: cores}), want) {
			t.Error("more cores give other tours")
		}
	}
	if reflect.DeepEqual(solve(Options{Seed: 1}), want) {
		t.Error("another seed gives the same tours")
	}
}

func TestAwkwardShapesGetCloseToTheirBounds(t *testing.T) {
	for _, shape := range tours.Shapes {
		t.Run(shape.Name, func(t *testing.T) {
			t.Parallel()
			rng := tours.Rand(2)
			p := Problem{Stops: geom.Stops{Points: shape.Points(rng, 1500)}}
			tour := solveOne(t, p, Options{})
			if check(t, p, tour, tour.Length); tour.Length > 1.03*tour.LowerBound {
				t.Errorf("length %v, bound %v", tour.Length, tour.LowerBound)
			}
		})
	}
}

// However early the clock ends the work, what is returned must be true.
func TestAnyTimeLimitGivesTrueTours(t *testing.T) {
	rng := tours.Rand(3)
	for range 60 {
		problems := []Problem{randomProblem(rng, 2+rng.IntN(10)), randomProblem(rng, rng.IntN(100)), randomProblem(rng, rng.IntN(2000))}
		best, err := All(t.Context(), problems, Options{TimeLimit: 40 * time.Millisecond})
		if err != nil {
			t.Fatal(err)
		}
		best[0].Length = optimum(problems[0])
		hurried, err := All(t.Context(), problems, Options{TimeLimit: time.Microsecond << rng.IntN(14), Cores: func() int { return 2 }})
		if err != nil {
			t.Fatal(err)
		}
		for i, p := range problems {
			check(t, p, hurried[i], best[i].Length)
		}
	}
}

func TestATourThatHadNoTimeStillHasABound(t *testing.T) {
	p := Problem{Stops: geom.Stops{Points: tours.Shapes[0].Points(tours.Rand(4), 1000)}}
	if tour := solveOne(t, p, Options{TimeLimit: 1}); tour.LowerBound < 900 || tour.Method != InputOrder {
		t.Errorf("bound %v by %s, want about the width of the points", tour.LowerBound, tour.Method)
	}
}

// Without the cancellation, this would run into the timeout of the tests.
func TestCancellationEndsTheWork(t *testing.T) {
	for _, n := range []int{250, 3000, 30_000} {
		ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
		p := Problem{Stops: geom.Stops{Points: tours.Shapes[0].Points(tours.Rand(5), n)}, Closed: true}
		if _, err := All(ctx, slices.Repeat([]Problem{p}, 20), Options{TimeLimit: 10 * time.Hour}); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%d points: got %v", n, err)
		}
		cancel()
	}
}

func TestScaleAndPlaceDoNotChangeTheOptimum(t *testing.T) {
	rng := tours.Rand(6)
	for range 20 {
		p := Problem{Stops: geom.Stops{Points: make([]geom.Point, 20+rng.IntN(20))}, Cost: tours.Pick(rng, tours.Norms), Closed: rng.IntN(2) == 0}
		for i := range p.Points {
			p.Points[i] = geom.Point{X: float64(rng.IntN(100)), Y: float64(rng.IntN(100))}
		}
		want := solveOne(t, p, Options{})
		for _, c := range []struct{ scale, shift float64 }{{0x1p-100, 0}, {0x1p32, 0}, {1, 0x1p39}} {
			moved := p
			moved.Points = nil
			for _, point := range p.Points {
				moved.Points = append(moved.Points, geom.Point{X: c.shift, Y: -c.shift}.Plus(c.scale, point))
			}
			got := solveOne(t, moved, Options{})
			if check(t, moved, got, want.Length*c.scale); !got.Optimal || math.Abs(got.Length/c.scale/want.Length-1) > 2e-9 {
				t.Fatalf("%+v: %+v, want %v", c, got, want.Length*c.scale)
			}
		}
	}
}

// Reversing a stretch of such a route is no longer free, which the search must respect.
func TestOneWayCutsAreOrderedWell(t *testing.T) {
	rng := tours.Rand(7)
	const cuts = 400
	p := Problem{Closed: true}
	// Each cut ends a little before the start of the next one round a circle.
	at := func(step float64) geom.Point {
		sin, cos := math.Sincos(2 * math.Pi * step / cuts)
		return geom.Point{X: 100 * cos, Y: 100 * sin}
	}
	for i, place := range rng.Perm(cuts) {
		p.Points = append(p.Points, at(float64(place)))
		p.Slots = append(p.Slots, geom.Slot{Stop: int32(i), End: at(float64(place) + 0.6), OneWay: true})
	}
	want := cuts * p.cost().Dist(at(0.6), at(1))
	tour := solveOne(t, p, Options{})
	if check(t, p, tour, want); !tours.Same(tour.Length, want) {
		t.Errorf("length %v, want %v", tour.Length, want)
	}
}

func TestAHundredPointsOnFourTurnedLinesAreProven(t *testing.T) {
	rng := tours.Rand(8)
	for _, closed := range []bool{true, false} {
		points := make([]geom.Point, 100)
		for i := range points {
			points[i] = geom.Point{X: float64(3*(i/4) + rng.IntN(2)), Y: 4 * float64(i%4)}
		}
		p := Problem{Stops: geom.Stops{Points: tours.Turned(points, 0.3)}, Closed: closed}
		a := newAttempt(p, Options{})
		a.solveFewRows(tours.Unlimited(t))
		a.solveManyRows(tours.Unlimited(t))
		swept, whole := a.result(), solveOne(t, p, Options{})
		if check(t, p, swept, whole.Length); !swept.Optimal || !whole.Optimal || !tours.Same(swept.Length, whole.Length) {
			t.Errorf("the sweep gives %v (optimal %v), and the table of methods %v (%v)", swept.Length, swept.Optimal, whole.Length, whole.Optimal)
		}
	}
}

func TestLargeSpecialShapesAreProvenByTheirOwnMethods(t *testing.T) {
	rng := tours.Rand(9)
	var fan, ring []geom.Point
	for ray, count := range []int{700, 5, 4, 500} {
		sin, cos := math.Sincos(0.2 * float64(ray+1))
		for range count {
			fan = append(fan, geom.Point{}.Plus(100+900*rng.Float64(), geom.Point{X: cos, Y: sin}))
		}
	}
	rng.Shuffle(len(fan), func(i, j int) { fan[i], fan[j] = fan[j], fan[i] })
	for range 20_000 {
		sin, cos := math.Sincos(7 * rng.Float64())
		ring = append(ring, geom.Point{X: 300 * cos, Y: 0.01 * sin})
	}
	for want, p := range map[Method]Problem{
		AlmostParallelLines: {Stops: geom.Stops{Points: fan}, Closed: true},
		HullAndLine:         {Stops: geom.Stops{Points: ring}},
	} {
		tour := solveOne(t, p, Options{})
		if check(t, p, tour, tour.Length); !tour.Optimal || tour.Method != want {
			t.Errorf("%v by %s with a bound of %v, want a proof by %s", tour.Length, tour.Method, tour.LowerBound, want)
		}
	}
}
