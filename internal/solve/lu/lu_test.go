package lu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// sparseColumn has a few small entries, one of them in the given row.
func sparseColumn(rng *rand.Rand, n, row int) (column []Coefficient) {
	for i := range n {
		if i == row || rng.IntN(n) < 2 {
			column = append(column, Coefficient{Index: int32(i), Value: float32(1 + rng.IntN(3))})
		}
	}
	return column
}

// factored returns the factors of a random matrix, with its columns by rank.
// Dependent columns are replaced as Factor advises.
func factored(t *testing.T, rng *rand.Rand, n int) (f *Factors, byRank map[int32][]Coefficient, wasMended bool) {
	t.Helper()
	columns := make([][]Coefficient, n)
	for j := range columns {
		columns[j] = sparseColumn(rng, n, rng.IntN(n))
	}
	f = &Factors{}
	spare, bare := f.Factor(columns)
	for i, j := range spare {
		columns[j] = []Coefficient{{Index: bare[i], Value: 1}}
	}
	if again, _ := f.Factor(columns); len(again) > 0 {
		t.Fatalf("columns %v are still dependent", again)
	}
	byRank = map[int32][]Coefficient{}
	for rank, j := range f.ColumnAt {
		byRank[int32(rank)] = columns[j]
	}
	return f, byRank, len(spare) > 0
}

func vectorOf(f *Factors, column []Coefficient) *Vector {
	v := &Vector{}
	v.Reset(f.Size())
	for _, c := range column {
		v.Add(f.RankOfRow[c.Index], float64(c.Value))
	}
	return v
}

// checkSum multiplies out the weights that a solve gave.
func checkSum(t *testing.T, n int, byRank map[int32][]Coefficient, weights *Vector, want []Coefficient) {
	t.Helper()
	rest := make([]float64, n)
	for _, c := range want {
		rest[c.Index] = float64(c.Value)
	}
	for _, rank := range weights.Support {
		for _, c := range byRank[rank] {
			rest[c.Index] -= weights.Values[rank] * float64(c.Value)
		}
	}
	if slices.Max(rest) > 1e-6 || slices.Min(rest) < -1e-6 {
		t.Fatalf("the columns miss their target by %v", rest)
	}
}

// checkInverseRow holds a row of the inverse to 1 on its own column and 0 on the others.
func checkInverseRow(t *testing.T, f *Factors, byRank map[int32][]Coefficient, row *Vector, own int32) {
	t.Helper()
	for rank, column := range byRank {
		product := 0.0
		for _, c := range column {
			product += row.Values[f.RankOfRow[c.Index]] * float64(c.Value)
		}
		if rank == own {
			product--
		}
		if math.Abs(product) > 1e-6 {
			t.Fatalf("row %d of the inverse is off by %v at column %d", own, product, rank)
		}
	}
}

func TestSolvesHoldWhileColumnsAreReplaced(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	mended, replaced := 0, 0
	for range 300 {
		n := 1 + rng.IntN(90)
		f, byRank, wasMended := factored(t, rng, n)
		if wasMended {
			mended++
		}
		for !f.IsStale() {
			column := sparseColumn(rng, n, rng.IntN(n))
			weights := vectorOf(f, column)
			f.Solve(weights)
			checkSum(t, n, byRank, weights, column)

			leaving := slices.MaxFunc(weights.Support, func(a, b int32) int {
				return int(1e3 * (math.Abs(weights.Values[a]) - math.Abs(weights.Values[b])))
			})
			row, entering := vectorOf(f, nil), vectorOf(f, column)
			f.SolveLeaving(row, leaving)
			checkInverseRow(t, f, byRank, row, leaving)
			f.SolveEntering(entering)
			delete(byRank, leaving)
			byRank[f.Replace(leaving, entering.Values[leaving])] = column
			replaced++
		}
	}
	if mended < 50 || replaced < 1000 {
		t.Errorf("only %d matrices were singular and %d columns replaced", mended, replaced)
	}
}
