package ngc

import (
	"errors"
	"math"
	"slices"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// The codes that only a follower tells apart.
const (
	clockwise       code = 20
	setWorkZero     code = 100
	chipBreaking    code = 730
	drillAndWait    code = 820
	peckDrilling    code = 830
	boring          code = 850
	absoluteCentres code = 901
	relativeCentres code = 911
)

const (
	// peckGap is how far above the bottom of the last peck LinuxCNC's cycles resume, in mm.
	peckGap  = 0.254
	maxPecks = 10_000
)

// unfollowable has the reasons for which a line's words do not tell its moves.
var unfollowable = []reason{otherAxis, otherMode, repeatedCycle, computed, optionalLine, unknownCode, subroutine}

// follower turns the steps of a machine into events.
type follower struct {
	lines
	machine *machine
	at      Position
	// centresAreAbsolute is G90.1.
	centresAreAbsolute bool
	step               step
	event              Event
	observe            func(*Event) error
}

// Follow runs a program from a position, and shows each event to observe, which may
// not keep it. Canned cycles come as the moves that LinuxCNC makes of them. It ends
// at observe's first error, or at a line whose moves the text does not tell. Errors
// name the line.
func Follow(program []byte, start Position, observe func(*Event) error) error {
	text, _ := format.Decode(program)
	f := follower{lines: lines{text: text}, machine: newMachine(), at: start, observe: observe}
	for f.more() && !f.machine.finished {
		if err := f.read(); err != nil {
			return err
		}
		f.step = f.machine.run(text, &f.block)
		if err := f.followLine(); err != nil {
			return f.fault(err)
		}
	}
	return nil
}

func (f *follower) followLine() error {
	if slices.Contains(unfollowable, f.step.anchor) {
		return errors.New(explanations[f.step.anchor])
	}
	for _, c := range f.block.g {
		if err := f.followMode(c); err != nil {
			return err
		}
	}
	if err := f.followMove(); err != nil {
		return err
	}
	for _, c := range f.block.m {
		if err := f.followAction(c); err != nil {
			return err
		}
	}
	return nil
}

func (f *follower) followMode(c code) error {
	switch c {
	case absoluteCentres, relativeCentres:
		f.centresAreAbsolute = c == absoluteCentres
	case dwell:
		return f.emit(Event{Action: Dwell, To: f.at, Seconds: f.step.wait})
	case setWorkZero:
		return f.zero()
	}
	return nil
}

// zero follows G10 L20 with a Z alone, which leaves X and Y as they are.
func (f *follower) zero() error {
	const relativeToHere = 20
	b := &f.block
	if b.value('L') != relativeToHere || b.named&axes != lettersOf("Z") {
		return nil
	}
	f.machine.at = f.step.from
	f.machine.z = b.value('Z') * f.machine.scale
	return f.emit(Event{Action: Zero, To: Position{f.at.Point, f.machine.z}})
}

func (f *follower) followAction(c code) error {
	switch c.action() {
	case pause:
		return f.emit(Event{Action: Pause, To: f.at})
	case fitTool:
		return f.emit(Event{Action: ToolChange, To: f.at})
	default:
		return nil
	}
}

func (f *follower) followMove() error {
	s := &f.step
	if s.movement == still {
		return nil
	}
	if s.anchor == incremental && (s.namesPlace() && !isKnown(s.to) || f.block.has('Z') && s.z == unknown) {
		return errors.New(explanations[incremental])
	}
	to := Position{geom.Point{X: known(s.to.X, f.at.X), Y: known(s.to.Y, f.at.Y)}, known(s.z, f.at.Z)}
	move := Event{Action: Cut, To: to, Feed: s.feed * f.machine.scale, Adrift: s.namesPlace() && !isKnown(s.from)}
	switch {
	case s.movement == cycling:
		return f.followCycle(move)
	case s.movement == traverse:
		move.Action = Rapid
	case s.movement == curving:
		return f.followArc(move)
	case f.machine.motion.kind() == probe:
		move.Action = Probe
		move.To.Z = known(f.machine.target(&f.block, 'Z', f.at.Z), f.at.Z)
	}
	return f.emit(move)
}

// known is value, unless only the machine can tell that.
func known(value, otherwise float64) float64 {
	if math.IsInf(value, 0) {
		return otherwise
	}
	return value
}

func (f *follower) followArc(arc Event) error {
	b, scale := &f.block, f.machine.scale
	if f.machine.plane != xyPlane {
		return errors.New("an arc is not in the XY plane")
	}
	arc.Turn = format.Anticlockwise
	if f.machine.motion == clockwise {
		arc.Turn = format.Clockwise
	}
	arc.Centre = geom.Point{X: b.value('I') * scale, Y: b.value('J') * scale}
	switch {
	case b.has('R'):
		arc.Centre = centreByRadius(f.at.Point, arc.To.Point, b.value('R')*scale, arc.Turn)
	case !f.centresAreAbsolute:
		arc.Centre = f.at.Plus(1, arc.Centre)
	}
	return f.emit(arc)
}

// centreByRadius takes a negative radius for more than half a turn.
func centreByRadius(from, to geom.Point, radius float64, turn format.Turn) geom.Point {
	chord := to.Minus(from)
	square := chord.Dot(chord)
	if square == 0 {
		return from
	}
	toLeft := math.Sqrt(max(0, radius*radius/square-0.25)) // in chords
	if (turn == format.Clockwise) == (radius > 0) {
		toLeft = -toLeft
	}
	return from.Plus(0.5, chord).Plus(toLeft, geom.Point{X: -chord.Y, Y: chord.X})
}

// followCycle takes the move to the hole and out of it again.
func (f *follower) followCycle(whole Event) error {
	c := &f.step.cycle
	if c.bottom == unknown || c.clearance == unknown {
		return errors.New("a cycle lacks its Z or its R")
	}
	var moves []Event
	add := func(action Action, z float64) {
		moves = append(moves, Event{Action: action, To: Position{whole.To.Point, z}, Feed: whole.Feed})
	}
	add(Rapid, f.at.Z)
	moves[0].Adrift = whole.Adrift
	add(Rapid, c.clearance)
	if (c.code == peckDrilling || c.code == chipBreaking) && c.peck*maxPecks > c.clearance-c.bottom {
		for z := c.clearance - c.peck; z > c.bottom; z -= c.peck {
			add(Cut, z)
			if c.code == peckDrilling {
				add(Rapid, c.clearance)
			}
			add(Rapid, z+peckGap)
		}
	}
	add(Cut, c.bottom)
	switch c.code {
	case drillAndWait:
		add(Dwell, c.bottom)
		moves[len(moves)-1].Seconds = c.wait
	case boring:
		add(Cut, c.clearance)
	}
	add(Rapid, known(f.step.z, c.clearance))
	for _, move := range moves {
		if err := f.emit(move); err != nil {
			return err
		}
	}
	return nil
}

// emit adds what holds for every event, and moves the tool.
func (f *follower) emit(e Event) error {
	m := f.machine
	e.Line = int(f.number)
	e.From = f.at
	e.Placed = isKnown(m.at)
	e.Parked = m.z == retracted
	e.Tool = int(m.tool)
	if m.spindle.action() == spindleOn {
		e.SpindleSpeed = m.speed
	}
	f.at = e.To
	f.event = e
	return f.observe(&f.event)
}
