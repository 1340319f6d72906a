package lu

const unranked = -1

// scratch is storage that Factor keeps for its next call.
type scratch struct {
	// clearing is the row operation of the last SolveLeaving.
	clearing     []entry
	spikeEntries int

	rankOfColumn []int32
	// rowCounts and columnCounts are of the entries whose row and column are both unranked.
	rowCounts, columnCounts []int32
	// columnsAt[rowStarts[r]:rowStarts[r+1]] are the columns with an entry in row r.
	rowStarts, columnsAt []int32
	queue                []int32
	// inLower and inUpper collect the triangles' entries by row and column, not yet by rank.
	inLower, inUpper []triplet
	nucleus          nucleus
}

type triplet struct {
	row, column int32
	value       float64
}

// Factor factors the square matrix of these columns. If they are dependent it fails,
// and returns as many columns as rows: without those columns, and with the unit
// vectors of those rows, it would succeed.
func (f *Factors) Factor(columns [][]Coefficient) (spareColumns, bareRows []int32) {
	before := f.Touched
	f.begin(columns)
	f.peelColumns(columns)
	f.peelRows(columns)
	peeled := int32(len(f.RowAt))
	f.eliminate(columns)
	if len(f.RowAt) < len(columns) {
		return withoutRank(f.rankOfColumn), withoutRank(f.RankOfRow)
	}
	f.collectPeeled(columns, peeled)
	f.build()
	f.factorCost = f.Touched - before
	return nil, nil
}

func withoutRank(ranks []int32) (indexes []int32) {
	for i, rank := range ranks {
		if rank == unranked {
			indexes = append(indexes, int32(i))
		}
	}
	return indexes
}

func (f *Factors) begin(columns [][]Coefficient) {
	// entryCost is the time that all passes together take over an entry or a row, in entries of a solve.
	const entryCost, rowCost = 14, 50
	m := len(columns)
	f.RowAt, f.ColumnAt = f.RowAt[:0], f.ColumnAt[:0]
	f.inLower, f.inUpper = f.inLower[:0], f.inUpper[:0]
	f.updates, f.updateEntries = f.updates[:0], f.updateEntries[:0]
	f.updateCost, f.spikeEntries = 0, 0
	f.pivots = zeroed(f.pivots, m+maxUpdates)
	f.RankOfRow, f.rankOfColumn = zeroed(f.RankOfRow, m), zeroed(f.rankOfColumn, m)
	f.rowCounts, f.columnCounts = zeroed(f.rowCounts, m), zeroed(f.columnCounts, m)
	for j, column := range columns {
		f.RankOfRow[j], f.rankOfColumn[j] = unranked, unranked
		f.columnCounts[j] = int32(len(column))
		for _, c := range column {
			f.rowCounts[c.Index]++
		}
	}
	// Each start is kept one place up, where filling the row moves it on to the next row's.
	f.rowStarts = zeroed(f.rowStarts, m+2)
	for r, count := range f.rowCounts {
		f.rowStarts[r+2] = f.rowStarts[r+1] + count
	}
	f.columnsAt = zeroed(f.columnsAt, int(f.rowStarts[m+1]))
	for j, column := range columns {
		for _, c := range column {
			f.columnsAt[f.rowStarts[c.Index+1]] = int32(j)
			f.rowStarts[c.Index+1]++
		}
	}
	f.Touched += entryCost*len(f.columnsAt) + rowCost*m
}

// rank makes an entry the next pivot.
func (f *Factors) rank(row, column int32, pivot float64) {
	rank := int32(len(f.RowAt))
	f.RankOfRow[row], f.rankOfColumn[column] = rank, rank
	f.RowAt, f.ColumnAt = append(f.RowAt, row), append(f.ColumnAt, column)
	f.pivots[rank] = pivot
}

// singles queues the indexes that have one entry left.
func (f *Factors) singles(counts, ranks []int32) {
	f.queue = f.queue[:0]
	for i, count := range counts {
		if count == 1 && ranks[i] == unranked {
			f.queue = append(f.queue, int32(i))
		}
	}
}

// peelColumns pivots on columns with one entry. That changes no other entry.
func (f *Factors) peelColumns(columns [][]Coefficient) {
	f.singles(f.columnCounts, f.rankOfColumn)
	for next := 0; next < len(f.queue); next++ {
		column := f.queue[next]
		for _, c := range columns[column] {
			if f.RankOfRow[c.Index] != unranked {
				continue
			}
			f.rank(c.Index, column, float64(c.Value))
			for _, other := range f.columnsAt[f.rowStarts[c.Index]:f.rowStarts[c.Index+1]] {
				f.columnCounts[other]--
				if f.columnCounts[other] == 1 {
					f.queue = append(f.queue, other)
				}
			}
			break
		}
	}
}

// peelRows does the same for rows. Their counts still hold, as a column that was
// peeled has no entry in a row that is left.
func (f *Factors) peelRows(columns [][]Coefficient) {
	f.singles(f.rowCounts, f.RankOfRow)
	for next := 0; next < len(f.queue); next++ {
		row := f.queue[next]
		for _, column := range f.columnsAt[f.rowStarts[row]:f.rowStarts[row+1]] {
			if f.rankOfColumn[column] != unranked {
				continue
			}
			for _, c := range columns[column] {
				f.rowCounts[c.Index]--
				if c.Index == row {
					f.rank(row, column, float64(c.Value))
				} else if f.rowCounts[c.Index] == 1 && f.RankOfRow[c.Index] == unranked {
					f.queue = append(f.queue, c.Index)
				}
			}
			break
		}
	}
}

// collectPeeled adds the entries of the rows and columns that were peeled, which have the first ranks.
func (f *Factors) collectPeeled(columns [][]Coefficient, peeled int32) {
	for j, column := range columns {
		own := f.rankOfColumn[j]
		for _, c := range column {
			switch rank := f.RankOfRow[c.Index]; {
			case rank < own && rank < peeled:
				f.inUpper = append(f.inUpper, triplet{c.Index, int32(j), float64(c.Value)})
			case own < rank && own < peeled:
				f.inLower = append(f.inLower, triplet{c.Index, int32(j), float64(c.Value) / f.pivots[own]})
			}
		}
	}
}

func (f *Factors) build() {
	// spareInRow is room for what the updates add to a row of U.
	const spareInRow = 4
	for _, triplets := range [][]triplet{f.inLower, f.inUpper} {
		for i := range triplets {
			t := &triplets[i]
			t.row, t.column = f.RankOfRow[t.row], f.rankOfColumn[t.column]
		}
	}
	f.rowCounts = zeroed(f.rowCounts, f.Size())
	f.lower.fill(f.inLower, false, f.rowCounts[:len(f.RowAt)], 0)
	f.lowerByRow.fill(f.inLower, true, f.rowCounts[:len(f.RowAt)], 0)
	f.upper.fill(f.inUpper, false, f.rowCounts, 0)
	f.upperByRow.fill(f.inUpper, true, f.rowCounts, spareInRow)
}

// fill sorts triplets into a list for each column, or each row. Counts is scratch
// space with a place for each list.
func (t *triangle) fill(triplets []triplet, byRow bool, counts []int32, spare int) {
	clear(counts)
	for _, entry := range triplets {
		if byRow {
			counts[entry.row]++
		} else {
			counts[entry.column]++
		}
	}
	size := len(triplets) + spare*len(counts)
	if cap(t.storage) < size {
		t.storage = make([]entry, 2*size)
	}
	t.storage = t.storage[:size]
	if cap(t.lists) < len(counts) {
		t.lists = make([][]entry, 2*len(counts))
	}
	t.lists = t.lists[:len(counts)]
	t.filled = zeroed(t.filled, (len(counts)+63)/64)
	start := 0
	for i, count := range counts {
		end := start + int(count) + spare
		t.lists[i] = t.storage[start : start+int(count) : end]
		counts[i], start = int32(start), end
		if count > 0 {
			t.filled[i>>6] |= 1 << (i & 63)
		}
	}
	for _, e := range triplets {
		list, index := e.column, e.row
		if byRow {
			list, index = e.row, e.column
		}
		t.storage[counts[list]] = entry{index, e.value}
		counts[list]++
	}
}
