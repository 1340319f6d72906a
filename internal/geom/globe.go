package geom

import "math"

// Globe is the great-circle distance in km between places given in degrees, on a
// sphere of the Earth's mean radius.
type Globe struct {
	// LatitudeFirst means that X is the latitude. Otherwise it is the longitude.
	LatitudeFirst bool
}

const meanRadius = 6371.0088

// OnMap returns a place with its longitude as X and its latitude as Y.
func (g Globe) OnMap(p Point) Point {
	if g.LatitudeFirst {
		return Point{p.Y, p.X}
	}
	return p
}

// Dist implements Cost.
func (g Globe) Dist(a, b Point) float64 { return float64(meanRadius * arc(g.OnMap(a), g.OnMap(b))) }

// Least implements Cost.
func (g Globe) Least(p Point, box Box) float64 {
	return meanRadius * leastArc(g.OnMap(p), Box{g.OnMap(box.Min), g.OnMap(box.Max)})
}

// Most implements Cost.
func (Globe) Most(box Box) float64 { return meanRadius * mostArc(box) }

// Traits implements Cost.
func (Globe) Traits() Traits { return Traits{Triangle: true, Planar: true} }

func (Globe) String() string { return "great-circle" }

// Geo is TSPLIB's GEO: the great-circle distance in km, plus one, rounded down. So even
// a place is 1 from itself. X is the latitude and Y the longitude, each as degrees with
// the minutes after the point.
type Geo struct{}

// TSPLIB's own radius and π, on which its published optima rest.
const (
	geoRadius = 6378.388
	geoPi     = 3.141592
)

// OnMap returns a place with its longitude as X and its latitude as Y, in plain degrees.
func (Geo) OnMap(p Point) Point { return Point{geoDegrees(p.Y), geoDegrees(p.X)} }

// geoDegrees reads 10.30 as ten and a half.
func geoDegrees(x float64) float64 {
	whole := math.Trunc(x)
	return geoAngle(whole, x-whole)
}

func geoAngle(whole, fraction float64) float64 {
	return float64((whole + float64(fraction*(100.0/60))) * (geoPi / math.Pi))
}

// leastGeoDegrees bounds geoDegrees between low and high. Files do hold minutes above
// 60, so the angle falls back at each whole degree.
func leastGeoDegrees(low, high float64) float64 {
	whole := math.Trunc(low)
	switch {
	case whole == math.Trunc(high):
		return geoDegrees(low)
	case whole < 0:
		return min(geoDegrees(low), geoAngle(whole+1, -1))
	}
	return min(geoDegrees(low), geoAngle(whole+1, 0))
}

// geoBox returns a box that holds OnMap of all that box holds.
func geoBox(box Box) Box {
	return Box{
		Min: Point{leastGeoDegrees(box.Min.Y, box.Max.Y), leastGeoDegrees(box.Min.X, box.Max.X)},
		Max: Point{-leastGeoDegrees(-box.Max.Y, -box.Min.Y), -leastGeoDegrees(-box.Max.X, -box.Min.X)},
	}
}

func geoLength(angle float64) float64 { return math.Floor(float64(geoRadius*angle) + 1) }

// Dist implements Cost.
func (g Geo) Dist(a, b Point) float64 { return geoLength(arc(g.OnMap(a), g.OnMap(b))) }

// Least implements Cost.
func (g Geo) Least(p Point, box Box) float64 { return geoLength(leastArc(g.OnMap(p), geoBox(box))) }

// Most implements Cost.
func (Geo) Most(box Box) float64 { return geoLength(mostArc(geoBox(box))) }

// Traits implements Cost. Triangle is left out, though it holds: stops at one place
// would be merged, and the bound would miss the 1 between them.
func (Geo) Traits() Traits { return Traits{Whole: true, Planar: true} }

func (Geo) String() string { return "GEO" }
