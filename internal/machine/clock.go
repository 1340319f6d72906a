package machine

import (
	"math"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/ngc"
	"github.com/hulltour/hulltour/internal/geom"
)

// Time is the seconds that a program takes, by what they are spent on.
type Time struct {
	// Travel is the rapid moves at or above the safe height.
	Travel float64
	// Drilling is every cut, and the moves down to it and up again.
	Drilling float64
	// ToolChanges is the changes themselves, probing and waiting for the spindle.
	ToolChanges float64
}

// Total is the time of the whole program.
func (t Time) Total() float64 { return t.Travel + t.Drilling + t.ToolChanges }

// Clock times the events of a program. It leaves out the link to the controller.
type Clock struct {
	profile    *Profile
	safeHeight float64
	time       Time
	planner    planner
	// isChanging means that the machine has stopped for the operator since its last cut.
	isChanging bool
	// probing is the move whose end the next Zero tells, and isProbing holds until the tool leaves.
	probing   ngc.Event
	isProbing bool
}

// NewClock returns a clock for a program that travels at that height.
func (p *Profile) NewClock(safeHeight float64) *Clock {
	return &Clock{profile: p, safeHeight: safeHeight, planner: planner{axes: p.Axes}}
}

// Time returns the sum so far, with the machine at rest.
func (c *Clock) Time() Time {
	c.planner.halt()
	return c.time
}

// Watch adds an event.
func (c *Clock) Watch(e *ngc.Event) {
	switch e.Action {
	case ngc.Rapid:
		c.move(e, c.accountOfRapid(e))
	case ngc.Cut:
		c.isChanging, c.isProbing = false, false
		c.move(e, &c.time.Drilling)
	case ngc.Probe:
		c.planner.halt()
		c.probing, c.isProbing = *e, true
	case ngc.Zero:
		if c.probing.Action == ngc.Probe {
			c.probing.To.Z = e.To.Z
			c.move(&c.probing, &c.time.ToolChanges)
			c.probing = ngc.Event{}
		}
		c.planner.halt()
	case ngc.Dwell:
		c.planner.halt()
		*c.accountOfDwell(e) += e.Seconds
	case ngc.Pause, ngc.ToolChange:
		c.planner.halt()
		if !c.isChanging {
			c.time.ToolChanges += c.profile.ChangeSeconds
		}
		c.isChanging = true
	}
}

func (c *Clock) accountOfRapid(e *ngc.Event) *float64 {
	const rounding = 1e-5
	c.isProbing = c.isProbing && !e.IsSideways()
	switch {
	case c.isProbing:
		return &c.time.ToolChanges
	case e.IsSideways(), max(e.From.Z, e.To.Z) > c.safeHeight+rounding && min(e.From.Z, e.To.Z) >= 0:
		return &c.time.Travel
	}
	return &c.time.Drilling
}

func (c *Clock) accountOfDwell(e *ngc.Event) *float64 {
	if e.To.Z < 0 {
		return &c.time.Drilling
	}
	return &c.time.ToolChanges
}

func (c *Clock) move(e *ngc.Event, account *float64) {
	length := e.Length()
	if length == 0 {
		return
	}
	axes := c.profile.Axes
	m := motion{length: length, account: account}
	rise, flat := (e.To.Z-e.From.Z)/length, e.Span()/length
	// demand is the greatest share of the speed along the path that each axis sees.
	var demand vector
	if e.Turn == format.Straight {
		m.entry = vector{(e.To.X - e.From.X) / length, (e.To.Y - e.From.Y) / length, rise}
		m.exit, demand = m.entry, m.entry
	} else {
		m.entry, m.exit = tangent(e, e.From.Point, flat, rise), tangent(e, e.To.Point, flat, rise)
		demand = vector{flat, flat, rise}
	}
	m.speed = demand.limit(axes.Speed) / secondsPerMinute
	m.acceleration = demand.limit(axes.Acceleration)
	if e.Action != ngc.Rapid && e.Feed > 0 {
		m.speed = min(m.speed, e.Feed/secondsPerMinute)
	}
	if radius := (geom.Metric{}).Dist(e.Centre, e.From.Point); e.Turn != format.Straight && radius > 0 {
		m.speed = min(m.speed, math.Sqrt(m.acceleration*radius)/flat) // turning takes acceleration too
	}
	c.planner.add(m)
}

// tangent is the direction of an arc or a helix at one of its points.
func tangent(e *ngc.Event, at geom.Point, flat, rise float64) vector {
	sin, cos := math.Sincos(math.Atan2(at.Y-e.Centre.Y, at.X-e.Centre.X))
	return vector{-sin * flat * e.Turn.Sign(), cos * flat * e.Turn.Sign(), rise}
}
