package excellon

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// freshDecimals of a millimetre hold an inch to five decimals exactly.
const freshDecimals = 6

// freshWriter writes a board that has no text of its own.
type freshWriter struct {
	text  []byte
	scale float64
	// cuts has what each tool should read back as: the start of each cut and its moves.
	cuts map[string][][]format.Move
}

// Write makes a new drill file of any board, in the order of routes, which must have
// passed Board.Check. It is metric with decimal points, and has been read back. Scale
// is the mm in the board's unit.
func Write(board *format.Board, routes []geom.Route, scale float64) ([]byte, error) {
	if err := WhyNotFresh(board); err != nil {
		return nil, err
	}
	w := freshWriter{text: []byte("M48\n; written by hulltour\nFMAT,2\nMETRIC\n"), scale: scale, cuts: map[string][][]format.Move{}}
	numbers := board.ToolNumbers()
	for i := range board.Groups {
		w.text = fmt.Appendf(w.text, "T%d", numbers[i])
		w.number('C', board.Groups[i].Diameter)
		w.line("")
	}
	w.line("%\nG90\nG05")
	fitted := -1
	for index, pass := range board.InOrder(routes) {
		tool := "T" + strconv.Itoa(numbers[index])
		if index != fitted {
			w.line(tool)
			fitted = index
		}
		for _, visit := range board.Groups[index].Visits(pass) {
			w.cuts[tool] = append(w.cuts[tool], w.cut(&board.Groups[index], visit))
		}
	}
	w.line("M30")
	if err := w.readBack(board, numbers); err != nil {
		return nil, fmt.Errorf("the drill file was withheld, as it does not read back as the board: %w", err)
	}
	return w.text, nil
}

// WhyNotFresh returns nil if a board says all that a new drill file would have to.
func WhyNotFresh(board *format.Board) error {
	switch {
	case board.Guessed():
		return errors.New("no new drill file from a guessed number format, as every hole could be misplaced: " + board.Doubt)
	case board.NoProgram != nil:
		return fmt.Errorf("no new drill file, for the reason that there is %w", board.NoProgram)
	}
	for i := range board.Groups {
		if board.Groups[i].Diameter <= 0 {
			return errors.New("no new drill file without one diameter for each tool")
		}
	}
	return nil
}

func (w *freshWriter) line(end string) { w.text = append(append(w.text, end...), '\n') }

func (w *freshWriter) number(letter byte, value float64) {
	digits := bytes.TrimRight(strconv.AppendFloat(nil, value*w.scale, 'f', freshDecimals, 64), "0")
	if bytes.HasSuffix(digits, []byte(".")) {
		digits = append(digits, '0')
	}
	if string(digits) == "-0.0" {
		digits = digits[1:]
	}
	w.text = append(append(w.text, letter), digits...)
}

func (w *freshWriter) place(code string, p geom.Point) {
	w.text = append(w.text, code...)
	w.number('X', p.X)
	w.number('Y', p.Y)
}

// cut writes a stop, and returns its start followed by its moves.
func (w *freshWriter) cut(group *format.Group, visit format.Visit) []format.Move {
	cut := []format.Move{{To: visit.Entry}}
	switch reach := group.Reach(visit.Stop); {
	case reach > 0:
		contour := format.Contour(visit.Entry, visit.Exit, reach)
		cut = append([]format.Move{{To: contour[len(contour)-1].To}}, contour...)
		w.route(cut)
	case visit.Slot < 0:
		w.place("", visit.Entry)
		w.line("")
	case group.Slots[visit.Slot].OneWay || group.Bores != nil:
		cut = append(cut, group.Way(visit)...)
		w.route(cut)
	default:
		cut = append(cut, format.Move{To: visit.Exit})
		w.place("", visit.Entry)
		w.place("G85", visit.Exit)
		w.line("\nG05")
	}
	return cut
}

func (w *freshWriter) route(cut []format.Move) {
	w.place("G00", cut[0].To)
	w.line("\nM15")
	for i, move := range cut[1:] {
		w.place([...]string{format.Straight: "G01", format.Clockwise: "G02", format.Anticlockwise: "G03"}[move.Turn], move.To)
		if move.Turn != format.Straight {
			offset := move.Centre.Minus(cut[i].To)
			w.number('I', offset.X)
			w.number('J', offset.Y)
		}
		w.line("")
	}
	w.line("M16\nG05")
}

func (w *freshWriter) readBack(board *format.Board, numbers []int) error {
	document, err := Read(w.text, Options{})
	if err != nil {
		return err
	}
	read := document.Board()
	if len(read.Groups) != len(board.Groups) {
		return fmt.Errorf("%d tools in place of %d", len(read.Groups), len(board.Groups))
	}
	for i := range read.Groups {
		group := &read.Groups[i]
		index := slices.IndexFunc(numbers, func(number int) bool { return "T"+strconv.Itoa(number) == group.Tool })
		if index < 0 || !w.isNear(geom.Point{X: group.Diameter}, geom.Point{X: board.Groups[index].Diameter}) || !w.hasCuts(group) {
			return fmt.Errorf("tool %s differs", group.Tool)
		}
	}
	return nil
}

// isNear compares a point that was read with one of the board.
func (w *freshWriter) isNear(read, given geom.Point) bool {
	const rounding = 2e-6
	return math.Abs(read.X-given.X*w.scale) <= rounding && math.Abs(read.Y-given.Y*w.scale) <= rounding
}

func (w *freshWriter) hasCuts(group *format.Group) bool {
	wanted := w.cuts[group.Tool]
	if len(wanted) != len(group.Points) {
		return false
	}
	isSame := func(read, given format.Move) bool {
		return read.Turn == given.Turn && w.isNear(read.To, given.To) && (read.Turn == format.Straight || w.isNear(read.Centre, given.Centre))
	}
	for position, visit := range group.Visits(group.InputRoute()) {
		cut := []format.Move{{To: visit.Entry}}
		if visit.Slot >= 0 {
			cut = append(cut, group.Way(visit)...)
		}
		if !slices.EqualFunc(cut, wanted[position], isSame) {
			return false
		}
	}
	return true
}
