package gcode

import (
	"fmt"
	"iter"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// stop is one of a board's, in the order of the program.
type stop struct {
	format.Visit
	group  *format.Group
	number int
}

// tally ticks off the board's stops as their gouges come.
type tally struct {
	Options
	Placement
	next func() (stop, bool)
	stop func()
	// due is the stop that the next gouge must belong to, if isDue.
	due   stop
	isDue bool
	// row has the holes so far of a slot that is drilled.
	row []geom.Point
	// lastGroup is that of the last gouge, and lastChanges its count of changes.
	lastGroup   *format.Group
	lastChanges int
}

func newTally(board *format.Board, routes []geom.Route, options Options) *tally {
	numbers := board.ToolNumbers()
	t := &tally{Options: options, Placement: options.Placement(board.Unit)}
	t.next, t.stop = iter.Pull(func(yield func(stop) bool) {
		for index, pass := range board.InOrder(routes) {
			for _, visit := range board.Groups[index].Visits(pass) {
				if !yield(stop{visit, &board.Groups[index], numbers[index]}) {
					return
				}
			}
		}
	})
	t.due, t.isDue = t.next()
	return t
}

// radius is that of the bit that is due. The way to a new bit leads above every keep-out.
func (t *tally) radius() float64 {
	if !t.isDue {
		return 0
	}
	return t.due.group.Diameter * t.Scale / 2
}

func (t *tally) finish() error {
	if t.isDue {
		return fmt.Errorf("it does not cut at %s", describePoint(t.OnMachine(t.due.Entry)))
	}
	return nil
}

func (t *tally) take(g *gouge) error {
	if !t.isDue {
		return fmt.Errorf("it cuts at %s, after the last hole", describePoint(g.entry))
	}
	if !t.hasRightTool(g) {
		return fmt.Errorf("it cuts at %s with the wrong tool", describePoint(g.entry))
	}
	isRight, isDone := t.compare(g)
	if !isRight {
		return fmt.Errorf("its cut from %s is not the board's at %s", describePoint(g.entry), describePoint(t.OnMachine(t.due.Entry)))
	}
	if isDone {
		t.due, t.isDue = t.next()
	}
	return nil
}

func (t *tally) hasRightTool(g *gouge) bool {
	isUnchanged := t.lastGroup != nil && t.lastGroup != t.due.group && g.changes == t.lastChanges
	t.lastGroup, t.lastChanges = t.due.group, g.changes
	switch {
	case t.ToolChange == NoChange:
		return true
	case t.ToolChange == M6 && g.tool >= 0:
		return g.tool == t.due.number
	}
	return !isUnchanged
}

// compare reports whether a gouge belongs to the stop that is due, and whether it finishes that.
func (t *tally) compare(g *gouge) (isRight, isDone bool) {
	group, from := t.due.group, t.OnMachine(t.due.Entry)
	switch t.methodFor(group, t.due.Visit) {
	case boring:
		return g.goesRound(from, t.OnMachine(t.due.Exit), group.Reach(t.due.Stop)*t.Scale), true
	case milling:
		return g.follows(from, t.path(group.Way(t.due.Visit))), true
	case nibbling:
		t.row = append(t.row, g.entry)
		path, pitch := t.path(group.Way(t.due.Visit)), pitchOf(group.Diameter*t.Scale)
		if len(t.row) < holesAlong(from, path, pitch) {
			return len(g.moves) == 0, false
		}
		row := t.row
		t.row = t.row[:0]
		return len(g.moves) == 0 && isRowAlong(row, from, path, pitch), true
	default:
		return g.follows(from, nil), true
	}
}
