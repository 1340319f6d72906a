// Package geom holds points, metrics, exact predicates, the convex hull and
// neighbour search.
package geom

// Point is a position in the plane.
type Point struct{ X, Y float64 }

// Minus returns the vector from q to p.
func (p Point) Minus(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Plus returns p moved by times the vector v. Here and below, the conversions
// forbid fused multiply-add, which would make tours differ between processors.
func (p Point) Plus(times float64, v Point) Point {
	return Point{p.X + float64(times*v.X), p.Y + float64(times*v.Y)}
}

// Dot is the inner product of two vectors.
func (p Point) Dot(q Point) float64 { return float64(p.X*q.X) + float64(p.Y*q.Y) }

// Cross is positive when the vector q points to the left of p.
func (p Point) Cross(q Point) float64 { return float64(p.X*q.Y) - float64(p.Y*q.X) }

// MaxCoordinate is the largest magnitude the solvers accept. Up to it a
// float64 still resolves a thousandth of a unit, and no sum overflows.
const MaxCoordinate = 1e12

// MinSpread is the least width of points that can be measured. Far below it
// squares and cross products underflow, and every order would measure 0.
const MinSpread = 1e-50
