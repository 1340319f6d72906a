package gcode

import (
	"fmt"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/ngc"
	"github.com/hulltour/hulltour/internal/geom"
)

// Room is where the tool may go, in the program's coordinates. The zero value is anywhere.
type Room struct {
	// Area, if set, holds the centre of the tool.
	Area *geom.Box
	// Heights, if set, has the least and the greatest Z.
	Heights  *[2]float64
	KeepOuts []KeepOut
}

// KeepOut is a clamp or the like. No part of a bit comes over it below its clearance.
type KeepOut struct {
	geom.Box
	Clearance float64
}

// RoomError is a cut or a move that the machine has no room for.
type RoomError struct{ What, Where string }

func (e *RoomError) Error() string { return e.What + " " + e.Where }

// written is how far a number may move when it is written with six decimals.
const written = 2e-6

func (r Room) highestClearance() (height float64) {
	for _, keepOut := range r.KeepOuts {
		height = max(height, keepOut.Clearance)
	}
	return height
}

// clearance is the height that a bit needs from one point to another, or 0.
func (r Room) clearance(from, to geom.Point, radius float64) (height float64) {
	for _, keepOut := range r.KeepOuts {
		if keepOut.Grown(radius+written).Meets(from, to) {
			height = max(height, keepOut.Clearance)
		}
	}
	return height
}

// obstruction says what is in the way of a bit along a path at some height, if anything.
func (r Room) obstruction(path []geom.Point, z, radius float64) string {
	for i, p := range path {
		if r.Area != nil && !r.Area.Grown(written).Holds(p) {
			return "lies outside the work area, " + describeBox(*r.Area)
		}
		for _, keepOut := range r.KeepOuts {
			if z < keepOut.Clearance-written && keepOut.Grown(radius).Meets(path[max(0, i-1)], p) {
				return "runs into the keep-out " + describeBox(keepOut.Box)
			}
		}
	}
	return ""
}

func describeBox(box geom.Box) string {
	return fmt.Sprintf("X %g to %g, Y %g to %g", box.Min.X, box.Max.X, box.Min.Y, box.Max.Y)
}

func describePoint(p geom.Point) string {
	return fmt.Sprintf("X %s Y %s", appendNumber(nil, p.X), appendNumber(nil, p.Y))
}

func (r Room) isEndless() bool { return r.Area == nil && r.Heights == nil && len(r.KeepOuts) == 0 }

// CheckRoom returns a *RoomError for the first hole or slot of a board that lies
// outside the work area, or in a keep-out.
func (o Options) CheckRoom(board *format.Board) error {
	if o.Room.isEndless() {
		return nil
	}
	placement := o.Placement(board.Unit)
	for i := range board.Groups {
		group := &board.Groups[i]
		for _, visit := range group.Visits(group.InputRoute()) {
			kind, path := "hole", []geom.Point{visit.Entry}
			if visit.Slot >= 0 {
				kind, path = "slot", group.Trace(visit.Slot)
			}
			for k := range path {
				path[k] = placement.OnMachine(path[k])
			}
			radius := (group.Diameter/2 + group.Reach(visit.Stop)) * placement.Scale
			if where := o.Room.obstruction(path, 0, radius); where != "" {
				return &RoomError{What: "the " + kind + " at " + describePoint(path[0]), Where: where}
			}
		}
	}
	return nil
}

// Admit returns a *RoomError unless there is room for a move by a bit of that radius.
func (r Room) Admit(e *ngc.Event, radius float64) error {
	if r.isEndless() || e.Action > ngc.Probe {
		return nil
	}
	var where string
	lowest := min(e.From.Z, e.To.Z)
	if e.Parked {
		lowest = r.highestClearance()
	}
	switch {
	case r.Heights != nil && !e.Parked && (e.To.Z < r.Heights[0]-written || e.To.Z > r.Heights[1]+written):
		where = fmt.Sprintf("lies outside the work area, Z %g to %g", r.Heights[0], r.Heights[1])
	case e.Adrift && lowest < r.highestClearance()-written:
		where = "starts from a place that is not known, below the clearance of a keep-out"
	case e.Adrift:
		where = r.obstruction([]geom.Point{e.To.Point}, lowest, radius)
	case e.IsSideways():
		where = r.obstruction(e.Path(), lowest, radius)
	case e.To.Z < e.From.Z && e.Placed:
		where = r.obstruction([]geom.Point{e.To.Point}, lowest, radius)
	}
	if where == "" {
		return nil
	}
	return &RoomError{What: fmt.Sprintf("the move to %s Z %s", describePoint(e.To.Point), appendNumber(nil, e.To.Z)), Where: where}
}
