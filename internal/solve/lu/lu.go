// Package lu solves linear systems with a sparse square matrix whose columns are
// replaced one at a time, as the basis of a simplex method is.
//
// The matrix is factored into triangles L and U. Rows and columns with one entry
// are peeled off first, which takes most of a tour's programme (factor.go), and the
// rest is eliminated by Markowitz's rule (nucleus.go). A replaced column moves to the
// end of U, and one more row operation restores the triangle (Forrest and Tomlin,
// Mathematical Programming 2, 1972).
//
// All vectors are indexed by rank, the place of a pivot in that order. Each row has
// the rank that it got when the matrix was factored. Each column has a rank too, and
// a new one gets the next that is unused.
package lu

import (
	"math/bits"
	"slices"
)

// Coefficient is an entry of a row or a column. Those of a tour's programme are
// small integers, which a float32 holds exactly.
type Coefficient struct {
	Index int32
	Value float32
}

type entry struct {
	index int32
	value float64
}

// Factors is a factored matrix. The zero value is ready for Factor.
type Factors struct {
	// RankOfRow and RowAt are inverses, and ColumnAt has the column of each rank as Factor was given them.
	RankOfRow, RowAt, ColumnAt []int32
	// Touched counts the entries that have been worked on. The caller may reset it.
	Touched int

	lower, lowerByRow triangle
	upper, upperByRow triangle
	pivots            []float64
	updates           []update
	updateEntries     []entry
	// spike is the last column given to SolveEntering, before U was applied.
	spike []entry
	// factorCost is what Factor touched, and updateCost what the updates have added to solves since.
	factorCost, updateCost int

	scratch
}

// triangle has the entries off the diagonal, as a list for each rank.
type triangle struct {
	lists   [][]entry
	storage []entry
	// filled has a bit for each list that is not empty, as Factor left them.
	filled []uint64
}

// update is the row operation that moved the pivot of one rank to the end.
type update struct {
	from, to   int32
	start, end int32
}

// maxUpdates is how many columns can be replaced before the matrix must be factored again.
const maxUpdates = 256

// Size is the length that vectors need.
func (f *Factors) Size() int { return len(f.RowAt) + maxUpdates }

// IsStale reports whether it is time to factor again: when the updates have cost as much as that would.
func (f *Factors) IsStale() bool {
	return len(f.updates) == maxUpdates || f.updateCost > f.factorCost
}

// Solve turns a vector by the ranks of rows into the weights of the columns that sum to it, and gathers it.
func (f *Factors) Solve(v *Vector) {
	f.solveLower(v)
	f.solveUpper(v)
}

// SolveEntering is Solve for the column that Replace may then bring in.
func (f *Factors) SolveEntering(v *Vector) {
	f.solveLower(v)
	v.Gather()
	f.spike = f.spike[:0]
	for _, i := range v.Support {
		f.spike = append(f.spike, entry{i, v.Values[i]})
	}
	f.solveUpper(v)
}

func (f *Factors) solveLower(v *Vector) {
	for w, filled := range f.lower.filled {
		// A step sets only higher bits, so the word is read again after each.
		for pending := v.touched[w] & filled; pending != 0; pending = v.touched[w] & filled {
			bit := bits.TrailingZeros64(pending)
			filled &= ^uint64(1) << bit
			f.spread(v, w<<6|bit, f.lower.lists)
		}
	}
	for _, u := range f.updates {
		sum := v.Values[u.from]
		for _, e := range f.updateEntries[u.start:u.end] {
			sum -= float64(e.value * v.Values[e.index])
		}
		v.Values[u.from] = 0
		if sum != 0 {
			v.Add(u.to, sum)
		}
	}
	f.Touched += len(f.updateEntries)/2 + 2*len(f.updates)
}

// spread takes a multiple of a rank's list off the vector: that of its own value.
func (f *Factors) spread(v *Vector, rank int, lists [][]entry) {
	if value := v.Values[rank]; value > negligible || value < -negligible {
		v.subtract(value, lists[rank])
		f.Touched += len(lists[rank])
	}
	f.Touched += visitCost
}

// visitCost is the time of finding a rank and its list, in entries.
const visitCost = 6

func (f *Factors) solveUpper(v *Vector) {
	for w := len(v.touched) - 1; w >= 0; w-- {
		for pending := v.touched[w]; pending != 0; {
			bit := bits.Len64(pending) - 1
			v.Values[w<<6|bit] /= f.pivots[w<<6|bit]
			f.spread(v, w<<6|bit, f.upper.lists)
			pending = v.touched[w] & (1<<bit - 1)
		}
	}
	v.Gather()
	f.Touched += 2 * len(v.touched)
}

// SolveTransposed turns a vector by the ranks of columns into the weights of the rows
// that sum to it, and gathers it.
func (f *Factors) SolveTransposed(v *Vector) {
	f.solveUpperTransposed(v)
	f.solveLowerTransposed(v)
}

// SolveLeaving is SolveTransposed for the unit vector of the column that Replace may
// then take out. The vector must be zero.
func (f *Factors) SolveLeaving(v *Vector, rank int32) {
	v.Add(rank, 1)
	f.solveUpperTransposed(v)
	v.Gather()
	// Halfway, the vector holds the row operation that would clear that rank's row of U.
	f.clearing = f.clearing[:0]
	for _, i := range v.Support {
		if i != rank {
			f.clearing = append(f.clearing, entry{i, -v.Values[i] * f.pivots[rank]})
		}
	}
	f.solveLowerTransposed(v)
}

func (f *Factors) solveUpperTransposed(v *Vector) {
	for w := range v.touched {
		for pending := v.touched[w]; pending != 0; {
			bit := bits.TrailingZeros64(pending)
			v.Values[w<<6|bit] /= f.pivots[w<<6|bit]
			f.spread(v, w<<6|bit, f.upperByRow.lists)
			pending = v.touched[w] & (^uint64(1) << bit)
		}
	}
}

func (f *Factors) solveLowerTransposed(v *Vector) {
	for _, u := range slices.Backward(f.updates) {
		if value := v.Values[u.to]; value != 0 {
			v.Values[u.to] = 0
			v.Add(u.from, value)
			v.subtract(value, f.updateEntries[u.start:u.end])
			f.Touched += int(u.end - u.start)
		}
	}
	for w, filled := range slices.Backward(f.lowerByRow.filled) {
		for pending := v.touched[w] & filled; pending != 0; pending = v.touched[w] & filled {
			bit := bits.Len64(pending) - 1
			filled &= 1<<bit - 1
			f.spread(v, w<<6|bit, f.lowerByRow.lists)
		}
	}
	v.Gather()
	f.Touched += 2*len(v.touched) + len(f.updates)
}

// Replace puts the column of the last SolveEntering in place of that of the last
// SolveLeaving, and returns its rank. Weight is what SolveEntering gave the leaving
// column, and may not be zero. The factors may not be stale.
func (f *Factors) Replace(rank int32, weight float64) (newRank int32) {
	newRank = int32(len(f.RowAt) + len(f.updates))
	for _, e := range f.upper.lists[rank] {
		takeEntry(&f.upperByRow.lists[e.index], rank)
		f.Touched += len(f.upperByRow.lists[e.index])/4 + visitCost
	}
	for _, e := range f.upperByRow.lists[rank] {
		takeEntry(&f.upper.lists[e.index], rank)
		f.Touched += len(f.upper.lists[e.index])/4 + visitCost
	}
	f.upper.lists[rank], f.upperByRow.lists[rank] = nil, nil

	storage := f.upper.storage
	start := len(storage)
	for _, e := range f.spike {
		if e.index != rank {
			storage = append(storage, e)
			f.upperByRow.lists[e.index] = append(f.upperByRow.lists[e.index], entry{newRank, e.value})
		}
	}
	f.upper.storage, f.upper.lists[newRank] = storage, storage[start:]
	f.pivots[newRank] = f.pivots[rank] * weight

	first := int32(len(f.updateEntries))
	f.updateEntries = append(f.updateEntries, f.clearing...)
	f.updates = append(f.updates, update{from: rank, to: newRank, start: first, end: int32(len(f.updateEntries))})
	f.spikeEntries += len(f.spike)
	f.updateCost += len(f.updateEntries) + f.spikeEntries/2
	f.Touched += visitCost * len(f.spike)
	return newRank
}

// IsFresh reports whether no column has been replaced since Factor.
func (f *Factors) IsFresh() bool { return len(f.updates) == 0 }
