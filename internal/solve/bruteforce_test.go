package solve

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/subsets"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

// randomProblem has n stops, any metric and path kind, and now and then slots.
func randomProblem(rng *rand.Rand, n int) Problem {
	points := tours.Points(rng, 2*n+1)
	p := Problem{Stops: geom.Stops{Points: points[:n]}, Cost: tours.Pick(rng, tours.Costs), Closed: rng.IntN(2) == 0}
	if rng.IntN(3) == 0 {
		p.Home = &points[2*n]
	}
	slots, oneWay := tours.Pick(rng, []float64{0, 0, 0, 0.3, 1}), tours.Pick(rng, []float64{0, 0, 0.5, 1})
	for i := range n {
		if rng.Float64() < slots {
			p.Slots = append(p.Slots, geom.Slot{Stop: int32(i), End: points[n+i], OneWay: rng.Float64() < oneWay})
		}
	}
	return p
}

// check fails the test unless the tour is valid and says nothing false of itself,
// given the length of some route.
func check(t *testing.T, p Problem, tour Tour, known float64) {
	t.Helper()
	if err := p.Check(tour.Route); err != nil {
		t.Fatalf("%+v: %v", p, err)
	}
	switch {
	case !tours.Same(p.Length(tour.Route), tour.Length), tour.Length > tour.InputLength:
		t.Fatalf("%+v: %+v measures %v", p, tour, p.Length(tour.Route))
	case tour.LowerBound > known*(1+1e-12), tour.LowerBound > tour.Length, tour.Optimal && tour.Length > known*(1+1e-9):
		t.Fatalf("%+v home %v: %+v, but there is a route of %v", p, p.Home, tour, known)
	}
}

func solveOne(t *testing.T, p Problem, options Options) Tour {
	t.Helper()
	solved, err := All(t.Context(), []Problem{p}, options)
	if err != nil {
		t.Fatal(err)
	}
	return solved[0]
}

func TestTinyProblemsAreSolvedAsBruteForceDoes(t *testing.T) {
	rng := tours.Rand(1)
	for range 3000 {
		p := randomProblem(rng, rng.IntN(7))
		best := 0.0
		if len(p.Points) > 0 {
			best = tours.Shortest(p.Stops, p.Cost, p.Closed, p.Home)
		}
		tour := solveOne(t, p, Options{})
		if check(t, p, tour, best); !tour.Optimal {
			t.Fatalf("%+v: %+v is not proven", p, tour)
		}
	}
}

// Dynamic programming, checked above, reaches sizes that brute force does not.
func optimum(p Problem) float64 { return p.Length(subsets.Solve(p.Stops, p.Cost, p.Closed, p.Home)) }

func TestParallelLinesAgreeWithSubsets(t *testing.T) {
	rng, proven := tours.Rand(2), 0
	const trials = 1500
	for range trials {
		p := randomProblem(rng, 4+rng.IntN(8))
		p.Slots = nil
		for !p.Cost.Traits().Normed {
			p.Cost = tours.Pick(rng, tours.Costs)
		}
		offsets := []float64{0, 1, 2, 3.5, 10}[:1+rng.IntN(5)]
		noise := tours.Pick(rng, []float64{0, 0, 0, 0.002})
		for i := range p.Points {
			p.Points[i] = geom.Point{X: float64(rng.IntN(9)), Y: tours.Pick(rng, offsets) + noise*rng.Float64()}
		}
		if p.Home != nil {
			*p.Home = geom.Point{X: float64(rng.IntN(9)), Y: float64(rng.IntN(3))}
		}
		copy(p.Points, tours.Turned(p.Points, tours.Pick(rng, []float64{0, 7 * rng.Float64()})))
		a, budget := newAttempt(p, Options{Exact: true}), effort.New(t.Context(), 0, nil)
		if a.solveFewRows(budget); a.hasRows() {
			a.solveManyRows(budget)
		}
		best := optimum(p)
		if check(t, p, a.result(), best); a.Optimal {
			proven++
		} else if !p.Cost.Traits().Whole && len(a.holeSites().points) > 2 && a.LowerBound < best-100*noise {
			t.Fatalf("%+v home %v: %+v, want %v", p, p.Home, a.Tour, best)
		}
	}
	if proven < trials/3 {
		t.Errorf("only %d of %d were proven", proven, trials)
	}
}

func TestSmallProblemsAgreeWithSubsets(t *testing.T) {
	rng := tours.Rand(3)
	for range 300 {
		p := randomProblem(rng, 9+rng.IntN(5))
		check(t, p, solveOne(t, p, Options{}), optimum(p))
	}
}

// Under acceleration the quickest way round these four corners crosses itself.
func TestNoProofRestsOnANormThatIsNone(t *testing.T) {
	corners := []geom.Point{{X: 0, Y: 0}, {X: -6, Y: 6}, {X: 0, Y: -1}, {X: 5, Y: -6}}
	ramping := &geom.Rapid{Speed: geom.Point{X: 1e9, Y: 1e9}, Acceleration: geom.Point{X: 1, Y: 1}}
	p := Problem{Stops: geom.Stops{Points: corners}, Cost: ramping, Closed: true}
	tour := solveOne(t, p, Options{})
	if math.Abs(tour.InputLength-19.56) > 0.005 || math.Abs(tour.Length-18.30) > 0.005 || !tour.Optimal {
		t.Errorf("%+v, want 18.30 in place of the hull's 19.56", tour)
	}
}

// The subset programme takes the tiny problems, so here the general methods are made to.
func TestGeneralMethodsStayTrueUnderAnyCost(t *testing.T) {
	rng := tours.Rand(6)
	for trial := range 300 {
		p := randomProblem(rng, 5+rng.IntN(6))
		a := newAttempt(p, Options{})
		budget := effort.New(t.Context(), 0, nil)
		if a.Tour.Length == 0 {
			continue
		}
		a.findFirstTour(budget)
		if trial%2 == 0 {
			a.proveSmall(budget)
		} else {
			a.searchAndProve(budget.Take(time.Millisecond << rng.IntN(6)))
		}
		check(t, p, a.result(), optimum(p))
	}
}

func TestMatricesAgreeWithSubsets(t *testing.T) {
	rng := tours.Rand(7)
	for range 150 {
		n := 12 + rng.IntN(3)
		p := Problem{Cost: tours.Matrix(rng, n, tours.Pick(rng, []float64{1, 0.37, 1e7, 1e-9})), Closed: rng.IntN(2) == 0}
		for node := range n {
			p.Points = append(p.Points, geom.Label(node))
		}
		check(t, p, solveOne(t, p, Options{}), optimum(p))
	}
}

// An ellipse, a rectangle or a line has all points on its hull. Two points inside make a line.
func TestPathsOnAHullAgreeWithSubsets(t *testing.T) {
	rng, missed := tours.Rand(8), 0
	for trial := range 1500 {
		p := Problem{Cost: tours.Pick(rng, tours.Norms), Closed: rng.IntN(4) == 0}
		if p.Closed || rng.IntN(3) == 0 {
			p.Home = &geom.Point{X: rng.NormFloat64(), Y: rng.NormFloat64()}
		}
		width, edge := tours.Pick(rng, []float64{0, 0.2, 1}), tours.Pick(rng, []float64{0.5, 1})
		for range 3 + rng.IntN(7) {
			sin, cos := math.Sincos(float64(rng.IntN(40)))
			p.Points = append(p.Points, geom.Point{X: cos, Y: width * min(edge, max(-edge, sin))})
		}
		hasLine := trial%3 == 0
		if hasLine {
			p.Points = append(p.Points, geom.Point{X: 0.3}, geom.Point{X: -0.1})
		}
		a, best := newAttempt(p, Options{}), optimum(p)
		if !a.isPathWithoutCrossing() {
			continue
		}
		a.solveHullPath(tours.Unlimited(t))
		check(t, p, a.result(), best)
		if !hasLine && !a.Optimal {
			t.Fatalf("%+v home %v: %+v is not proven", p, p.Home, a.Tour)
		}
		if !tours.Same(a.Tour.Length, best) {
			missed++
		}
	}
	if missed == 0 {
		t.Error("with a line inside, a piece of the best tour is not always the best path")
	}
	t.Logf("%d of 500 with a line were not the best path", missed)
}
