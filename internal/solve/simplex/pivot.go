package simplex

import (
	"math"

	"github.com/hulltour/hulltour/internal/solve/lu"
)

const (
	// infeasible is how far a value may be out of its range.
	infeasible = 1e-7
	// wrongSign is how far a reduced cost may stray, for the sake of a larger pivot.
	wrongSign  = 1e-11
	leastPivot = 1e-7
	// A pivot is computed twice. If the two differ by more than this share, the factors have drifted.
	drift = 1e-7
	// leastWeight keeps rounding from making a row look steeper than any can be.
	leastWeight = 1e-4
	// maxSuspects is how many are compared for one pivot. At the start every row is one.
	maxSuspects = 300
)

// Outcome says why a solve ended.
type Outcome int

// The outcomes. CutOff includes a programme that has no solution.
const (
	Optimal Outcome = iota
	CutOff
	Unfinished
)

// pivoting is scratch space.
type pivoting struct {
	// inverseRow is the leaving variable's row of the inverse, and row that times every
	// variable's column. Column is the entering variable's, in terms of the basis.
	inverseRow, row, column, spare lu.Vector
	breakpoints, passed            []breakpoint
	surpluses                      []Coefficient
	members                        []int32
	memberColumns                  [][]Coefficient
}

// breakpoint is a nonbasic variable whose reduced cost reaches zero after a step of room/pivot.
type breakpoint struct {
	variable    int32
	room, pivot float64
}

// Solve pivots until it is optimal, the objective reaches cutoff, or it has taken
// that many pivots. After CutOff, Prepare or Restore must come before the next Solve.
func (lp *LP) Solve(cutoff float64, pivots int) Outcome {
	for ; lp.objective < cutoff; pivots-- {
		leaving := lp.chooseLeaving()
		if leaving == nonbasic {
			return Optimal
		}
		if pivots == 0 {
			return Unfinished
		}
		isSound := lp.pivot(leaving, cutoff)
		if lp.objective < cutoff && (!isSound || lp.factors.IsStale()) {
			lp.factor()
			lp.recompute()
		}
	}
	return CutOff
}

// chooseLeaving returns the basic variable that is out of its range most steeply.
func (lp *LP) chooseLeaving() int32 {
	best, steepest, tried := int32(nonbasic), 0.0, 0
	for i := len(lp.suspects) - 1; i >= 0 && tried < maxSuspects; i-- {
		j := lp.suspects[i]
		v := &lp.variables[j]
		excess := v.excess()
		if excess == 0 {
			v.isSuspect = false
			lp.suspects[i] = lp.suspects[len(lp.suspects)-1]
			lp.suspects = lp.suspects[:len(lp.suspects)-1]
			continue
		}
		tried++
		if excess*excess > steepest*v.weight {
			best, steepest = j, excess*excess/v.weight
		}
	}
	lp.touched += visitCost * tried
	return best
}

// pivot takes one step. It reports false if it could not, as the factors have drifted.
func (lp *LP) pivot(leaving int32, cutoff float64) (isSound bool) {
	defer lp.inverseRow.Clear()
	defer lp.row.Clear()
	defer lp.column.Clear()
	out := &lp.variables[leaving]
	excess := out.excess()
	sign := math.Copysign(1, excess)
	lp.computeRow(out.rank)
	entering, slope := lp.chooseEntering(sign, math.Abs(excess))
	if entering.variable == nonbasic {
		// The objective rises without end in this direction, so there is no solution.
		// Far enough will do for Certify.
		step := (cutoff - lp.objective + 1) / slope
		for _, b := range lp.passed {
			step += b.room / b.pivot
		}
		lp.moveDuals(out, sign*step)
		lp.objective = cutoff
		return true
	}
	lp.scatter(&lp.column, entering.variable, 1)
	lp.factors.SolveEntering(&lp.column)
	pivot := lp.column.Values[out.rank]
	if math.Abs(pivot-lp.row.Values[entering.variable]) > drift*math.Abs(pivot) && (!lp.factors.IsFresh() || pivot == 0) {
		return false
	}
	step := entering.room / entering.pivot
	lp.objective += float64(step * math.Abs(excess))
	lp.moveDuals(out, sign*step)
	lp.flipPassed(step)
	lp.exchange(leaving, entering.variable, excess > 0)
	return true
}

// computeRow fills in inverseRow and row.
func (lp *LP) computeRow(rank int32) {
	lp.factors.SolveLeaving(&lp.inverseRow, rank)
	for _, i := range lp.inverseRow.Support {
		weight, row := lp.inverseRow.Values[i], lp.factors.RowAt[i]
		lp.row.Add(int32(len(lp.columns))+row, -weight)
		coefficients := lp.rows[row].Coefficients
		for _, c := range coefficients {
			lp.row.Add(c.Index, float64(weight*float64(c.Value)))
		}
		lp.touched += len(coefficients) + 2*visitCost
	}
	lp.row.Gather()
	lp.touched += 3*visitCost*len(lp.row.Support) + len(lp.variables)/32
}

// chooseEntering finds how far the duals can move while the objective still rises.
// Its slope falls at each breakpoint, whose variable then flips to its other bound and
// is listed in passed. Of the breakpoints that end the rise at about the same step, the
// one with the largest pivot enters (Harris). It is nonbasic if the rise never ends.
func (lp *LP) chooseEntering(sign, slope float64) (entering breakpoint, slopeLeft float64) {
	ahead := lp.breakpoints[:0]
	for _, j := range lp.row.Support {
		v := &lp.variables[j]
		if pivot := sign * lp.row.Values[j] * v.side; pivot > leastPivot {
			room := v.reduced * v.side
			if room < 0 {
				room = 0
			}
			ahead = append(ahead, breakpoint{j, room, pivot})
		}
	}
	lp.breakpoints, lp.passed = ahead, lp.passed[:0]
	for len(ahead) > 0 {
		reach := math.Inf(1)
		for _, b := range ahead {
			if b.room+wrongSign < reach*b.pivot {
				reach = (b.room + wrongSign) / b.pivot
			}
		}
		lp.touched += 2 * len(ahead)
		later, before := ahead[:0], len(lp.passed)
		entering = breakpoint{}
		for _, b := range ahead {
			if b.room > reach*b.pivot*(1+lastBits) {
				later = append(later, b)
				continue
			}
			lp.passed = append(lp.passed, b)
			slope -= float64(b.pivot * (lp.variables[b.variable].high - lp.variables[b.variable].low))
			if b.pivot > entering.pivot {
				entering = b
			}
		}
		if !(slope > infeasible) {
			lp.passed = lp.passed[:before]
			return entering, 0
		}
		ahead = later
	}
	return breakpoint{variable: nonbasic}, slope
}

// lastBits keeps a quotient, times its divisor, from falling short of where it began.
const lastBits = 1e-15

func (lp *LP) moveDuals(leaving *variable, step float64) {
	for _, j := range lp.row.Support {
		if v := &lp.variables[j]; v.rank == nonbasic {
			v.reduced -= float64(step * lp.row.Values[j])
		}
	}
	leaving.reduced = -step
}

// flipPassed moves the variables of the passed breakpoints to their other bounds.
func (lp *LP) flipPassed(step float64) {
	if len(lp.passed) == 0 {
		return
	}
	for _, b := range lp.passed {
		v := &lp.variables[b.variable]
		lp.objective -= float64((float64(step*b.pivot) - b.room) * (v.high - v.low))
		lp.scatter(&lp.spare, b.variable, v.side*(v.high-v.low))
		v.rest(v.side > 0)
	}
	lp.factors.Solve(&lp.spare)
	for _, rank := range lp.spare.Support {
		lp.variables[lp.basic[rank]].value -= lp.spare.Values[rank]
		lp.suspect(lp.basic[rank])
	}
	lp.touched += visitCost * len(lp.spare.Support)
	lp.spare.Clear()
}

// exchange makes the entering variable basic in place of the leaving one.
func (lp *LP) exchange(leaving, entering int32, leavesAtHigh bool) {
	out, in := &lp.variables[leaving], &lp.variables[entering]
	rank, pivot := out.rank, lp.column.Values[out.rank]
	before := out.value
	out.rest(leavesAtHigh)
	step := (before - out.value) / pivot

	// Each row of the inverse loses a multiple of the leaving one. Its new length
	// needs their inner product, which one more solve gives for all.
	weight := lp.inverseRow.Square()
	lp.factors.Solve(&lp.inverseRow)
	for _, i := range lp.column.Support {
		if i == rank {
			continue
		}
		v, share := &lp.variables[lp.basic[i]], lp.column.Values[i]/pivot
		v.value -= float64(step * lp.column.Values[i])
		v.weight += float64(share * (float64(share*weight) - 2*lp.inverseRow.Values[i]))
		if v.weight < leastWeight {
			v.weight = leastWeight
		}
		lp.suspect(lp.basic[i])
	}
	lp.touched += 2 * visitCost * len(lp.column.Support)

	// What is left of its reduced cost is a wrong sign, and is taken off its cost.
	in.cost -= in.reduced
	in.value += step
	in.reduced, in.side, in.weight = 0, 0, max(leastWeight, weight/(pivot*pivot))
	in.rank, out.rank = lp.factors.Replace(rank, pivot), nonbasic
	lp.basic = append(lp.basic, entering)
	lp.suspect(entering)
}
