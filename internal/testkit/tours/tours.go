// Package tours has what the solvers' tests share: metrics, point sets and
// brute force.
package tours

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hulltour/hulltour/internal/geom"
)

// Norms has every kind of norm, with and without axis speeds.
var Norms = []geom.Metric{
	{Kind: geom.Euclidean},
	{Kind: geom.Manhattan},
	{Kind: geom.Chebyshev},
	{Kind: geom.Lp, P: 3},
	{Kind: geom.Lp, P: 1.3, Speed: geom.Point{X: 1, Y: 2}},
	{Kind: geom.Euclidean, Speed: geom.Point{X: 3, Y: 0.7}},
	{Kind: geom.Chebyshev, Speed: geom.Point{X: 0.5, Y: 2}},
}

// Costs adds to Norms TSPLIB's rounded distances, a machine's time with and without
// obstacles among the Points, distances on the globe, and matrices.
var Costs = append(asCosts(Norms),
	geom.Metric{Kind: geom.Euc2D},
	geom.Metric{Kind: geom.Ceil2D},
	geom.Metric{Kind: geom.Man2D},
	geom.Metric{Kind: geom.Max2D},
	geom.Metric{Kind: geom.ATT},
	geom.Metric{Kind: geom.Euc2D, Speed: geom.Point{X: 3, Y: 0.7}},
	&geom.Rapid{Speed: geom.Point{X: 100, Y: 60}, Acceleration: geom.Point{X: 800, Y: 300}},
	&geom.Rapid{Speed: geom.Point{X: 1e6, Y: 1e6}, Acceleration: geom.Point{X: 1, Y: 1}},
	&geom.Rapid{Speed: geom.Point{X: 25, Y: 25}, Acceleration: geom.Point{X: 50, Y: 50}, Obstacles: []geom.Obstacle{
		{Box: geom.Box{Min: geom.Point{X: 1.3, Y: 0.4}, Max: geom.Point{X: 1.5, Y: 2.2}}, Delay: 3},
		{Box: geom.Box{Min: geom.Point{X: 40, Y: -10}, Max: geom.Point{X: 41, Y: 70}}, Delay: 7},
	}},
	geom.Globe{},
	geom.Geo{},
	anywhere{Matrix(Rand(1), anywhereNodes, 1)},
	anywhere{Matrix(Rand(2), anywhereNodes, 0.37)},
)

// Matrix returns weights that are multiples of step. Some are zero and some very
// large, so they break the triangle inequality.
func Matrix(rng *rand.Rand, nodes int, step float64) *geom.Matrix {
	matrix := geom.NewMatrix(nodes)
	for a := range nodes {
		for b := range a {
			matrix.Set(a, b, step*float64(rng.IntN(Pick(rng, []int{4, 100, 100, 100, 100_000}))))
		}
	}
	return matrix
}

// anywhere lets a matrix measure any points, by hashing each to one of its nodes.
type anywhere struct{ *geom.Matrix }

const anywhereNodes = 211

func (m anywhere) Dist(a, b geom.Point) float64 {
	node := func(p geom.Point) int {
		return int((math.Float64bits(math.Abs(p.X))%1_000_003 + 17*(math.Float64bits(math.Abs(p.Y))%999_983)) % anywhereNodes)
	}
	return m.At(node(a), node(b))
}

func asCosts(metrics []geom.Metric) (costs []geom.Cost) {
	for _, metric := range metrics {
		costs = append(costs, metric)
	}
	return costs
}

// Rand returns a seeded source.
func Rand(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// Pick returns one of the choices.
func Pick[T any](rng *rand.Rand, choices []T) T { return choices[rng.IntN(len(choices))] }

// Points returns n points: uniform, on a small grid with duplicates, in far-apart
// clusters, or in a few rows.
func Points(rng *rand.Rand, n int) []geom.Point {
	kind, side := rng.IntN(4), 2+int(math.Sqrt(float64(n)))
	points := make([]geom.Point, n)
	for i := range points {
		p := geom.Point{X: float64(rng.IntN(side)), Y: float64(rng.IntN(side))}
		switch kind {
		case 0:
			p = geom.Point{X: 100 * rng.Float64(), Y: 100 * rng.Float64()}
		case 1:
			cluster := float64(rng.IntN(4))
			p = geom.Point{X: 0.8*p.X + 300*cluster, Y: 0.8*p.Y + 70*cluster*cluster}
		case 2:
			p = geom.Point{X: 2.54 * float64(rng.IntN(n)), Y: 1.27 * float64(rng.IntN(4))}
		}
		points[i] = p
	}
	return points
}

// Distinct returns the points sorted and without duplicates.
func Distinct(points []geom.Point) []geom.Point {
	distinct := make([]geom.Point, len(points))
	for i, p := range geom.Sorted(points) {
		distinct[i] = p.Point
	}
	return slices.Compact(distinct)
}

// Turned returns the points rotated about the origin.
func Turned(points []geom.Point, angle float64) []geom.Point {
	sin, cos := math.Sincos(angle)
	turned := make([]geom.Point, len(points))
	for i, p := range points {
		turned[i] = geom.Point{X: cos*p.X - sin*p.Y, Y: sin*p.X + cos*p.Y}
	}
	return turned
}

// Cycle returns the length of a closed tour, and fails the test unless it
// visits each point once.
func Cycle(tb testing.TB, points []geom.Point, cost geom.Cost, order []int32) float64 {
	tb.Helper()
	return Length(tb, points, cost, true, nil, order)
}

// Length is Cycle for any kind of route.
func Length(tb testing.TB, points []geom.Point, cost geom.Cost, closed bool, home *geom.Point, order []int32) float64 {
	tb.Helper()
	if err := (geom.Stops{Points: points}).Check(geom.Route{Order: order}); err != nil {
		tb.Fatalf("%v: %v", points, err)
	}
	var visits []geom.Point
	if home != nil {
		visits = append(visits, *home)
	}
	for _, point := range order {
		visits = append(visits, points[point])
	}
	if closed && len(visits) > 0 {
		visits = append(visits, visits[0])
	}
	length := 0.0
	for i := 1; i < len(visits); i++ {
		length += cost.Dist(visits[i-1], visits[i])
	}
	return length
}

// Shortest tries every route, leaving one only when it is already too long.
func Shortest(stops geom.Stops, cost geom.Cost, closed bool, home *geom.Point) float64 {
	ways := make([][][2]geom.Point, len(stops.Points))
	for i, p := range stops.Points {
		ways[i] = [][2]geom.Point{{p, p}}
	}
	for _, slot := range stops.Slots {
		start := stops.Points[slot.Stop]
		ways[slot.Stop] = [][2]geom.Point{{start, slot.End}}
		if !slot.OneWay {
			ways[slot.Stop] = append(ways[slot.Stop], [2]geom.Point{slot.End, start})
		}
	}
	best := math.Inf(1)
	var extend func(visited uint, start, at geom.Point, length float64)
	extend = func(visited uint, start, at geom.Point, length float64) {
		back := 0.0
		if closed {
			back = cost.Dist(at, start)
		}
		if visited == 1<<len(ways)-1 {
			best = min(best, length+back)
		}
		for i := 0; i < len(ways) && length < best; i++ {
			for _, way := range ways[i] {
				if visited>>i&1 == 0 {
					extend(visited|1<<i, start, way[1], length+cost.Dist(at, way[0]))
				}
			}
		}
	}
	if home != nil {
		extend(0, *home, *home, 0)
		return best
	}
	for i := range ways {
		for _, way := range ways[i] {
			if i == 0 || !closed {
				extend(1<<i, way[0], way[1], 0)
			}
		}
	}
	return best
}

// Same reports whether two lengths agree to 1e-9.
func Same(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(a, b) }
