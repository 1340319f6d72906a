package report

import (
	"bytes"
	"fmt"
	"iter"
	"math"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/solve"
)

// The sizes of a panel, in pixels.
const (
	panelWidth                     = 560
	minPanelHeight, maxPanelHeight = 160, 600
	panelPadding                   = 16
)

// maxInk is the travel that is drawn in full, in lengths of the board. More
// would only paint the panel solid, and slowly.
const maxInk = 1000

// drawing draws one board's panels.
type drawing struct {
	file *job.File
	// id begins the ids of its elements, as a page may hold many pictures.
	id   string
	grid grid
	// stops counts those of all tools.
	stops int
	// height is that of a panel, and pixel the cells in one pixel.
	height, pixel float64
	// leastHole is the width in pixels below which holes are not to scale.
	leastHole float64
}

func newDrawing(file *job.File, id job.ID) *drawing {
	d := &drawing{file: file, id: "j" + id.String()[:12]}
	for i := range file.Groups {
		d.stops += len(file.Groups[i].Points)
	}
	// Enough cells to zoom in on any hole.
	place := placing(file)
	d.grid = newGrid(extent(file, place), max(4000, 100*math.Ceil(math.Sqrt(float64(d.stops)))))
	d.grid.place = place
	width, height := float64(max(d.grid.width, 1)), float64(max(d.grid.height, 1))
	d.pixel = max(width/(panelWidth-2*panelPadding), height/(maxPanelHeight-2*panelPadding), 1)
	d.height = max(math.Ceil(height/d.pixel)+2*panelPadding, minPanelHeight)
	return d
}

// hasNoPlaces recognises a matrix that comes with no coordinates for display.
func hasNoPlaces(file *job.File) bool { return file.Content == format.Distances && file.Drawn == nil }

// placing says where points are drawn, or is nil for where they are. Nodes without
// places stand round a circle, in the file's order.
func placing(file *job.File) func(geom.Point) geom.Point {
	if _, isFlat := file.Cost.(geom.Metric); isFlat {
		return nil
	}
	if !hasNoPlaces(file) || len(file.Groups) == 0 {
		return file.Drawn
	}
	nodes := len(file.Groups[0].Points) + len(file.Groups[0].Slots)
	return func(label geom.Point) geom.Point {
		sin, cos := math.Sincos(2 * math.Pi * float64(geom.Node(label)) / float64(nodes))
		return geom.Point{X: sin, Y: cos}
	}
}

// extent is the box around all that is cut, and the home, as they are placed.
func extent(file *job.File, place func(geom.Point) geom.Point) geom.Box {
	if place == nil {
		box := file.Outline()
		if file.Home != nil {
			box = box.Including(*file.Home)
		}
		return box
	}
	var points []geom.Point
	for i := range file.Groups {
		for stop := range file.Groups[i].Points {
			points = file.Groups[i].AppendEnds(points, int32(stop))
		}
	}
	if file.Home != nil {
		points = append(points, *file.Home)
	}
	for i, p := range points {
		points[i] = place(p)
	}
	return geom.Bounds(points)
}

// viewBox centres the board in a panel.
func (d *drawing) viewBox() string {
	width, height := panelWidth*d.pixel, d.height*d.pixel
	return fmt.Sprintf("%.1f %.1f %.1f %.1f", (float64(d.grid.width)-width)/2, (float64(d.grid.height)-height)/2, width, height)
}

// spacing is about the distance between neighbours in pixels, were they spread evenly.
func (d *drawing) spacing() float64 { return math.Sqrt(panelWidth * d.height / float64(d.stops+1)) }

// lineWidth is that of travel, in cells.
func (d *drawing) lineWidth() float64 { return d.pixel * min(max(d.spacing()/8, 0.2), 1.1) }

// openPanel begins the element that holds a board.
func (d *drawing) openPanel(out *bytes.Buffer, class, attributes string) {
	fmt.Fprintf(out, `<svg class="panel %s" %s viewBox="%s" fill="none" stroke-width="%.2f" stroke-linecap="round" stroke-linejoin="round">`+"\n",
		class, attributes, d.viewBox(), d.lineWidth())
}

// definitions has each tool's holes and slots, for both panels to use.
func (d *drawing) definitions() []byte {
	out := bytes.NewBufferString("<defs>\n")
	for i := range d.file.Groups {
		group := &d.file.Groups[i]
		var p pen
		var traces [][]geom.Point
		for _, visit := range group.Visits(group.InputRoute()) {
			if trace := traceOf(group, visit); trace != nil {
				traces = append(traces, trace)
			} else {
				p.dot(d.grid.cell(visit.Entry))
			}
		}
		for _, trace := range traces {
			for k := 1; k < len(trace); k++ {
				p.line(d.grid.cell(trace[k-1]), d.grid.cell(trace[k]))
			}
		}
		class, width := "holes", group.Diameter*d.grid.scale
		if width == 0 {
			class, width = "points", d.pixel*min(d.spacing()/3, 4.5)
		}
		fmt.Fprintf(out, `<g id="%s-%d" class="%s" stroke-width="%.2f">%s</g>`+"\n", d.id, i, class, max(width, d.leastHole*d.pixel), p.lift())
	}
	out.WriteString("</defs>\n")
	return out.Bytes()
}

// traceOf returns the path of the tool's centre through a stop, or nil for a plunge.
func traceOf(group *format.Group, visit format.Visit) []geom.Point {
	if reach := group.Reach(visit.Stop); reach > 0 {
		contour := format.Contour(visit.Entry, visit.Exit, reach)
		points := []geom.Point{contour[len(contour)-1].To}
		for _, move := range contour {
			points = move.AppendTrace(points)
		}
		return points
	}
	if visit.Slot < 0 {
		return nil
	}
	return group.Trace(visit.Slot)
}

// passes yields the part of a route that belongs to each tour.
func passes(group *format.Group, route geom.Route) iter.Seq[geom.Route] {
	return func(yield func(geom.Route) bool) {
		for pass := 0; len(route.Order) > 0; pass++ {
			stops := len(route.Order)
			if group.Passes != nil {
				stops = len(group.Passes[pass])
			}
			if !yield(geom.Route{Order: route.Order[:stops], Reversed: route.Reversed}) {
				return
			}
			route.Order = route.Order[stops:]
		}
	}
}

// moves yields a tool's travel.
func (d *drawing) moves(group *format.Group, route geom.Route) iter.Seq2[cell, cell] {
	return func(yield func(from, to cell) bool) {
		entries, exits := group.Ends(route)
		move := func(from, to geom.Point) bool {
			a, b := d.grid.cell(from), d.grid.cell(to)
			return a == b || yield(a, b)
		}
		for pass := range passes(group, route) {
			start := entries[pass.Order[0]]
			if d.file.Home != nil {
				start = *d.file.Home
			}
			at := start
			for _, stop := range pass.Order {
				if !move(at, entries[stop]) {
					return
				}
				at = exits[stop]
			}
			if d.file.Path == job.Closed && !move(at, start) {
				return
			}
		}
	}
}

// thinning returns k, such that every k'th move stays within maxInk.
func (d *drawing) thinning(routes []geom.Route) int {
	length := 0.0
	for i, route := range routes {
		for from, to := range d.moves(&d.file.Groups[i], route) {
			length += math.Hypot(float64(to.x-from.x), float64(to.y-from.y))
		}
	}
	return 1 + int(length/maxInk/float64(max(d.grid.width, d.grid.height, 1)))
}

// tours draws every k'th move of each tool, then its cuts and where it starts.
func (d *drawing) tours(out *bytes.Buffer, routes []geom.Route, k int) {
	for i, route := range routes {
		var p pen
		count := 0
		for from, to := range d.moves(&d.file.Groups[i], route) {
			if count%k == 0 {
				p.line(from, to)
			}
			count++
		}
		fmt.Fprintf(out, `<g class="travel" data-tool="%d" stroke="%s" stroke-opacity=".6">%s</g>`+"\n", i, colour(i), p.lift())
	}
	for i := range routes {
		opacity := 1.0
		if d.file.Groups[i].Diameter*d.grid.scale > 30*d.pixel {
			opacity = 0.3 // a cut-out would hide the travel across it
		}
		fmt.Fprintf(out, `<use class="cuts" data-tool="%d" xlink:href="#%s-%d" stroke="%s" stroke-opacity="%g"/>`+"\n", i, d.id, i, colour(i), opacity)
	}
	for i, route := range routes {
		group := &d.file.Groups[i]
		entries, _ := group.Ends(route)
		radius := group.Diameter*d.grid.scale/2 + 5*d.pixel
		for pass := range passes(group, route) {
			at := d.grid.cell(entries[pass.Order[0]])
			fmt.Fprintf(out, `<circle class="start" data-tool="%d" cx="%d" cy="%d" r="%.1f" stroke="%s" stroke-width="%.1f"/>`+"\n",
				i, at.x, at.y, radius, ink, 1.3*d.pixel)
		}
	}
	if d.file.Home != nil {
		at, side := d.grid.cell(*d.file.Home), 8*d.pixel
		fmt.Fprintf(out, `<rect class="home" x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"/>`+"\n",
			float64(at.x)-side/2, float64(at.y)-side/2, side, side, ink)
	}
}

// outlines draws the hull and the line of each tour that was solved by them,
// and reports whether there was one.
func (d *drawing) outlines(out *bytes.Buffer, tours []job.Tour) (drawn bool) {
	for i, tour := range tours {
		if tour.Method != solve.HullAndLine {
			continue
		}
		for _, problem := range d.file.Problems(&d.file.Groups[i]) {
			hull, line, ok := solve.Outline(problem)
			if !ok {
				continue
			}
			drawn = true
			fmt.Fprintf(out, `<polygon class="hull" data-tool="%d" points="%s" fill="%s" fill-opacity=".25" stroke="%s" stroke-width="%.1f"/>`+"\n",
				i, d.corners(hull), hullColour, hullColour, 7*d.pixel)
			if len(line) > 0 {
				fmt.Fprintf(out, `<polyline class="line" data-tool="%d" points="%s" stroke="%s" stroke-width="%.1f"/>`+"\n",
					i, d.corners([]geom.Point{line[0], line[len(line)-1]}), lineColour, 9*d.pixel)
			}
		}
	}
	return drawn
}

func (d *drawing) corners(points []geom.Point) []byte {
	var text []byte
	for _, point := range points {
		at := d.grid.cell(point)
		text = fmt.Appendf(text, " %d,%d", at.x, at.y)
	}
	return bytes.TrimSpace(text)
}
