package geom

import "math"

// Rapid is the time of a machine's move in a straight line, from rest to rest.
//
// It obeys the triangle inequality but is no norm: a move of twice the length takes
// less than twice the time, and the quickest tour can cross itself. An obstacle
// breaks the inequality too, as two moves round it may beat one over it.
type Rapid struct {
	// Speed and Acceleration are the limits of each axis, by the second.
	Speed, Acceleration Point
	Obstacles           []Obstacle
}

// Obstacle is a box that the tool has to be lifted over.
type Obstacle struct {
	Box
	// Delay is what that adds to a move. A move over several has the longest.
	Delay float64
}

// RestToRest is the time of a move that would take cruise seconds at full speed, and
// whose length over its acceleration is ramp.
func RestToRest(cruise, ramp float64) float64 {
	if cruise*cruise <= ramp { // it must brake before it reaches full speed
		return 2 * math.Sqrt(ramp)
	}
	return cruise + ramp/cruise
}

// unhindered never falls as v grows along an axis.
func (r *Rapid) unhindered(v Point) float64 {
	dx, dy := math.Abs(v.X), math.Abs(v.Y)
	return RestToRest(max(dx/r.Speed.X, dy/r.Speed.Y), max(dx/r.Acceleration.X, dy/r.Acceleration.Y))
}

// Dist implements Cost.
func (r *Rapid) Dist(a, b Point) float64 {
	delay := 0.0
	for i := range r.Obstacles {
		if obstacle := &r.Obstacles[i]; obstacle.Delay > delay && obstacle.Meets(a, b) {
			delay = obstacle.Delay
		}
	}
	return r.unhindered(a.Minus(b)) + delay
}

// Least implements Cost.
func (r *Rapid) Least(p Point, box Box) float64 { return r.unhindered(box.Gap(p)) }

// Most implements Cost.
func (r *Rapid) Most(box Box) float64 {
	delay := 0.0
	for _, obstacle := range r.Obstacles {
		delay = max(delay, obstacle.Delay)
	}
	return r.unhindered(box.Size()) + delay
}

// Traits implements Cost.
func (r *Rapid) Traits() Traits { return Traits{Triangle: len(r.Obstacles) == 0, Planar: true} }

func (*Rapid) String() string { return "machine" }
