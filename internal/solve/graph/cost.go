package graph

import (
	"math"

	"github.com/hulltour/hulltour/internal/geom"
)

// Points are scaled so that the longest edge costs up to 2^resolution. Rounding
// is then far below a proof's 1e-9, and five million edges still fit an int64.
const resolution = 40

// Forbidden is added to the cost of an edge between two exits or two entries.
const Forbidden = 1 << (resolution + 4)

// lpSteps is the number of straight pieces that stand for an Lp norm's powers.
const lpSteps = 2048

// Ruler turns distances into integer costs.
type Ruler struct {
	// metric measures the scaled points, to be rounded to the nearest integer.
	metric geom.Metric
	// isStraight means that it is the Euclidean distance.
	isStraight bool
	// other takes its place where the cost is no norm. The points then stay as they
	// are, and each cost is multiplied by scale.
	other geom.Cost
	scale float64
	// planar is as in geom.Traits.
	planar bool
	// shift leaves room for fractions below a rounded metric's integers.
	shift uint8
	// lp samples the norm of (1, y) for y from 0 to 1.
	lp []float64
	// unit is the length of a cost of 1, and excess the share by which costs
	// may overstate a length.
	unit, excess float64
	// rounded means that the metric gives integers, so costs are exact.
	rounded bool
}

// newRuler rescales the points in place, where that spares Cost a multiplication.
func newRuler(points []geom.Point, cost geom.Cost) Ruler {
	box := geom.Bounds(points)
	_, bits := math.Frexp(cost.Most(box))
	traits := cost.Traits()
	r := Ruler{unit: math.Ldexp(1, bits-resolution), planar: traits.Planar}
	if traits.Whole && bits <= resolution {
		r.rounded = true
		r.shift = uint8(resolution - bits)
	}
	metric, isMetric := cost.(geom.Metric)
	switch {
	case !isMetric:
		r.other = cost
		r.scale = 1 / r.unit
		return r
	case r.rounded:
		r.metric = metric
		r.isStraight = metric == geom.Metric{Kind: geom.Euc2D}
		return r
	}
	norm := traits.Norm
	for i, p := range points {
		p = norm.Scaled(p.Minus(box.Min))
		points[i] = geom.Point{X: math.Ldexp(p.X, resolution-bits), Y: math.Ldexp(p.Y, resolution-bits)}
	}
	norm.Speed = geom.Point{}
	r.metric = norm
	r.isStraight = norm.Kind == geom.Euclidean
	if norm.Kind == geom.Lp {
		r.sampleLp()
	}
	return r
}

// sampleLp tabulates the norm. It is convex, so a chord lies above it, by at
// most twice what it does at its middle.
func (r *Ruler) sampleLp() {
	at := func(step float64) float64 { return r.metric.Dist(geom.Point{}, geom.Point{X: 1, Y: step / lpSteps}) }
	r.lp = make([]float64, lpSteps+2)
	for i := range r.lp {
		r.lp[i] = at(float64(i))
		if i > 0 {
			r.excess = max(r.excess, r.lp[i-1]+r.lp[i]-2*at(float64(i)-0.5))
		}
	}
}

// Cost returns the cost of the edge between two nodes that are not mates.
func (g *Graph) Cost(a, b int32) int64 {
	var cost int64
	switch v := g.Points[a].Minus(g.Points[b]); {
	case a == g.Free || b == g.Free:
		return g.penalty(a) + g.penalty(b)
	case g.isStraight:
		cost = g.straight(v)
	case g.other != nil:
		cost = g.scaled(g.other.Dist(g.Points[a], g.Points[b]))
	default:
		cost = g.span(v)
	}
	if g.Exits != nil && g.Exits[a] == g.Exits[b] {
		cost += Forbidden
	}
	return cost + g.penalty(a) + g.penalty(b)
}

func (g *Graph) penalty(node int32) int64 {
	if g.penalties == nil {
		return 0
	}
	return g.penalties[node]
}

// straight is span for the commonest metrics, and small enough to be inlined.
func (r *Ruler) straight(v geom.Point) int64 {
	return int64(math.Sqrt(v.Dot(v))+0.5) << (r.shift & 63)
}

// Least returns a cost that no edge from p to a point in box is below.
func (r *Ruler) Least(p geom.Point, box *geom.Box) int64 {
	if r.other != nil {
		return r.scaled(r.other.Least(p, *box))
	}
	return r.span(box.Gap(p))
}

// MeasuresBoxes reports whether LeastBetween takes a first box of more than a point.
func (r *Ruler) MeasuresBoxes() bool { return r.other == nil }

// LeastBetween returns a cost that no edge from one box to another is below.
func (r *Ruler) LeastBetween(from, to *geom.Box) int64 {
	if r.other != nil {
		return r.Least(from.Min, to)
	}
	return r.span(to.GapTo(from))
}

func (r *Ruler) scaled(cost float64) int64 { return int64(float64(cost*r.scale) + 0.5) }

// span returns the metric's cost of a move by v. It never falls as v grows along an axis.
func (r *Ruler) span(v geom.Point) int64 {
	var length float64
	switch kind := r.metric.Kind; {
	case r.isStraight:
		return r.straight(v)
	case r.metric.Speed.X != 0:
		length = r.metric.Dist(v, geom.Point{})
	case kind == geom.Ceil2D:
		length = math.Ceil(math.Sqrt(v.Dot(v)))
	case kind == geom.Manhattan:
		length = math.Abs(v.X) + math.Abs(v.Y)
	case kind == geom.Chebyshev:
		length = max(math.Abs(v.X), math.Abs(v.Y))
	case kind == geom.Lp:
		long, short := max(math.Abs(v.X), math.Abs(v.Y)), min(math.Abs(v.X), math.Abs(v.Y))
		if long > 0 {
			steps := short / long * lpSteps
			i := int(steps)
			length = float64(long * (r.lp[i] + float64((steps-float64(i))*(r.lp[i+1]-r.lp[i]))))
		}
	default:
		length = r.metric.Dist(v, geom.Point{})
	}
	return int64(length+0.5) << (r.shift & 63)
}

// closest fills found with the nodes of a tree that are nearest to item.
func (r *Ruler) closest(tree *geom.Tree, item geom.Indexed, found []geom.Neighbour) []geom.Neighbour {
	if r.other != nil {
		return tree.Cheapest(item, r.other, found)
	}
	return tree.Nearest(item, geom.Anywhere, found)
}

// leastBeyond returns a cost that no edge is below whose end closest would list
// as that neighbour or after it.
func (r *Ruler) leastBeyond(neighbour geom.Neighbour) int64 {
	if r.other != nil {
		return r.scaled(neighbour.Remoteness)
	}
	const rounding = 1e-12
	length := math.Sqrt(neighbour.Remoteness) * (1 - rounding)
	// Under most metrics, no move of that length costs less than one along an axis. Under any, its longer leg is at least length/√2.
	if r.metric.Speed == (geom.Point{}) && r.metric.Kind != geom.Chebyshev && r.metric.Kind != geom.Max2D && r.metric.Kind != geom.Lp {
		return r.span(geom.Point{X: length})
	}
	return min(r.span(geom.Point{X: length / math.Sqrt2}), r.span(geom.Point{Y: length / math.Sqrt2}))
}

// TrueCost is Cost before rounding and without the table for Lp, for proofs.
func (g *Graph) TrueCost(a, b int32) float64 {
	cost := g.Cost(a, b)
	if g.rounded || a == g.Free || b == g.Free || cost >= Forbidden {
		return float64(cost)
	}
	if g.other != nil {
		return g.other.Dist(g.Points[a], g.Points[b]) * g.scale
	}
	return g.metric.Dist(g.Points[a], g.Points[b])
}

// TrueLeast is Least for TrueCost.
func (r *Ruler) TrueLeast(p geom.Point, box *geom.Box) float64 {
	least := float64(r.Least(p, box))
	if r.rounded {
		return least
	}
	return (least - 1) * (1 - r.excess)
}

// Unit is the length, in the metric given to New, of a cost of 1.
func (r *Ruler) Unit() float64 { return r.unit }

// NearlyAStep is the share of a Step by which a bound may be below a tour and still prove it.
const NearlyAStep = 0.99

// Step is the least by which two tours' costs can differ, or 0 if there is no least.
func (r *Ruler) Step() float64 {
	if r.rounded {
		return math.Ldexp(1, int(r.shift))
	}
	return 0
}

// TrueBound turns a lower bound on every tour's Cost into one on its TrueCost.
func (g *Graph) TrueBound(bound int64) float64 {
	if g.rounded {
		step := int64(1) << g.shift
		return float64((bound + step - 1) &^ (step - 1))
	}
	const roundingOfAnEdge = 0.51
	return (float64(bound) - roundingOfAnEdge*float64(g.Len())) * (1 - g.excess)
}
