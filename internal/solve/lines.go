package solve

import (
	"math"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/parallellines"
)

// rowsShare is how much of the time left the sweep over the rows may take.
const rowsShare = 0.9

func (a *attempt) rowsPath() parallellines.Path {
	return parallellines.Path{Closed: a.Closed, Home: a.Home}
}

// solveFewRows looks for parallel or almost parallel lines, and solves them now if that is cheap.
func (a *attempt) solveFewRows(budget *effort.Budget) {
	s := a.holeSites()
	if len(s.points) < 3 || !s.measurable() {
		return
	}
	tight, loose := s.tolerances()
	// A line's direction has rounding errors of its own.
	tight *= 4
	for _, tolerance := range []float64{tight, loose} {
		if a.rows == nil {
			a.rows = parallellines.Recognise(s.points, tolerance)
		}
		if a.rows == nil {
			a.rows = parallellines.RecogniseChords(s.points, tolerance, tight)
		}
	}
	a.isFanned = a.rows != nil && a.rows.IsFanned()
	if a.rowsCost() <= quickEffort+searchEffort(len(s.points))/searchesPerQuickSweep {
		a.solveRows(budget)
	}
}

func (a *attempt) hasRows() bool { return a.rows != nil }

func (a *attempt) rowsCost() time.Duration {
	if a.rows == nil {
		return math.MaxInt64
	}
	return a.rows.Cost(a.rowsPath())
}

// solveManyRows sweeps if there is time for that.
func (a *attempt) solveManyRows(budget *effort.Budget) {
	fixed := sweepEffort(len(a.Points))
	if a.exact {
		fixed = exactEffort
	}
	part := allow(budget, rowsShare, fixed)
	if a.rowsCost() <= part.Left() {
		a.solveRows(part)
	}
}

func (a *attempt) solveRows(budget *effort.Budget) {
	order, bound := a.rows.Solve(a.traits.Norm, a.rowsPath(), budget)
	a.rows = nil
	if order == nil {
		return
	}
	order = a.holeSites().expand(order)
	if a.Closed && a.Home == nil {
		order = fromStart(order)
	}
	a.offer(geom.Route{Order: order})
	a.raiseByNorm(bound)
}
