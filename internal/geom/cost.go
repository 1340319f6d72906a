package geom

// Cost measures moves. It is symmetric, never negative, and safe for concurrent use.
// Whatever else holds of it, it must declare in Traits.
type Cost interface {
	// Dist is the cost of moving between a and b.
	Dist(a, b Point) float64
	// Least is a cost that no move from p to a point in box is below.
	Least(p Point, box Box) float64
	// Most is a cost that no move between two points in box is above.
	Most(box Box) float64
	Traits() Traits
	// String is the name that results record.
	String() string
}

// Traits are what a method may assume of a Cost. The zero value promises nothing,
// and every tour and bound is still true under it.
type Traits struct {
	// Normed means that the cost is Norm, or Norm rounded. A shortest tour under a
	// norm need not cross itself, on which the proofs for hulls and lines rest.
	Normed bool
	Norm   Metric
	// Shortfall is the most by which a move costs less than under Norm.
	Shortfall float64
	// Triangle means that no move costs more than a way round by a third point.
	// Holes at one place can then be done together.
	Triangle bool
	// Whole means that every cost is an integer, so a bound can be rounded up.
	Whole bool
	// Planar means that points which lie close together tend to be cheap to move
	// between. It guides the search, and no proof rests on it.
	Planar bool
}
