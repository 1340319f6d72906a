package greedy

import (
	"math"
	"testing"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/solve/heldkarp"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

func TestToursKeepEveryTieAndBeatNoOrderAtAll(t *testing.T) {
	rng, better := tours.Rand(1), 0
	const trials = 300
	for trial := range trials {
		g, budget := tours.Graph(t, rng, 20+rng.IntN(100)), tours.Unlimited(t)
		unordered := graph.Identity(g.Len())
		if trial%2 == 0 {
			g.Guide = heldkarp.Ascend(g, unordered, math.MaxInt64, time.Millisecond, budget).Guide
		}
		if tours.Cost(t, g, Tour(g, Noise{Cost: 1, Doubt: 0.1}, rng, budget)) < g.Length(unordered) {
			better++
		}
	}
	if better < trials*9/10 {
		t.Errorf("only %d of %d tours beat the input", better, trials)
	}
}

func TestTheCurveStepsFromCellToCellOfAGrid(t *testing.T) {
	const side = 32
	var points []geom.Point
	for cell := range side * side {
		points = append(points, geom.Point{X: float64(cell % side), Y: float64(cell / side)})
	}
	if got := tours.Length(t, points, geom.Metric{}, false, nil, Curve(points)); got != side*side-1 {
		t.Errorf("the curve is %v long, want %d", got, side*side-1)
	}
}
