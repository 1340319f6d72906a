package machine

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// maxSide bounds the columns and the rows of a panel.
const maxSide = 1000

// Grid is how many copies of a board a panel has.
type Grid struct{ Columns, Rows int }

// ParseGrid reads columns by rows, such as "3x2".
func ParseGrid(text string) (Grid, error) {
	left, right, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(text), "×", "x"), "x")
	columns, errColumns := strconv.Atoi(strings.TrimSpace(left))
	rows, errRows := strconv.Atoi(strings.TrimSpace(right))
	if errColumns != nil || errRows != nil || min(columns, rows) < 1 || max(columns, rows) > maxSide {
		return Grid{}, fmt.Errorf("%q is not columns by rows: want two whole numbers from 1 to %d, such as 3x2", text, maxSide)
	}
	return Grid{columns, rows}, nil
}

func (g Grid) String() string { return fmt.Sprintf("%dx%d", g.Columns, g.Rows) }

// Copies counts the boards. They are numbered row by row.
func (g Grid) Copies() int { return g.Columns * g.Rows }

// Sweeps returns the usual ways through the copies: by rows and by columns, each
// either starting at the same side every time or turning back at its end.
func (g Grid) Sweeps() (sweeps [][]int) {
	type direction struct{ lines, along, lineStride, stride int }
	for _, d := range []direction{{g.Rows, g.Columns, g.Columns, 1}, {g.Columns, g.Rows, 1, g.Columns}} {
		var straight, turning []int
		for line := range d.lines {
			for i := range d.along {
				straight = append(straight, line*d.lineStride+i*d.stride)
				if line%2 == 1 {
					i = d.along - 1 - i
				}
				turning = append(turning, line*d.lineStride+i*d.stride)
			}
		}
		sweeps = append(sweeps, straight, turning)
	}
	return sweeps
}

// Panel is a board repeated.
type Panel struct {
	Grid
	// Pitch is from the origin of one copy to those of its neighbours, in mm.
	Pitch geom.Point
}

// Repeat returns the panel as one board. Each group has its stops copy after copy.
// Scale is the mm in the board's unit.
func (p Panel) Repeat(board *format.Board, scale float64) (*format.Board, error) {
	if err := p.check(board, scale); err != nil {
		return nil, err
	}
	panel := *board
	panel.Groups = make([]format.Group, len(board.Groups))
	for i := range board.Groups {
		panel.Groups[i] = p.repeatGroup(&board.Groups[i], scale)
	}
	panel.Resized = slices.Clone(board.Resized)
	for i := range panel.Resized {
		panel.Resized[i].Cuts *= p.Copies()
	}
	panel.ToolChanges = panel.CountChanges()
	return &panel, nil
}

func (p Panel) repeatGroup(group *format.Group, scale float64) format.Group {
	whole := format.Group{Tool: group.Tool, Diameter: group.Diameter, MixedSizes: group.MixedSizes}
	if group.Passes != nil {
		whole.Passes = make([][]int32, len(group.Passes))
	}
	route := group.InputRoute()
	for n := range p.Copies() {
		offset := geom.Point{X: float64(n%p.Columns) * p.Pitch.X / scale, Y: float64(n/p.Columns) * p.Pitch.Y / scale}
		for i, pass := range group.Passes {
			for _, stop := range pass {
				whole.Passes[i] = append(whole.Passes[i], int32(len(whole.Points))+stop)
			}
		}
		for _, visit := range group.Visits(route) {
			whole.Take(group, visit, offset)
		}
		whole.Bores = append(whole.Bores, group.Bores...)
	}
	return whole
}

func (p Panel) check(board *format.Board, scale float64) error {
	points := 0
	for i := range board.Groups {
		points += len(board.Groups[i].Points)
		for _, path := range board.Groups[i].Paths {
			points += len(path)
		}
	}
	if points > format.MaxPoints/p.Copies() {
		return fmt.Errorf("a panel of %s has %w", p.Grid, format.ErrTooManyPoints)
	}
	if points == 0 {
		return nil
	}
	outline := board.Outline()
	size := geom.Point{X: outline.Size().X * scale, Y: outline.Size().Y * scale}
	if p.Columns > 1 && math.Abs(p.Pitch.X) <= size.X || p.Rows > 1 && math.Abs(p.Pitch.Y) <= size.Y {
		return fmt.Errorf("the copies would overlap: the board's holes span %.6g x %.6g mm, and --panel-pitch is %g,%g", size.X, size.Y, p.Pitch.X, p.Pitch.Y)
	}
	reach := max(math.Abs(p.Pitch.X)*float64(p.Columns), math.Abs(p.Pitch.Y)*float64(p.Rows))
	if outline.Magnitude()+reach/scale > geom.MaxCoordinate {
		return fmt.Errorf("the panel would reach beyond %g", geom.MaxCoordinate)
	}
	return nil
}
