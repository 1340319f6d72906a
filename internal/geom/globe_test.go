package geom_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/testkit/tours"
)

// places returns latitudes and longitudes within some reach of a spot, which is often
// at a pole or on the date line.
func places(rng *rand.Rand, n int) []geom.Point {
	spot := geom.Point{X: tours.Pick(rng, []float64{0, 90, -89, 47, -33}), Y: tours.Pick(rng, []float64{180, -180, 0, 11})}
	reach := tours.Pick(rng, []float64{1e-6, 0.3, 3, 180})
	points := make([]geom.Point, n)
	for i := range points {
		p := spot.Plus(reach, geom.Point{X: rng.Float64() - 0.5, Y: 2*rng.Float64() - 1})
		points[i] = geom.Point{X: max(-90, min(90, p.X)), Y: math.Remainder(p.Y, 360)}
	}
	return points
}

func TestGlobeAgreesWithVectorsInSpace(t *testing.T) {
	vector := func(p geom.Point) [3]float64 {
		lat, lon := p.X*math.Pi/180, p.Y*math.Pi/180
		return [3]float64{math.Cos(lat) * math.Cos(lon), math.Cos(lat) * math.Sin(lon), math.Sin(lat)}
	}
	rng := tours.Rand(1)
	for trial := range 20_000 {
		p := places(rng, 2)
		if trial%4 == 0 {
			p[1] = geom.Point{X: -p[1].X, Y: p[1].Y - 180}
		}
		a, b := vector(p[0]), vector(p[1])
		var apart, together float64
		for i := range a {
			apart, together = math.Hypot(apart, a[i]-b[i]), math.Hypot(together, a[i]+b[i])
		}
		want := 6371.0088 * 2 * math.Atan2(apart, together)
		if got := (geom.Globe{LatitudeFirst: true}).Dist(p[0], p[1]); math.Abs(got-want) > 1e-10 {
			t.Fatalf("%v: %v km, want %v", p, got, want)
		}
	}
}

func TestGeoAgreesWithTSPLIBsFormula(t *testing.T) {
	radians := func(x float64) float64 { return 3.141592 * (math.Trunc(x) + 5*(x-math.Trunc(x))/3) / 180 }
	rng := tours.Rand(2)
	for range 50_000 {
		p := places(rng, 2)
		q1 := math.Cos(radians(p[0].Y) - radians(p[1].Y))
		q2 := math.Cos(radians(p[0].X) - radians(p[1].X))
		q3 := math.Cos(radians(p[0].X) + radians(p[1].X))
		want := math.Trunc(6378.388*math.Acos(min(1, 0.5*((1+q1)*q2-(1-q1)*q3))) + 1)
		if got := (geom.Geo{}).Dist(p[0], p[1]); got != want {
			t.Fatalf("%v: %v, want %v", p, got, want)
		}
	}
}

func TestLeastAndMostHoldAllOverTheGlobe(t *testing.T) {
	rng := tours.Rand(3)
	for _, cost := range []geom.Cost{geom.Globe{LatitudeFirst: true}, geom.Geo{}} {
		for range 50_000 {
			p := places(rng, 2+rng.IntN(3))
			least, dist, most := cost.Least(p[0], geom.Bounds(p[1:])), cost.Dist(p[0], p[1]), cost.Most(geom.Bounds(p))
			if least > dist || dist > most {
				t.Fatalf("%v at %v: %v is not within %v and %v", cost, p, dist, least, most)
			}
		}
	}
}

func TestLeastIsCloseAcrossTheDateLine(t *testing.T) {
	from, box := geom.Point{X: 179, Y: 60}, geom.Box{Min: geom.Point{X: -178, Y: 59.9}, Max: geom.Point{X: -170, Y: 60.1}}
	nearest := geom.Globe{}.Dist(from, geom.Point{X: -178, Y: 60})
	if least := (geom.Globe{}).Least(from, box); least > nearest || least < 0.99*nearest {
		t.Errorf("%v km, want just below %v", least, nearest)
	}
}
