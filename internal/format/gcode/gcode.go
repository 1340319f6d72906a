// Package gcode writes a board's tours as a program for LinuxCNC or GRBL, in
// absolute millimetres.
//
// The writer moves between cuts (travel.go), drills (drill.go), mills (mill.go) and
// changes bits (change.go). What it wrote is then run by package ngc, and compared
// with the board (check.go) and the room on the machine (room.go).
package gcode

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/ngc"
	"github.com/hulltour/hulltour/internal/geom"
)

// Program is the text of one file.
type Program struct {
	// Bit names the only bit of a program that has one by FilePerBit, such as "0.8mm".
	Bit  string
	Text []byte
}

type writer struct {
	Options
	Placement
	program
	name  string
	board *format.Board
	// finished has the programs before the current one, which is for the bit bitName.
	finished []Program
	bitName  string

	at ngc.Position
	// isRaised means that the tool has gone up for a change or a keep-out, and inCycle that G81 is in force.
	isRaised, inCycle bool
	bit               bit
	// moves counts what slots, pecks and helices became, against the limit.
	moves float64
}

// Write cuts the board in the order of routes, which must have passed Board.Check.
// The name goes into a comment. It gives one program, unless FilePerBit is set.
//
// Watch, if set, sees what the programs make the machine do, one after the other.
func Write(name string, board *format.Board, routes []geom.Route, options Options, watch func(*ngc.Event)) ([]Program, error) {
	if err := cmp.Or(options.Check(), checkBoard(board, options)); err != nil {
		return nil, err
	}
	if err := options.CheckRoom(board); err != nil {
		return nil, err
	}
	w := writer{Options: options.resolved(), Placement: options.Placement(board.Unit), name: name, board: board}
	if err := w.writeAll(routes); err != nil {
		return nil, err
	}
	if err := check(w.finished, board, routes, w.Options, watch); err != nil {
		return nil, fmt.Errorf("the program was withheld: %w", err)
	}
	return w.finished, nil
}

func (w *writer) writeAll(routes []geom.Route) error {
	w.begin()
	numbers := w.board.ToolNumbers()
	for index, pass := range w.board.InOrder(routes) {
		group := &w.board.Groups[index]
		if group != w.bit.group {
			w.fit(group, numbers[index])
		}
		for _, visit := range group.Visits(pass) {
			if err := w.cut(group, visit); err != nil {
				return err
			}
		}
	}
	w.end()
	return nil
}

func (w *writer) cut(group *format.Group, visit format.Visit) (err error) {
	kind, from := "slot", w.OnMachine(visit.Entry)
	if visit.Slot < 0 {
		kind = "hole"
	}
	switch w.methodFor(group, visit) {
	case plunging:
		err = w.drill(from)
	case boring:
		err = w.bore(from, w.OnMachine(visit.Exit), group.Reach(visit.Stop)*w.Scale)
	case milling:
		err = w.mill(from, w.path(group.Way(visit)))
	case nibbling:
		err = w.drillAlong(from, w.path(group.Way(visit)), group.Diameter*w.Scale)
	}
	if err != nil {
		return fmt.Errorf("the %s of %s at %g, %g: %w", kind, group.Tool, visit.Entry.X, visit.Entry.Y, err)
	}
	return nil
}

// method is how a stop is cut.
type method uint8

const (
	plunging method = iota
	// boring goes round a hole or a slot that is wider than the tool.
	boring
	milling
	// nibbling makes a slot as a row of holes.
	nibbling
)

func (o *Options) methodFor(group *format.Group, visit format.Visit) method {
	switch {
	case group.Reach(visit.Stop) > 0:
		return boring
	case visit.Slot < 0:
		return plunging
	case o.Slots == Milled, o.Slots == AsInFile && (group.Slots[visit.Slot].OneWay || group.Bores != nil):
		return milling
	}
	return nibbling
}

func checkBoard(board *format.Board, options Options) error {
	mixed := func(group format.Group) bool { return group.MixedSizes }
	bores := func(group format.Group) bool { return group.Bores != nil }
	switch {
	case board.Guessed():
		return errors.New("no G-code from a guessed number format, as every hole could be misplaced: " + board.Doubt)
	case board.NoProgram != nil:
		return board.NoProgram
	case options.ToolChange == NoChange && len(board.Groups) > 1 && slices.ContainsFunc(board.Groups, bores):
		return errors.New("no G-code that mills holes without a change to their cutter: leave out --tool-change none")
	case options.ToolChange != NoChange && slices.ContainsFunc(board.Groups, mixed):
		return errors.New("no G-code that drills holes of different diameters with one tool: submit the file again with " +
			"--tool-column set to its column of diameters, or say --tool-change none")
	}
	return nil
}

// signature begins the first line's comment.
const signature = "hulltour for "

// IsOurs reports whether a program is one that Write made.
func IsOurs(head []byte) bool { return format.HasPrefix(head, "("+signature) }

func (w *writer) begin() {
	w.comment(signature+"%s: %s", w.Dialect, plainText(w.name))
	if w.board.Unit == format.NoUnit {
		w.comment("the input names no unit and was taken to be in %s", format.ParseUnit(string(w.Unit)))
	}
	if w.Mirror {
		w.comment("back side: mirrored in the line X = %s", appendNumber(nil, w.MirrorAxis))
	}
	w.describe()
	// Exact path mode keeps a retract from being blended into the move after it.
	w.line("G17 G21 G40 G61 G80 G90 G94")
	w.line("G91.1")
	w.rise()
}

// describe lets the operator compare the program with the board in hand.
func (w *writer) describe() {
	if len(w.board.Groups) == 0 {
		return
	}
	corners := w.board.Extents()
	box := geom.Bounds([]geom.Point{w.OnMachine(corners.Min), w.OnMachine(corners.Max)})
	w.comment("extents %s", format.Dimensions(box.Size(), format.Millimetre))
	w.comment("from X %.4f Y %.4f to X %.4f Y %.4f", box.Min.X, box.Min.Y, box.Max.X, box.Max.Y)
	if w.board.NumberFormat != "" {
		w.comment("numbers read as %s", w.board.NumberFormat)
	}
	for _, resize := range w.board.Resized {
		w.comment("sizes: %s", resize)
	}
}

func (w *writer) end() {
	w.withdraw()
	w.line("M2")
	w.finished = append(w.finished, Program{Bit: w.bitName, Text: w.text})
	w.text = nil
}
