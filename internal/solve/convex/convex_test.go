package convex

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

// ellipse is thin enough, at a small width, for a path that zigzags all the way.
func ellipse(rng *rand.Rand, n int, width float64) []geom.Point {
	angles := make([]float64, n)
	for i := range angles {
		angles[i] = 2 * math.Pi * rng.Float64()
	}
	slices.Sort(angles)
	ring := make([]geom.Point, n)
	for i, angle := range angles {
		ring[i] = geom.Point{X: float64(n) * math.Cos(angle), Y: width * math.Sin(angle)}
	}
	return ring
}

// polygon has sides in the directions of a small grid, so it is full of collinear
// points and ties, and may be a single line.
func polygon(rng *rand.Rand, n int) []geom.Point {
	reach := tours.Pick(rng, []int{1, 2, 5})
	upright := tours.Pick(rng, []float64{0, 3 / float64(n), 0.5, 1})
	sides := make([]geom.Point, 1, n)
	for len(sides) < n {
		side := geom.Point{X: float64(rng.IntN(2*reach+1) - reach)}
		if rng.Float64() < upright {
			side.Y = float64(rng.IntN(2*reach+1) - reach)
		}
		sides[0] = sides[0].Minus(side)
		sides = append(sides, side)
	}
	slices.SortFunc(sides, func(a, b geom.Point) int { return cmp.Compare(math.Atan2(a.Y, a.X), math.Atan2(b.Y, b.X)) })
	ring := make([]geom.Point, n)
	for i := 1; i < n; i++ {
		ring[i] = ring[i-1].Plus(1, sides[i-1])
	}
	return ring
}

func randomCase(rng *rand.Rand, n int) (ring []geom.Point, norm geom.Metric, path Path) {
	ring = polygon(rng, n)
	if rng.IntN(2) == 0 {
		ring = ellipse(rng, n, tours.Pick(rng, []float64{0.1, 1, 3, float64(n)}))
	}
	cut := rng.IntN(n)
	ring = slices.Concat(ring[cut:], ring[:cut])
	if rng.IntN(2) == 0 {
		path.Home = new(tours.Pick(rng, ring).Plus(tours.Pick(rng, []float64{0, 1, 30}), geom.Point{X: rng.NormFloat64(), Y: rng.NormFloat64()}))
		path.Closed = rng.IntN(2) == 0
	}
	return ring, tours.Pick(rng, tours.Norms), path
}

// byStretches is the plain O(n²) programme over the stretch of the ring visited so far.
func byStretches(ring []geom.Point, norm geom.Metric, path Path) float64 {
	n := len(ring)
	dist := func(a, b int) float64 { return norm.Dist(ring[a%n], ring[b%n]) }
	// These are the best paths through the stretch from each point that end at its ends.
	atFirst := make([]float64, n)
	for i := range atFirst {
		if path.Home != nil {
			atFirst[i] = norm.Dist(*path.Home, ring[i])
		}
	}
	atLast := slices.Clone(atFirst)
	for size := 1; size < n; size++ {
		first, last := make([]float64, n), make([]float64, n)
		for i := range n {
			first[i] = min(atFirst[(i+1)%n]+dist(i+1, i), atLast[(i+1)%n]+dist(i+size, i))
			last[i] = min(atFirst[i]+dist(i, i+size), atLast[i]+dist(i+size-1, i+size))
		}
		atFirst, atLast = first, last
	}
	best := math.Inf(1)
	for i, length := range atFirst {
		if path.Closed {
			length += norm.Dist(*path.Home, ring[i])
		}
		best = min(best, length)
	}
	return best
}

func check(t *testing.T, ring []geom.Point, norm geom.Metric, path Path, want float64) {
	t.Helper()
	order, length := Solve(ring, norm, path, tours.Unlimited(t))
	got := tours.Length(t, ring, norm, path.Closed, path.Home, order)
	if math.Abs(got-want) > 1e-11*(1+want) || math.Abs(length-want) > 1e-11*(1+want) {
		t.Fatalf("%v %+v %v: measures %v, said to be %v, want %v", norm, path, ring, got, length, want)
	}
}

func TestSmallRingsAgainstBruteForce(t *testing.T) {
	rng := tours.Rand(1)
	for range 3000 {
		ring, norm, path := randomCase(rng, 2+rng.IntN(6))
		check(t, ring, norm, path, tours.Shortest(geom.Stops{Points: ring}, norm, path.Closed, path.Home))
	}
}

func TestHalvingAgreesWithThePlainProgramme(t *testing.T) {
	rng := tours.Rand(2)
	for range 1500 {
		ring, norm, path := randomCase(rng, 8+rng.IntN(tours.Pick(rng, []int{20, 40, 200})))
		check(t, ring, norm, path, byStretches(ring, norm, path))
	}
}

func TestAnInterruptionLeavesAPathButNoLength(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	ring := ellipse(tours.Rand(3), 3*watchedEdges, 1)
	order, length := Solve(ring, geom.Metric{}, Path{}, effort.New(ctx, 0, nil))
	if tours.Length(t, ring, geom.Metric{}, false, nil, order) <= 0 || length != 0 {
		t.Errorf("the length is said to be %v", length)
	}
}

// BenchmarkPath times an open path through a circle, and through an ellipse so thin
// that the path zigzags.
func BenchmarkPath(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		for _, width := range []int{n, 1} {
			b.Run(fmt.Sprintf("%d points, %d wide", n, width), func(b *testing.B) {
				ring := ellipse(tours.Rand(1), n, float64(width))
				for b.Loop() {
					order, length := Solve(ring, geom.Metric{}, Path{}, tours.Unlimited(b))
					if got := tours.Length(b, ring, geom.Metric{}, false, nil, order); !tours.Same(got, length) {
						b.Fatalf("measures %v, said to be %v", got, length)
					}
				}
			})
		}
	}
}
