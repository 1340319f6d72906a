// Package simplex solves the linear programmes of branch and cut: sparse, with columns
// between bounds, and rows and columns that come and go.
//
// It is the dual simplex method with steepest-edge pricing (Forrest and Goldfarb,
// Mathematical Programming 57, 1992) and a ratio test that flips bounds (Koberstein,
// The Dual Simplex Method, 2005). Every variable is bounded, so any basis becomes dual
// feasible by putting each of the others at its cheaper bound. A solve can therefore
// always start where the last one ended, whatever has changed.
//
// No proof rests on its accuracy: Certify holds for any multipliers at all.
package simplex

import (
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/solve/lu"
)

// Coefficient is an entry of a row or of a column.
type Coefficient = lu.Coefficient

// Row demands that a weighted sum of columns is at least, or exactly, Target.
type Row struct {
	Coefficients []Coefficient
	Target       float64
	Exact        bool
}

// Column is a variable from 0 to 1, with its coefficients in the rows.
type Column struct {
	Cost         float64
	Coefficients []Coefficient
}

// LP minimises the cost of its columns. The zero value has no rows and no columns.
// Its tolerances suit costs around 1.
type LP struct {
	rows    []Row
	columns []Column
	// noise has what is added to each column's cost to break ties.
	noise  []float64
	serial uint64
	// variables are the columns, and then for each row the surplus over its target.
	variables []variable
	// objective never falls during a solve.
	objective float64

	factors lu.Factors
	// basic has the variable of each rank of the factors.
	basic []int32
	// suspects has every basic variable that is out of its range, and maybe others.
	suspects []int32
	// touched counts entries that were worked on outside the factors.
	touched int
	pivoting
}

type variable struct {
	value, low, high float64
	// cost is the one in force: with noise, and with what rounding has made necessary.
	cost, reduced float64
	// weight is the squared length of a basic variable's row of the inverse.
	weight float64
	// side is 1 at the low bound and -1 at the high one, and 0 if it is basic or fixed.
	side float64
	// rank is nonbasic, or as in the factors.
	rank      int32
	isSuspect bool
}

const (
	nonbasic = -1
	// MaxSurplus stands for no bound on a surplus. No solution comes near it.
	MaxSurplus = 1e4
	// MaxNoise is the most that a cost is changed by, unless a solve is exact. Points on
	// a grid give so many ties that the method would stall without it.
	MaxNoise = 1e-7
)

// Work returns about how long the LP has computed since the last call.
func (lp *LP) Work() time.Duration {
	// entryTime is that of one entry of a sparse loop, in tenths of a nanosecond.
	const entryTime = 20
	work := time.Duration((lp.touched + lp.factors.Touched) * entryTime / 10)
	lp.touched, lp.factors.Touched = 0, 0
	return work
}

// Value returns a column's value in the current solution.
func (lp *LP) Value(column int) float64 { return lp.variables[column].value }

// Reduced returns a column's reduced cost, but for noise.
func (lp *LP) Reduced(column int) float64 { return lp.variables[column].reduced }

// Cost returns a column's cost.
func (lp *LP) Cost(column int) float64 { return lp.columns[column].Cost }

// Objective returns the cost of the current solution. Unlike Certify, it proves nothing.
func (lp *LP) Objective() float64 { return lp.objective }

// Surplus returns by how much a row exceeds its target.
func (lp *LP) Surplus(row int) float64 { return lp.surplus(row).value }

// Dual returns a row's multiplier.
func (lp *LP) Dual(row int) float64 { return lp.surplus(row).reduced }

func (lp *LP) surplus(row int) *variable { return &lp.variables[len(lp.columns)+row] }

// Range returns a column's bounds.
func (lp *LP) Range(column int) (low, high float64) {
	return lp.variables[column].low, lp.variables[column].high
}

// SetSurplus limits an inequality's surplus, which starts from 0 to MaxSurplus. Unless that is basic, Prepare must follow.
func (lp *LP) SetSurplus(row int, low, high float64) { lp.SetRange(len(lp.columns)+row, low, high) }

// SetRange limits a column. Unless that is basic, Prepare must follow.
func (lp *LP) SetRange(column int, low, high float64) {
	v := &lp.variables[column]
	v.low, v.high = low, high
	if v.rank != nonbasic {
		lp.suspect(int32(column))
	}
}

// AddRow appends a row, with its surplus in the basis. Prepare must follow.
func (lp *LP) AddRow(row Row) {
	for _, c := range row.Coefficients {
		column := &lp.columns[c.Index]
		column.Coefficients = append(column.Coefficients, Coefficient{Index: int32(len(lp.rows)), Value: c.Value})
	}
	// A weight of 0 has Prepare work it out.
	surplus := variable{high: MaxSurplus}
	if row.Exact {
		surplus.high, surplus.weight = 0, 1
	}
	lp.rows, lp.variables = append(lp.rows, row), append(lp.variables, surplus)
	lp.touched += visitCost * len(row.Coefficients)
}

// AddColumns appends columns, at 0. Prepare must follow.
func (lp *LP) AddColumns(columns []Column) {
	added := slices.Repeat([]variable{{high: 1, rank: nonbasic}}, len(columns))
	lp.variables = slices.Insert(lp.variables, len(lp.columns), added...)
	for _, column := range columns {
		for _, c := range column.Coefficients {
			row := &lp.rows[c.Index]
			row.Coefficients = append(row.Coefficients, Coefficient{Index: int32(len(lp.columns)), Value: c.Value})
		}
		lp.columns, lp.noise = append(lp.columns, column), append(lp.noise, lp.nextNoise())
		lp.touched += visitCost * len(column.Coefficients)
	}
}

// nextNoise steps a linear congruential generator, and spreads its top bits evenly round 0.
func (lp *LP) nextNoise() float64 {
	lp.serial = lp.serial*6364136223846793005 + 1442695040888963407
	return MaxNoise * float64(int64(lp.serial)>>40) / (1 << 23)
}

// DropRows removes the rows that drop names, but only those whose surplus is basic.
// It returns which rows it kept. Prepare must follow.
func (lp *LP) DropRows(drop func(row int) bool) (kept []bool) {
	kept = make([]bool, len(lp.rows))
	for row := range kept {
		kept[row] = lp.surplus(row).rank == nonbasic || !drop(row)
	}
	n := len(lp.columns)
	lp.variables = lp.variables[:n+len(Filter(lp.variables[n:], kept))]
	lp.rows = Filter(lp.rows, kept)
	numbers := newNumbers(kept)
	for j := range lp.columns {
		lp.renumber(&lp.columns[j].Coefficients, numbers)
	}
	return kept
}

// DropColumns removes the columns that drop names, but only those that are at 0 and not
// basic. It returns which columns it kept. Prepare must follow.
func (lp *LP) DropColumns(drop func(column int) bool) (kept []bool) {
	kept = make([]bool, len(lp.columns))
	for j := range kept {
		kept[j] = lp.variables[j].rank != nonbasic || lp.variables[j].value != 0 || !drop(j)
	}
	n := len(lp.columns)
	lp.variables = append(Filter(lp.variables[:n], kept), lp.variables[n:]...)
	lp.columns, lp.noise = Filter(lp.columns, kept), Filter(lp.noise, kept)
	numbers := newNumbers(kept)
	for i := range lp.rows {
		lp.renumber(&lp.rows[i].Coefficients, numbers)
	}
	return kept
}

const dropped = -1

func newNumbers(kept []bool) []int32 {
	numbers, next := make([]int32, len(kept)), int32(0)
	for i, isKept := range kept {
		numbers[i] = dropped
		if isKept {
			numbers[i] = next
			next++
		}
	}
	return numbers
}

func (lp *LP) renumber(list *[]Coefficient, numbers []int32) {
	kept := (*list)[:0]
	for _, c := range *list {
		if numbers[c.Index] != dropped {
			kept = append(kept, Coefficient{Index: numbers[c.Index], Value: c.Value})
		}
	}
	lp.touched += len(*list) + visitCost
	*list = kept
}

// Filter keeps the marked items of a list, in its own storage.
func Filter[T any](list []T, kept []bool) []T {
	out := list[:0]
	for i, item := range list {
		if kept[i] {
			out = append(out, item)
		}
	}
	return out
}

// Snapshot is a solution to return to, as long as no row or column is added or dropped.
type Snapshot struct {
	variables []variable
	objective float64
}

// Save copies the solution, its basis and the ranges into s.
func (lp *LP) Save(s *Snapshot) {
	s.variables, s.objective = append(s.variables[:0], lp.variables...), lp.objective
}

// Restore returns to what was saved. Solve may follow at once.
func (lp *LP) Restore(s *Snapshot) {
	copy(lp.variables, s.variables)
	lp.objective = s.objective
	if !lp.factor() {
		lp.recompute()
	}
	lp.findSuspects()
}
