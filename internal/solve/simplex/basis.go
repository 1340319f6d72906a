package simplex

import "github.com/hulltour/hulltour/internal/solve/lu"

// visitCost is the time of reaching one variable, in entries of a sparse loop.
const visitCost = 4

// Prepare must be called after ranges, rows or columns have changed, before Solve.
// An exact solve takes the costs without noise.
func (lp *LP) Prepare(exact bool) {
	for j := range lp.variables {
		cost := 0.0
		if j < len(lp.columns) {
			cost = lp.columns[j].Cost
		}
		if j < len(lp.columns) && !exact {
			cost += lp.noise[j]
		}
		lp.variables[j].cost = cost
	}
	lp.Resume()
}

// Resume is Prepare with the costs as they are, after rows have been added.
func (lp *LP) Resume() {
	lp.factor()
	lp.recompute()
	lp.weighNewRows()
}

// columnOf returns a variable's coefficients.
func (lp *LP) columnOf(variable int32) []Coefficient {
	if int(variable) < len(lp.columns) {
		return lp.columns[variable].Coefficients
	}
	row := int(variable) - len(lp.columns)
	for len(lp.surpluses) <= row {
		lp.surpluses = append(lp.surpluses, Coefficient{Index: int32(len(lp.surpluses)), Value: -1})
	}
	return lp.surpluses[row : row+1]
}

// factor factors the basis afresh. It reports false if rounding had let a dependent
// column in, for which it has taken a surplus.
func (lp *LP) factor() (wasSound bool) {
	members, columns := lp.members[:0], lp.memberColumns[:0]
	for j := range lp.variables {
		if lp.variables[j].rank != nonbasic {
			members, columns = append(members, int32(j)), append(columns, lp.columnOf(int32(j)))
		}
	}
	lp.members, lp.memberColumns = members, columns
	lp.touched += visitCost * len(lp.variables)
	spare, bare := lp.factors.Factor(columns)
	if spare != nil {
		for i := range spare {
			lp.variables[members[spare[i]]].rank = nonbasic
		}
		for _, row := range bare {
			lp.surplus(int(row)).rank, lp.surplus(int(row)).weight = 0, 1
		}
		lp.factor()
		return false
	}
	lp.basic = lp.basic[:0]
	for rank, column := range lp.factors.ColumnAt {
		lp.basic = append(lp.basic, members[column])
		lp.variables[members[column]].rank = int32(rank)
	}
	for _, v := range []*lu.Vector{&lp.inverseRow, &lp.column, &lp.spare} {
		v.Reset(lp.factors.Size())
	}
	lp.row.Reset(len(lp.variables))
	return true
}

// recompute derives the whole solution from fresh factors.
func (lp *LP) recompute() {
	lp.computeDuals()
	lp.computeValues()
	lp.objective = 0
	for j := range lp.variables {
		lp.objective += float64(lp.variables[j].cost * lp.variables[j].value)
	}
	lp.findSuspects()
	lp.touched += 3 * visitCost * len(lp.variables)
}

// computeDuals finds the reduced costs, and puts each nonbasic variable at its cheaper bound.
func (lp *LP) computeDuals() {
	duals := &lp.spare
	for rank, j := range lp.basic {
		duals.Add(int32(rank), lp.variables[j].cost)
	}
	lp.factors.SolveTransposed(duals)
	for j := range lp.variables {
		v := &lp.variables[j]
		if v.rank != nonbasic {
			v.reduced, v.side = 0, 0
			continue
		}
		v.reduced = v.cost
		column := lp.columnOf(int32(j))
		for _, c := range column {
			v.reduced -= float64(float64(c.Value) * duals.Values[lp.factors.RankOfRow[c.Index]])
		}
		lp.touched += len(column)
		v.rest(v.reduced < -wrongSign || v.reduced <= wrongSign && v.side < 0)
	}
	duals.Clear()
}

// rest puts a nonbasic variable at one of its bounds.
func (v *variable) rest(atHigh bool) {
	switch {
	case v.low == v.high:
		v.value, v.side = v.low, 0
	case atHigh:
		v.value, v.side = v.high, -1
	default:
		v.value, v.side = v.low, 1
	}
}

func (lp *LP) computeValues() {
	rest := &lp.spare
	for i, row := range lp.rows {
		rest.Add(lp.factors.RankOfRow[i], row.Target)
	}
	for j := range lp.variables {
		if v := &lp.variables[j]; v.rank == nonbasic && v.value != 0 {
			lp.scatter(rest, int32(j), -v.value)
		}
	}
	lp.factors.Solve(rest)
	for rank, j := range lp.basic {
		lp.variables[j].value = rest.Values[rank]
	}
	rest.Clear()
}

// scatter adds a multiple of a variable's column to a vector.
func (lp *LP) scatter(v *lu.Vector, variable int32, times float64) {
	column := lp.columnOf(variable)
	for _, c := range column {
		v.Add(lp.factors.RankOfRow[c.Index], float64(times*float64(c.Value)))
	}
	lp.touched += 2 * len(column)
}

func (lp *LP) weighNewRows() {
	for row := range lp.rows {
		if v := lp.surplus(row); v.weight == 0 && v.rank != nonbasic {
			lp.spare.Add(v.rank, 1)
			lp.factors.SolveTransposed(&lp.spare)
			v.weight = lp.spare.Square()
			lp.spare.Clear()
		}
	}
}

// excess is how far a variable is above its range, or below it if negative, or 0.
func (v *variable) excess() float64 {
	switch {
	case v.value > v.high+infeasible:
		return v.value - v.high
	case v.value < v.low-infeasible:
		return v.value - v.low
	}
	return 0
}

func (lp *LP) findSuspects() {
	lp.suspects = lp.suspects[:0]
	for j := range lp.variables {
		lp.variables[j].isSuspect = false
	}
	for _, j := range lp.basic {
		lp.suspect(j)
	}
}

// suspect lists a basic variable, if it is out of its range.
func (lp *LP) suspect(j int32) {
	if v := &lp.variables[j]; !v.isSuspect && v.excess() != 0 {
		v.isSuspect = true
		lp.suspects = append(lp.suspects, j)
	}
}
