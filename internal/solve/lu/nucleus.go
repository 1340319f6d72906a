package lu

import (
	"math"
	"slices"
)

const (
	// A pivot must be this share of the largest entry in its column, for stability,
	leastShare = 0.1
	// and at least this large, or its column counts as dependent.
	leastPivot = 1e-9
	// searchBreadth is how many rows and columns are tried for the pivot that makes least fill.
	searchBreadth = 3
)

// nucleus is the part of the matrix that peeling leaves, as elimination changes it.
type nucleus struct {
	columns [][]entry
	// rows has the columns with an entry in each.
	rows                    [][]int32
	rowsByLen, columnsByLen buckets
	// multipliers has the current pivot's column over the pivot, by row.
	multipliers []float64
	// seenIn is one more than the last column in which each row was found.
	seenIn []int32
}

// buckets sorts indexes by a count, in doubly linked lists. The first places of
// next and previous are the indexes', and each count has one more as its list's head.
type buckets struct {
	next, previous []int32
	size           int32
}

func (b *buckets) reset(size int) {
	b.size = int32(size)
	b.next, b.previous = zeroed(b.next, 2*size+1), zeroed(b.previous, 2*size+1)
	for i := range b.next {
		b.next[i], b.previous[i] = int32(i), int32(i)
	}
}

func (b *buckets) take(i int32) {
	b.next[b.previous[i]], b.previous[b.next[i]] = b.next[i], b.previous[i]
	b.next[i], b.previous[i] = i, i
}

// put moves an index to the list of a count.
func (b *buckets) put(i int32, count int) {
	b.take(i)
	head := b.size + int32(count)
	b.next[i], b.previous[i] = b.next[head], head
	b.previous[b.next[head]] = i
	b.next[head] = i
}

func (b *buckets) first(count int) int32 { return b.next[b.size+int32(count)] }

// eliminate ranks the rows and columns that are left, as far as they are independent.
func (f *Factors) eliminate(columns [][]Coefficient) {
	left := len(columns) - len(f.RowAt)
	if left == 0 {
		return
	}
	f.loadNucleus(columns)
	for ; left > 0; left-- {
		row, column := f.nucleus.choosePivot(left)
		if row == unranked {
			return
		}
		f.pivotOn(row, column)
	}
}

func (f *Factors) loadNucleus(columns [][]Coefficient) {
	n, m := &f.nucleus, len(columns)
	for len(n.columns) < m {
		n.columns, n.rows = append(n.columns, nil), append(n.rows, nil)
	}
	n.multipliers, n.seenIn = zeroed(n.multipliers, m), zeroed(n.seenIn, m)
	n.rowsByLen.reset(m)
	n.columnsByLen.reset(m)
	for row, rank := range f.RankOfRow {
		if rank == unranked {
			n.rows[row] = n.rows[row][:0]
		}
	}
	for j, rank := range f.rankOfColumn {
		if rank != unranked {
			continue
		}
		entries := n.columns[j][:0]
		for _, c := range columns[j] {
			if f.RankOfRow[c.Index] == unranked {
				entries = append(entries, entry{c.Index, float64(c.Value)})
				n.rows[c.Index] = append(n.rows[c.Index], int32(j))
			}
		}
		n.columns[j] = entries
		n.columnsByLen.put(int32(j), len(entries))
	}
	for row, rank := range f.RankOfRow {
		if rank == unranked {
			n.rowsByLen.put(int32(row), len(n.rows[row]))
		}
	}
}

// candidate is the best pivot so far. Fill is the most entries that it could add.
type candidate struct {
	row, column int32
	fill, tried int
}

// choosePivot looks at the shortest rows and columns, and returns unranked if no entry will do.
func (n *nucleus) choosePivot(left int) (row, column int32) {
	best := candidate{row: unranked, fill: math.MaxInt}
	for count := 1; count <= left; count++ {
		// No later pivot could be better than this.
		enough := (count - 1) * (count - 1)
		for j := n.columnsByLen.first(count); j < n.columnsByLen.size; j = n.columnsByLen.next[j] {
			n.consider(&best, j, unranked)
			if best.isSettled(enough) {
				return best.row, best.column
			}
		}
		for i := n.rowsByLen.first(count); i < n.rowsByLen.size; i = n.rowsByLen.next[i] {
			for _, j := range n.rows[i] {
				if (count-1)*(len(n.columns[j])-1) < best.fill {
					n.consider(&best, j, i)
				}
			}
			if best.isSettled(enough) {
				return best.row, best.column
			}
		}
	}
	return best.row, best.column
}

// isSettled counts one more row or column as tried.
func (c *candidate) isSettled(enough int) bool {
	c.tried++
	return c.row != unranked && (c.fill <= enough || c.tried >= searchBreadth)
}

// consider weighs a column's entry in one row, or all of them.
func (n *nucleus) consider(best *candidate, column, onlyRow int32) {
	entries := n.columns[column]
	least := leastPivot
	for _, e := range entries {
		if share := leastShare * math.Abs(e.value); share > least {
			least = share
		}
	}
	for _, e := range entries {
		if onlyRow != unranked && e.index != onlyRow || math.Abs(e.value) < least {
			continue
		}
		if fill := (len(entries) - 1) * (len(n.rows[e.index]) - 1); fill < best.fill {
			best.row, best.column, best.fill = e.index, column, fill
		}
	}
}

// pivotOn clears a column by subtracting multiples of one row from the others.
func (f *Factors) pivotOn(row, column int32) {
	// pivotCost is the time of choosing a pivot, in entries of a solve.
	const pivotCost = 150
	n := &f.nucleus
	pivot := takeEntry(&n.columns[column], row)
	f.rank(row, column, pivot)
	n.rowsByLen.take(row)
	n.columnsByLen.take(column)
	below := n.columns[column]
	for _, e := range below {
		n.multipliers[e.index] = e.value / pivot
		n.forget(e.index, column)
		f.inLower = append(f.inLower, triplet{e.index, column, e.value / pivot})
	}
	for _, other := range n.rows[row] {
		if other == column {
			continue
		}
		value := takeEntry(&n.columns[other], row)
		f.inUpper = append(f.inUpper, triplet{row, other, value})
		if len(below) > 0 {
			n.subtract(other, value, below)
		}
		n.columnsByLen.put(other, len(n.columns[other]))
		f.Touched += 4*(len(n.columns[other])+len(below)) + 4*visitCost
	}
	for _, e := range below {
		n.multipliers[e.index], n.seenIn[e.index] = 0, 0
		n.rowsByLen.put(e.index, len(n.rows[e.index]))
	}
	f.Touched += pivotCost
}

// subtract takes so many times the multipliers off a column. Below has their rows.
func (n *nucleus) subtract(column int32, times float64, below []entry) {
	kept := n.columns[column][:0]
	for _, e := range n.columns[column] {
		if multiplier := n.multipliers[e.index]; multiplier != 0 {
			n.seenIn[e.index] = column + 1
			e.value -= float64(times * multiplier)
			if math.Abs(e.value) < negligible {
				n.forget(e.index, column)
				continue
			}
		}
		kept = append(kept, e)
	}
	for _, e := range below {
		if n.seenIn[e.index] != column+1 {
			kept = append(kept, entry{e.index, -times * n.multipliers[e.index]})
			n.rows[e.index] = append(n.rows[e.index], column)
		}
	}
	n.columns[column] = kept
}

// forget notes that a row has no entry in a column any more.
func (n *nucleus) forget(row, column int32) {
	columns := n.rows[row]
	columns[slices.Index(columns, column)] = columns[len(columns)-1]
	n.rows[row] = columns[:len(columns)-1]
}

// takeEntry removes the entry of an index from a list that has one, and returns its value.
func takeEntry(list *[]entry, index int32) float64 {
	entries := *list
	at := 0
	for entries[at].index != index {
		at++
	}
	value := entries[at].value
	entries[at] = entries[len(entries)-1]
	*list = entries[:len(entries)-1]
	return value
}
