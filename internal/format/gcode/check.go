package gcode

import (
	"errors"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/ngc"
	"github.com/hulltour/hulltour/internal/geom"
)

// inspector watches a program run. It holds each move to the rules of safety, and
// gathers those below the surface into gouges, which must be the board's cuts.
type inspector struct {
	Options
	tally  *tally
	gouge  gouge
	isOpen bool
	// changes counts the bits that have been asked for.
	changes int
}

// gouge is what a tool does between entering the board and leaving it from full depth.
type gouge struct {
	entry geom.Point
	// moves has those that go sideways.
	moves   []ngc.Event
	deepest float64
	tool    int
	changes int
}

// check runs programs as a machine would. It fails unless they cut the board's holes
// and slots and nothing else, in the order of routes, and every move is safe.
func check(programs []Program, board *format.Board, routes []geom.Route, options Options, watch func(*ngc.Event)) error {
	tally := newTally(board, routes, options)
	defer tally.stop()
	in := inspector{Options: options, tally: tally}
	var at ngc.Position
	observe := func(e *ngc.Event) error {
		at = e.To
		if watch != nil {
			watch(e)
		}
		return in.inspect(e)
	}
	for _, program := range programs {
		if program.Bit != "" {
			_ = observe(&ngc.Event{Action: ngc.ToolChange, From: at, To: at, Parked: true}) // the operator's, which has no fault
		}
		if err := ngc.Follow(program.Text, at, observe); err != nil {
			return err
		}
		if at.Z < options.SafeHeight-written {
			return errors.New("it ends with the tool down")
		}
	}
	return tally.finish()
}

func (in *inspector) inspect(e *ngc.Event) error {
	if err := in.Room.Admit(e, in.tally.radius()); err != nil {
		return err
	}
	switch e.Action {
	case ngc.Rapid:
		return in.inspectRapid(e)
	case ngc.Cut:
		return in.inspectCut(e)
	case ngc.Pause, ngc.ToolChange:
		in.changes++
		return in.inspectStop(e)
	case ngc.Probe:
		if e.SpindleSpeed > 0 || e.IsSideways() {
			return errors.New("it probes sideways, or with the spindle turning")
		}
	case ngc.Zero, ngc.Dwell:
	}
	return nil
}

func (in *inspector) inspectStop(e *ngc.Event) error {
	if e.SpindleSpeed > 0 || !e.Parked && e.To.Z < in.ChangeHeight-written {
		return errors.New("it stops for the operator with the tool low or turning")
	}
	return nil
}

func (in *inspector) inspectRapid(e *ngc.Event) error {
	switch {
	case e.IsSideways() && (in.isOpen || min(e.From.Z, e.To.Z) < in.SafeHeight-written):
		return errors.New("a rapid move goes sideways below the safe height, or from an unfinished cut")
	case e.To.Z <= 0 && e.To.Z <= e.From.Z:
		return errors.New("a rapid move goes below the surface")
	case in.isOpen && e.To.Z > 0 && in.gouge.deepest <= -in.Depth+written:
		in.isOpen = false
		return in.tally.take(&in.gouge)
	}
	return nil
}

func (in *inspector) inspectCut(e *ngc.Event) error {
	switch {
	case e.To.Z < -in.Depth-written:
		return errors.New("a cut goes too deep")
	case e.SpindleSpeed == 0 && in.SpindleSpeed > 0:
		return errors.New("it cuts with the spindle at rest")
	case !(e.Feed > 0):
		return errors.New("a cut has no feed")
	case !in.isOpen:
		in.isOpen = true
		in.gouge = gouge{entry: e.From.Point, moves: in.gouge.moves[:0], tool: e.Tool, changes: in.changes}
	}
	in.gouge.deepest = min(in.gouge.deepest, e.To.Z)
	if e.IsSideways() {
		in.gouge.moves = append(in.gouge.moves, *e)
	}
	return nil
}
