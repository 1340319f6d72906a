package simplex

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

const (
	noCutoff   = 1e6
	manyPivots = 10_000
	near       = 1e-6
)

// grow adds random columns and rows. Each row holds where every column is a half.
func grow(lp *LP, rng *rand.Rand) {
	columns := make([]Column, 1+rng.IntN(12))
	for j := range columns {
		columns[j].Cost = float64(rng.IntN(9)-2) / 3
	}
	lp.AddColumns(columns)
	for range rng.IntN(8) {
		row := Row{Exact: rng.IntN(4) == 0}
		for j := range lp.columns {
			if value := float32(rng.IntN(5) - 1); value != 0 && rng.IntN(3) == 0 {
				row.Coefficients = append(row.Coefficients, Coefficient{Index: int32(j), Value: value})
				row.Target += float64(value) / 2
			}
		}
		lp.AddRow(row)
	}
}

// costOfSolution fails the test unless the values obey every row and range.
func costOfSolution(t *testing.T, lp *LP) (cost float64) {
	t.Helper()
	for j, column := range lp.columns {
		if low, high := lp.Range(j); lp.Value(j) < low-near || lp.Value(j) > high+near {
			t.Fatalf("column %d is %v, outside %v to %v", j, lp.Value(j), low, high)
		}
		cost += column.Cost * lp.Value(j)
	}
	for i, row := range lp.rows {
		surplus := -row.Target
		for _, c := range row.Coefficients {
			surplus += float64(c.Value) * lp.Value(int(c.Index))
		}
		if surplus < -near || row.Exact && surplus > near {
			t.Fatalf("row %d is off by %v", i, surplus)
		}
	}
	return cost
}

// A solution that obeys the rows and costs no more than the certificate is optimal.
func TestWarmSolvesMeetTheirCertificates(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 300 {
		lp := &LP{}
		for round := range 6 {
			grow(lp, rng)
			lp.Prepare(true)
			if outcome := lp.Solve(noCutoff, manyPivots); outcome != Optimal {
				t.Fatalf("trial %d, round %d: outcome %d", trial, round, outcome)
			}
			cost, bound := costOfSolution(t, lp), lp.Certify().Bound
			if math.Abs(cost-bound) > 100*near {
				t.Fatalf("trial %d, round %d: the solution costs %v, but the bound is %v", trial, round, cost, bound)
			}
			lp.DropRows(func(int) bool { return rng.IntN(3) == 0 })
		}
	}
}

func TestAnUnfinishedSolveCertifiesNoMoreThanTheOptimum(t *testing.T) {
	rng, unfinished := rand.New(rand.NewPCG(2, 2)), 0
	for trial := range 500 {
		lp := &LP{}
		for range 4 {
			grow(lp, rng)
		}
		lp.Prepare(false)
		if lp.Solve(noCutoff, rng.IntN(5)) == Unfinished {
			unfinished++
		}
		early := lp.Certify().Bound
		lp.Prepare(true)
		lp.Solve(noCutoff, manyPivots)
		if cost := costOfSolution(t, lp); early > cost+near {
			t.Fatalf("trial %d: a bound of %v, but a solution costs %v", trial, early, cost)
		}
	}
	if unfinished < 250 {
		t.Errorf("only %d solves were cut short", unfinished)
	}
}

func TestRestoreUndoesATrialThatHasNoSolution(t *testing.T) {
	lp := &LP{}
	lp.AddColumns([]Column{{Cost: 1}, {Cost: 2}})
	lp.AddRow(Row{Coefficients: []Coefficient{{Index: 0, Value: 1}, {Index: 1, Value: 1}}, Target: 1.5})
	lp.Prepare(true)
	lp.Solve(noCutoff, manyPivots)
	var saved Snapshot
	lp.Save(&saved)

	lp.SetRange(1, 0, 0)
	if outcome := lp.Solve(10, manyPivots); outcome != CutOff {
		t.Fatalf("outcome %d, want it cut off", outcome)
	}
	lp.Restore(&saved)
	if lp.Solve(noCutoff, manyPivots) != Optimal || math.Abs(costOfSolution(t, lp)-2) > near {
		t.Errorf("the restored solution costs %v, want 2", costOfSolution(t, lp))
	}
}

func TestASumIsNeverAboveTheExactOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for trial := range 200 {
		var sum Sum
		exact := new(big.Rat)
		for range 100 {
			term := math.Ldexp(rng.NormFloat64(), rng.IntN(60))
			sum.Add(term)
			exact.Add(exact, new(big.Rat).SetFloat64(term))
		}
		if new(big.Rat).SetFloat64(sum.Least()).Cmp(exact) > 0 {
			t.Fatalf("trial %d: %v is above %v", trial, sum.Least(), exact.FloatString(3))
		}
	}
}
