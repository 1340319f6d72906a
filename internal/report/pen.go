package report

import (
	"math"
	"strconv"

	"github.com/hulltour/hulltour/internal/geom"
)

// cell is a place on a picture's grid, whose Y runs downward.
type cell struct{ x, y int }

// grid maps a board to whole numbers, which are short to write and which
// viewers that compute in single precision still draw exactly.
type grid struct {
	topLeft       geom.Point
	scale         float64
	width, height int
	// place, if set, says where a point of the board is drawn.
	place func(geom.Point) geom.Point
}

// newGrid lays that many cells along the longer side of box.
func newGrid(box geom.Box, cells float64) grid {
	width, height := box.Max.X-box.Min.X, box.Max.Y-box.Min.Y
	g := grid{topLeft: geom.Point{X: box.Min.X, Y: box.Max.Y}, scale: cells / max(width, height)}
	if math.IsInf(g.scale, 0) { // a single point
		g.scale = 1
	}
	g.width, g.height = int(math.Round(width*g.scale)), int(math.Round(height*g.scale))
	return g
}

func (g grid) cell(p geom.Point) cell {
	if g.place != nil {
		p = g.place(p)
	}
	return cell{int(math.Round((p.X - g.topLeft.X) * g.scale)), int(math.Round((g.topLeft.Y - p.Y) * g.scale))}
}

// strokesPerPath is small because the time to fill a path grows with the
// square of the strokes in it that cross.
const strokesPerPath = 250

// pen writes <path> elements, in relative coordinates.
type pen struct {
	out     []byte
	at      cell
	strokes int
	// command is the latest in the open path, and 0 if none is open.
	command byte
}

// line draws from one cell to another.
func (p *pen) line(from, to cell) {
	if p.begin() || p.at != from {
		p.step('m', from)
	}
	p.step('l', to)
}

// dot draws a stroke of no length, which round caps make a disc.
func (p *pen) dot(at cell) {
	p.begin()
	p.step('m', at)
	p.out, p.command = append(p.out, 'z'), 'z'
}

// begin counts a stroke, and reports whether it opened a path for it.
func (p *pen) begin() bool {
	if p.strokes++; p.strokes > strokesPerPath {
		p.lift()
	}
	if p.command != 0 {
		return false
	}
	p.out, p.at, p.strokes = append(p.out, `<path d="`...), cell{}, 1
	return true
}

func (p *pen) step(command byte, to cell) {
	dx, dy := to.x-p.at.x, to.y-p.at.y
	if command != p.command || command == 'm' {
		p.out = append(p.out, command)
	} else if dx >= 0 {
		p.out = append(p.out, ' ')
	}
	if p.out = strconv.AppendInt(p.out, int64(dx), 10); dy >= 0 {
		p.out = append(p.out, ' ')
	}
	p.out, p.at, p.command = strconv.AppendInt(p.out, int64(dy), 10), to, command
}

// lift ends the open path, and returns all that was drawn.
func (p *pen) lift() []byte {
	if p.command != 0 {
		p.out, p.command = append(p.out, `"/>`...), 0
	}
	return p.out
}
