package geom_test

import (
	"math"
	"slices"
	"testing"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

func TestEachCostIsWhatItDeclares(t *testing.T) {
	const rounding = 1 + 1e-12
	rng := tours.Rand(1)
	for _, cost := range tours.Costs {
		traits := cost.Traits()
		for range 3000 {
			points := tours.Points(rng, 4)
			a, b, c := points[0], points[1], points[2]
			dist := cost.Dist(a, b)
			switch {
			case dist != cost.Dist(b, a) || dist < 0:
				t.Fatalf("%v is not symmetric at %v", cost, points)
			case cost.Least(a, geom.Bounds(points[1:])) > dist:
				t.Fatalf("%v: Least is above a move among %v", cost, points)
			case cost.Most(geom.Bounds(points)) < dist:
				t.Fatalf("%v: Most is below a move among %v", cost, points)
			case traits.Triangle && dist > rounding*(cost.Dist(a, c)+cost.Dist(c, b)):
				t.Fatalf("%v breaks the triangle inequality at %v", cost, points)
			case traits.Whole && dist != math.Floor(dist):
				t.Fatalf("%v gives %v", cost, dist)
			case traits.Normed && rounding*(dist+traits.Shortfall) < traits.Norm.Dist(a, b):
				t.Fatalf("%v is too far below its norm at %v", cost, points)
			}
		}
	}
}

// The seconds are those of GRBL's own planner, to which the formula is close.
func TestRapidTakesAsLongAsOnGRBL(t *testing.T) {
	rapid := geom.Rapid{Speed: geom.Point{X: 50, Y: 25}, Acceleration: geom.Point{X: 100, Y: 200}}
	for to, want := range map[geom.Point]float64{{X: 2.54}: 0.3189, {X: 5, Y: 20}: 0.9257, {X: 30, Y: 10}: 1.1008, {X: 100, Y: 80}: 3.5157} {
		if got := rapid.Dist(geom.Point{}, to); math.Abs(got/want-1) > 0.001 {
			t.Errorf("to %v: %v s, want %v", to, got, want)
		}
	}
}

func TestMeetsAgreesWithWalkingTheSegment(t *testing.T) {
	const steps = 720 // a multiple of every difference between two coordinates
	rng := tours.Rand(2)
	random := func() geom.Point { return geom.Point{X: float64(steps * rng.IntN(7)), Y: float64(steps * rng.IntN(7))} }
	for range 5000 {
		box := geom.Bounds([]geom.Point{random(), random()})
		from, to := random(), random()
		stride := geom.Point{X: (to.X - from.X) / steps, Y: (to.Y - from.Y) / steps}
		want := false
		for step := range steps + 1 {
			want = want || box.Holds(from.Plus(float64(step), stride))
		}
		if box.Meets(from, to) != want {
			t.Fatalf("%v, from %v to %v: want %v", box, from, to, want)
		}
	}
}

func TestCheapestAgreesWithAScan(t *testing.T) {
	const wanted = 5
	rng := tours.Rand(3)
	for range 200 {
		cost := tours.Pick(rng, tours.Costs)
		items := geom.Sorted(tours.Points(rng, 10+rng.IntN(200)))
		from := items[0]
		var want, got []float64
		for _, item := range items[1:] {
			want = append(want, cost.Dist(from.Point, item.Point))
		}
		slices.Sort(want)
		tree := geom.NewTree(items, func() bool { return false })
		for _, neighbour := range tree.Cheapest(from, cost, make([]geom.Neighbour, wanted)) {
			got = append(got, neighbour.Remoteness)
		}
		if !slices.Equal(got, want[:wanted]) {
			t.Fatalf("%v: got %v, want %v", cost, got, want[:wanted])
		}
	}
}
