package geom

import "math"

// Box is an axis-parallel rectangle.
type Box struct{ Min, Max Point }

// Bounds returns the smallest box around points, or the zero box for none.
func Bounds(points []Point) Box {
	if len(points) == 0 {
		return Box{}
	}
	box := Box{points[0], points[0]}
	for _, p := range points[1:] {
		box.widen(p)
	}
	return box
}

// Including returns the smallest box around b and p.
func (b Box) Including(p Point) Box {
	b.widen(p)
	return b
}

// widen compares by hand: min and max take several times as long, for NaN's sake.
func (b *Box) widen(p Point) {
	if p.X < b.Min.X {
		b.Min.X = p.X
	}
	if p.X > b.Max.X {
		b.Max.X = p.X
	}
	if p.Y < b.Min.Y {
		b.Min.Y = p.Y
	}
	if p.Y > b.Max.Y {
		b.Max.Y = p.Y
	}
}

// Size returns the box's width and height.
func (b Box) Size() Point { return b.Max.Minus(b.Min) }

// Magnitude is the largest absolute coordinate in the box.
func (b Box) Magnitude() float64 { return max(-b.Min.X, -b.Min.Y, b.Max.X, b.Max.Y) }

// Gap returns how far p lies outside the box, along each axis.
func (b *Box) Gap(p Point) Point {
	return Point{outside(b.Min.X-p.X, p.X-b.Max.X), outside(b.Min.Y-p.Y, p.Y-b.Max.Y)}
}

// GapTo returns how far apart two boxes lie, along each axis.
func (b *Box) GapTo(other *Box) Point {
	return Point{
		outside(b.Min.X-other.Max.X, other.Min.X-b.Max.X),
		outside(b.Min.Y-other.Max.Y, other.Min.Y-b.Max.Y),
	}
}

// outside returns the one of two numbers that is positive, or 0 for neither. It needs no
// branch, as x+|x| is twice the positive part of x.
func outside(before, after float64) float64 {
	return ((before + math.Abs(before)) + (after + math.Abs(after))) / 2
}

// Grown returns the box with a margin on every side.
func (b Box) Grown(margin float64) Box {
	return Box{b.Min.Plus(-margin, Point{1, 1}), b.Max.Plus(margin, Point{1, 1})}
}

// Holds reports whether p lies in the box or on its edge.
func (b Box) Holds(p Point) bool {
	return b.Min.X <= p.X && p.X <= b.Max.X && b.Min.Y <= p.Y && p.Y <= b.Max.Y
}

// Overlaps reports whether two boxes have a point in common.
func (b Box) Overlaps(other Box) bool {
	return b.Min.X <= other.Max.X && other.Min.X <= b.Max.X && b.Min.Y <= other.Max.Y && other.Min.Y <= b.Max.Y
}

// Meets reports whether the segment from p to q has a point in the box. It is
// exact, so the answer is the same either way round.
func (b Box) Meets(p, q Point) bool {
	if !b.Overlaps(Box{p, p}.Including(q)) {
		return false
	}
	// The segment then misses the box only if all corners lie on one side of its line.
	sides := 0
	for _, corner := range [...]Point{b.Min, {b.Min.X, b.Max.Y}, b.Max, {b.Max.X, b.Min.Y}} {
		sides += Orient(p, q, corner)
	}
	return sides != 4 && sides != -4
}
