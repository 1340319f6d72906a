package geom

import "math"

// Moves sums, along each axis, the small moves that put points into an exact shape.
type Moves struct{ sum Point }

// Add counts one move, and returns where it ends.
func (m *Moves) Add(from, to Point) Point {
	m.sum.X += math.Abs(to.X - from.X)
	m.sum.Y += math.Abs(to.Y - from.Y)
	return to
}

// Slack is the most by which the moves change any tour under a norm: twice their length.
func (m *Moves) Slack(norm Metric) float64 {
	return 2 * (norm.Dist(Point{}, Point{X: m.sum.X}) + norm.Dist(Point{}, Point{Y: m.sum.Y}))
}
