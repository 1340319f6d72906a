package report

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/human"
	"github.com/hulltour/hulltour/internal/job"
)

// Card is a picture in parts, which a page lays out for its width. viewer.js shows it.
type Card struct {
	Name    string `json:"name"`
	Caption string `json:"caption"`
	// Panels are before and after. The second uses the holes that the first defines.
	Panels []Panel  `json:"panels"`
	Tools  []Tool   `json:"tools,omitempty"`
	Marks  []Symbol `json:"marks,omitempty"`
	// NotHoles says why the file does not look like one to drill.
	NotHoles string `json:"not_holes,omitempty"`
}

// Panel is the board in one order.
type Panel struct {
	Title   string `json:"title"`
	Figures string `json:"figures"`
	SVG     string `json:"svg"`
}

// Tool is an entry of the legend. Its place is the data-tool of its elements.
type Tool struct {
	Label  string `json:"label"`
	Colour string `json:"colour"`
}

// Symbol is an entry of the legend that is no tool.
type Symbol struct {
	Label string `json:"label"`
	SVG   string `json:"svg"`
}

// NewCard draws a job. The result's routes must have passed file.Check.
func NewCard(file *job.File, result *job.Result) Card {
	p := picture{drawing: newDrawing(file, result.ID), result: result}
	var outlines bytes.Buffer
	p.outlined = p.outlines(&outlines, result.Tours)
	before, after := figures(result)
	card := Card{Name: human.Text(result.Name), Caption: human.Text(p.caption()), Panels: []Panel{
		p.standalone("Before", before, file.InputRoutes(), p.definitions()),
		p.standalone("After", after, result.Routes(), outlines.Bytes()),
	}}
	for i := range file.Groups {
		if file.Groups[i].Tool != "" {
			card.Tools = append(card.Tools, Tool{human.Text(toolLabel(file, i)), colour(i)})
		}
	}
	for _, key := range p.markKeys() {
		card.Marks = append(card.Marks, Symbol{key.label, `<svg ` + namespaces + ` viewBox="-8 -8 16 16">` + key.mark + `</svg>`})
	}
	if reason := file.WhyNotHoles(); reason != nil {
		card.NotHoles = reason.Error()
	}
	return card
}

func (d *drawing) standalone(title, figures string, routes []geom.Route, underlay []byte) Panel {
	var svg bytes.Buffer
	k := d.thinning(routes)
	d.openPanel(&svg, strings.ToLower(title), namespaces)
	svg.Write(underlay)
	d.tours(&svg, routes, k)
	svg.WriteString("</svg>")
	return Panel{Title: title, Figures: figures + thinningNote(k), SVG: svg.String()}
}

// Candidate is a board as one number format would have it.
type Candidate struct {
	NumberFormat string `json:"number_format"`
	// Width and Height are those of the extents, in mm.
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
	// SVG has the holes to scale, which shows up a board that is far too small or large.
	SVG string `json:"svg"`
}

// leastCandidateHole keeps the holes of a small picture in sight.
const leastCandidateHole = 5

// NewCandidate draws one of a job's readings.
func NewCandidate(file *job.File) Candidate {
	d := newDrawing(file, job.Job{Name: file.NumberFormat}.ID())
	d.leastHole = leastCandidateHole
	var svg bytes.Buffer
	d.openPanel(&svg, "candidate", namespaces)
	svg.Write(d.definitions())
	for i := range file.Groups {
		fmt.Fprintf(&svg, `<use xlink:href="#%s-%d" stroke="%s" stroke-opacity=".8"/>`, d.id, i, colour(i))
	}
	svg.WriteString("</svg>")
	size := file.Extents().Size()
	return Candidate{NumberFormat: file.NumberFormat, Width: size.X, Height: size.Y, SVG: svg.String()}
}
