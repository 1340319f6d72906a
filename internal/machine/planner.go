package machine

import (
	"math"
	"slices"
)

// lookahead is how many moves GRBL's planner holds.
const lookahead = 15

// vector has X, Y and Z.
type vector [3]float64

func (v vector) dot(w vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

// limit is the greatest multiple of v that passes the limit of no axis.
func (v vector) limit(limits [3]float64) float64 {
	least := math.Inf(1)
	for axis, share := range v {
		least = min(least, limits[axis]/math.Abs(share))
	}
	return least
}

// motion is a move, in mm and seconds.
type motion struct {
	// entry and exit are its directions at either end, of length 1.
	entry, exit                 vector
	length, speed, acceleration float64
	// entrySpeed is the most that the corner before it allows.
	entrySpeed float64
	// account gets its time.
	account *float64
}

// planner times moves as a controller does: each speeds up and brakes at its limit,
// and passes into the next as fast as their corner allows.
type planner struct {
	axes Axes
	// pending has the moves since the machine was last at rest.
	pending []motion
	// speeds has the plan: the speed before each pending move, and after the last.
	speeds []float64
}

func (p *planner) add(m motion) {
	if len(p.pending) > 0 {
		before := &p.pending[len(p.pending)-1]
		m.entrySpeed = min(p.cornerSpeed(before.exit, m.entry), before.speed, m.speed)
	}
	if m.entrySpeed == 0 {
		p.halt()
	}
	p.pending = append(p.pending, m)
	if len(p.pending) > lookahead {
		p.plan()
		p.finish(1)
	}
}

// cornerSpeed follows GRBL: it is the speed on a circle that touches both moves, and
// passes their corner at the junction deviation.
func (p *planner) cornerSpeed(before, after vector) float64 {
	const nearlyOne = 0.999999
	alignment := before.dot(after)
	switch {
	case p.axes.JunctionDeviation == 0, alignment < -nearlyOne:
		return 0
	case alignment > nearlyOne:
		return math.Inf(1)
	}
	turn := vector{after[0] - before[0], after[1] - before[1], after[2] - before[2]}
	acceleration := turn.limit(p.axes.Acceleration) * math.Sqrt(turn.dot(turn))
	sinHalfCorner := math.Sqrt((1 + alignment) / 2)
	return math.Sqrt(acceleration * p.axes.JunctionDeviation * sinHalfCorner / (1 - sinHalfCorner))
}

// halt brings the machine to rest after the pending moves.
func (p *planner) halt() {
	p.plan()
	p.finish(len(p.pending))
}

// plan finds the speed at which each pending move would begin, were the last to end at rest.
func (p *planner) plan() {
	p.speeds = append(p.speeds[:0], make([]float64, len(p.pending)+1)...)
	for i, m := range slices.Backward(p.pending) {
		p.speeds[i] = min(m.entrySpeed, m.reaches(p.speeds[i+1]))
	}
	for i, m := range p.pending {
		p.speeds[i+1] = min(p.speeds[i+1], m.reaches(p.speeds[i]))
	}
}

// finish accounts for the first moves of the plan.
func (p *planner) finish(count int) {
	for i, m := range p.pending[:count] {
		*m.account += m.seconds(p.speeds[i], p.speeds[i+1])
	}
	p.pending = slices.Delete(p.pending, 0, count)
	if len(p.pending) > 0 {
		p.pending[0].entrySpeed = p.speeds[count]
	}
}

// reaches is the speed at one end of the move after speeding up from the other.
func (m *motion) reaches(from float64) float64 {
	return math.Sqrt(from*from + 2*m.acceleration*m.length)
}

func (m *motion) seconds(entry, exit float64) float64 {
	ends := (entry*entry + exit*exit) / 2
	peak := min(m.speed, math.Sqrt(ends+m.acceleration*m.length))
	ramps := (peak*peak - ends) / m.acceleration
	return (2*peak-entry-exit)/m.acceleration + (m.length-ramps)/peak
}
