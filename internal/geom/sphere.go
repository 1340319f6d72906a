package geom

import "math"

// This file measures arcs on a sphere by the haversine formula, with angles in degrees.
// It sums its own series: package math's sines differ in their last bits between
// processors, which would change tours, and are slower on the short arcs that count.

const radiansPerDegree = math.Pi / 180

// arc returns the angle in radians between two places, given as X = longitude and
// Y = latitude. It is the same either way round, to the last bit.
func arc(a, b Point) float64 {
	rise := math.Abs(a.Y-b.Y) / 2
	mean := math.Abs(a.Y+b.Y) / 2
	across := math.Abs(a.X-b.X) / 2
	h := haversine(rise, mean, across)
	if h <= 0.5 {
		return fromHaversine(h)
	}
	// The formula is imprecise for far places, so measure to the antipode of b. Its
	// latitude has the other sign, which exchanges the rise and the mean.
	return math.Pi - fromHaversine(haversine(mean, rise, 90-across))
}

// haversine returns the squared sine of half an arc. It takes half the difference of
// the latitudes, their mean, and half the difference of the longitudes.
func haversine(rise, mean, across float64) float64 {
	turn := sineSquared(across)
	return float64(sineSquared(rise)*(1-turn)) + float64(sineSquared(90-mean)*turn)
}

// leastArc returns an angle that no arc from p to a place in box is below. Longitudes
// wrap round, so a box beyond the date line is found to be near.
func leastArc(p Point, box Box) float64 {
	const (
		// These cover the rounding here and in arc, for longitudes up to the last.
		slackDegrees = 1e-11
		slackShare   = 1e-12
		mostDegrees  = 1000
	)
	polar := max(-box.Min.Y, box.Max.Y)
	if max(polar, math.Abs(p.Y)) > 90 || max(-box.Min.X, box.Max.X, math.Abs(p.X)) > mostDegrees {
		return 0
	}
	fromMiddle := math.Abs(wrapped(p.X-(box.Min.X+box.Max.X)/2, 360))
	across := max(0, fromMiddle-(box.Max.X-box.Min.X)/2-slackDegrees)
	rise := max(0, box.Gap(p).Y-slackDegrees)
	// A degree of longitude is shortest at the latitude that is nearest to a pole.
	cosines := math.Sqrt(sineSquared(90-math.Abs(p.Y)) * sineSquared(max(0, 90-polar-slackDegrees)))
	h := sineSquared(rise/2) + float64(cosines*sineSquared(across/2))
	return fromHaversine(min(1, h) * (1 - slackShare))
}

// mostArc returns an angle that no arc within box is above: that of the way along a
// meridian and then the equator, with a margin for rounding.
func mostArc(box Box) float64 {
	const margin = 1 + 1e-9
	return min(180, box.Size().X+box.Size().Y) * radiansPerDegree * margin
}

// wrapped returns what is left of an angle beyond the nearest multiple of period.
func wrapped(angle, period float64) float64 {
	if math.Abs(angle) <= period/2 {
		return angle
	}
	return angle - float64(period*math.RoundToEven(angle/period))
}

// sineSquared is precise to a few last bits, by Taylor's series up to a right angle.
func sineSquared(degrees float64) float64 {
	x := wrapped(degrees, 180) * radiansPerDegree
	square := x * x
	sine := x * polynomial(square, &sineTerms)
	return float64(sine * sine)
}

// fromHaversine returns the arc in radians whose haversine is h, from 0 to 1.
func fromHaversine(h float64) float64 {
	// The series of the arcsine is complete to the last bit below this.
	const small = 1.0 / 32
	factor := 2.0
	for h > small {
		h /= 2 * (1 + math.Sqrt(1-h)) // the haversine of half the arc
		factor *= 2
	}
	return float64(factor * math.Sqrt(h) * polynomial(h, &arcsineTerms))
}

// series has a polynomial's coefficients, from the constant up.
type series [11]float64

// The series of sin(x)/x and of asin(x)/x, in powers of x².
var (
	sineTerms = series{
		1, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800, -1.0 / 1307674368000,
		1.0 / 355687428096000, -1.0 / 121645100408832000, 1.0 / 51090942171709440000,
	}
	arcsineTerms = series{
		1, 1.0 / 6, 3.0 / 40, 5.0 / 112, 35.0 / 1152, 63.0 / 2816, 231.0 / 13312, 143.0 / 10240,
		6435.0 / 557056, 12155.0 / 1245184, 46189.0 / 5505024,
	}
)

// polynomial sums the terms in three groups, which the processor works on at once.
func polynomial(x float64, c *series) float64 {
	x2 := x * x
	x4 := x2 * x2
	low := c[0] + float64(c[1]*x) + float64((c[2]+float64(c[3]*x))*x2)
	middle := c[4] + float64(c[5]*x) + float64((c[6]+float64(c[7]*x))*x2)
	high := c[8] + float64(c[9]*x) + float64(c[10]*x2)
	return low + float64((middle+float64(high*x4))*x4)
}
