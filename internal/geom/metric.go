package geom

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// MetricKind names a way of measuring a move.
type MetricKind uint8

// The norms, then TSPLIB's distances, which are rounded to integers.
const (
	Euclidean MetricKind = iota
	Manhattan
	Chebyshev
	Lp
	Euc2D
	Ceil2D
	Man2D
	Max2D
	ATT
)

var metricNames = [...]string{
	Euclidean: "euclidean", Manhattan: "manhattan", Chebyshev: "chebyshev", Lp: "lp",
	Euc2D: "EUC_2D", Ceil2D: "CEIL_2D", Man2D: "MAN_2D", Max2D: "MAX_2D", ATT: "ATT",
}

// The range of an axis speed, which keeps scaled coordinates far from overflow.
const (
	MinSpeed = 1e-9
	MaxSpeed = 1e9
)

// Metric is a Cost that is a norm, or a norm rounded to integers. The zero value is
// the Euclidean distance.
type Metric struct {
	Kind MetricKind
	// P is the exponent of an Lp metric, at least 1.
	P float64
	// Speed divides each axis, so that cost is time. Zero means 1,1.
	Speed Point
}

// ParseMetric reads a name as String writes it, in any case.
func ParseMetric(name string) (Metric, error) {
	if exponent, ok := strings.CutPrefix(strings.ToLower(name), "lp:"); ok {
		p, err := strconv.ParseFloat(exponent, 64)
		if err != nil || !(p >= 1) {
			return Metric{}, fmt.Errorf("metric %q: P must be a number of at least 1", name)
		}
		return Metric{Kind: Lp, P: p}, nil
	}
	for kind, known := range metricNames {
		if MetricKind(kind) != Lp && strings.EqualFold(name, known) {
			return Metric{Kind: MetricKind(kind)}, nil
		}
	}
	return Metric{}, fmt.Errorf("unknown metric %q: use euclidean, manhattan, chebyshev or lp:P", name)
}

// String names the metric without its axis speeds.
func (m Metric) String() string {
	if m.Kind == Lp && math.IsInf(m.P, 1) {
		return "lp:inf"
	}
	if m.Kind == Lp {
		return "lp:" + strconv.FormatFloat(m.P, 'g', -1, 64)
	}
	return metricNames[m.Kind]
}

// Rounded reports whether every distance is an integer. Such a metric is no norm.
func (m Metric) Rounded() bool { return m.Kind >= Euc2D }

// Traits implements Cost.
func (m Metric) Traits() Traits {
	traits := Traits{Normed: true, Norm: m.Norm(), Triangle: true, Whole: m.Rounded(), Planar: true}
	// Rounding up keeps the triangle inequality, and rounding to the nearest does not.
	if m.Kind == Euc2D || m.Kind == Man2D || m.Kind == Max2D {
		traits.Shortfall = 0.5
		traits.Triangle = false
	}
	return traits
}

// Least implements Cost.
func (m Metric) Least(p Point, box Box) float64 { return m.Dist(box.Gap(p), Point{}) }

// Most implements Cost.
func (m Metric) Most(box Box) float64 { return m.Dist(box.Min, box.Max) }

// Norm returns the norm that m is or that it rounds, in its simplest form.
func (m Metric) Norm() Metric {
	norm := Metric{Speed: m.Speed}
	switch {
	case m.Kind == Manhattan, m.Kind == Man2D, m.Kind == Lp && m.P == 1:
		norm.Kind = Manhattan
	case m.Kind == Chebyshev, m.Kind == Max2D, m.Kind == Lp && math.IsInf(m.P, 1):
		norm.Kind = Chebyshev
	case m.Kind == Lp && m.P != 2:
		norm = m
	case m.Kind == ATT:
		speed := cmp.Or(m.Speed, Point{1, 1})
		norm.Speed = Point{speed.X * math.Sqrt(10), speed.Y * math.Sqrt(10)}
	}
	return norm
}

// Scaled divides a vector by the axis speeds.
func (m Metric) Scaled(v Point) Point {
	if m.Speed == (Point{}) {
		return v
	}
	return Point{v.X / m.Speed.X, v.Y / m.Speed.Y}
}

// Dist is the cost of moving between a and b.
func (m Metric) Dist(a, b Point) float64 {
	dx, dy := math.Abs(a.X-b.X), math.Abs(a.Y-b.Y)
	if m.Speed != (Point{}) {
		dx, dy = dx/m.Speed.X, dy/m.Speed.Y
	}
	switch m.Kind {
	case Euclidean:
		return math.Sqrt(squares(dx, dy))
	case Manhattan:
		return dx + dy
	case Chebyshev:
		return max(dx, dy)
	case Lp:
		return lpNorm(dx, dy, m.P)
	case Euc2D:
		return math.Floor(math.Sqrt(squares(dx, dy)) + 0.5)
	case Ceil2D:
		return math.Ceil(math.Sqrt(squares(dx, dy)))
	case Man2D:
		return math.Floor(dx + dy + 0.5)
	case Max2D:
		return math.Floor(max(dx, dy) + 0.5)
	case ATT:
		return math.Ceil(math.Sqrt(squares(dx, dy) / 10))
	}
	panic("geom: unknown metric kind")
}

func squares(dx, dy float64) float64 { return Point{dx, dy}.Dot(Point{dx, dy}) }

// lpNorm factors out the larger side, so that no power overflows.
func lpNorm(dx, dy, p float64) float64 {
	long, short := max(dx, dy), min(dx, dy)
	if short == 0 {
		return long
	}
	return long * math.Pow(1+math.Pow(short/long, p), 1/p)
}
