package simplex

import "math"

// Epsilon is the most by which one operation rounds, as a share of its result.
const Epsilon = 0x1p-53

// Certificate shows that no solution costs less than Bound. A solution also pays a
// column's reduced cost for each unit that it moves from its cheaper bound.
type Certificate struct {
	// Bound allows for the rounding of its own sum, but not for that of each reduced cost,
	// whose limit the caller knows better.
	Bound          float64
	Duals, Reduced []float64
}

// Certify computes a bound from the rows themselves, the true costs and the current
// multipliers, however rough those are.
func (lp *LP) Certify() Certificate {
	c := Certificate{Duals: make([]float64, len(lp.rows)), Reduced: make([]float64, len(lp.columns))}
	var sum Sum
	for i, row := range lp.rows {
		surplus := lp.surplus(i)
		c.Duals[i] = surplus.reduced
		if surplus.high == MaxSurplus {
			c.Duals[i] = max(0, c.Duals[i])
		}
		sum.Add(min(c.Duals[i]*(row.Target+surplus.low), c.Duals[i]*(row.Target+surplus.high)))
	}
	for j, column := range lp.columns {
		reduced := column.Cost
		for _, coefficient := range column.Coefficients {
			reduced -= float64(c.Duals[coefficient.Index] * float64(coefficient.Value))
		}
		c.Reduced[j] = reduced
		sum.Add(min(reduced*lp.variables[j].low, reduced*lp.variables[j].high))
		lp.touched += len(column.Coefficients) + 2*visitCost
	}
	c.Bound = sum.Least()
	return c
}

// Sum adds numbers, each of which may have been rounded once, and keeps count of
// what rounding can have cost.
type Sum struct{ total, doubt float64 }

// Add adds one term.
func (s *Sum) Add(term float64) {
	s.total += term
	s.doubt += math.Abs(term) + math.Abs(s.total)
}

// Least is a number that the exact sum is not below.
func (s *Sum) Least() float64 {
	// Twice the doubt covers its own rounding.
	if least := s.total - float64(2*Epsilon*s.doubt); !math.IsNaN(least) {
		return least
	}
	return math.Inf(-1)
}
