// Package report draws a job as an SVG picture, and a batch as one HTML page.
package report

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/human"
	"github.com/hulltour/hulltour/internal/job"
)

// The layout of a picture, in pixels.
const (
	margin       = 20
	pictureWidth = 2*panelWidth + 3*margin
	lineHeight   = 22
	keysInARow   = 5
)

const (
	ink        = "#1c2430"
	faint      = "#5b6675"
	hullColour = "#cfdaea"
	lineColour = "#ffd98a"
)

const namespaces = `xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"`

var palette = [...]string{"#1668c1", "#d9480f", "#12875a", "#a232b8", "#b07d00", "#0b96a8", "#d6336c", "#6b4f2a", "#5c8a00", "#4b3fd1"}

// colour is a tool's own. Past the palette, hues advance by the golden angle.
func colour(tool int) string {
	if tool < len(palette) {
		return palette[tool]
	}
	channel := func(offset float64) int {
		return int(110 + 85*math.Cos(float64(tool)*math.Pi*(3-math.Sqrt(5))+offset*2*math.Pi/3))
	}
	return fmt.Sprintf("#%02x%02x%02x", channel(0), channel(1), channel(2))
}

// SVG draws a job before and after, side by side. The result's routes must
// have passed file.Check.
func SVG(file *job.File, result *job.Result) []byte {
	// The job's own id would make the picture depend on the batch.
	id := job.Job{Name: result.Name}.ID()
	p := picture{drawing: newDrawing(file, id), result: result}
	p.heading()
	p.panels()
	p.legend(append(p.toolKeys(), p.markKeys()...))
	return p.finish()
}

// picture lays out a drawing with its caption, from the top down.
type picture struct {
	*drawing
	result *job.Result
	body   bytes.Buffer
	// y is how far down it has come.
	y        float64
	outlined bool
}

// text makes untrusted text fit to stand in XML.
func text(untrusted string) string { return html.EscapeString(human.Text(untrusted)) }

// shorten keeps the end of a long name, where names differ.
func shorten(name string, most int) string {
	if characters := []rune(name); len(characters) > most {
		return "…" + string(characters[len(characters)-most+1:])
	}
	return name
}

func (p *picture) heading() {
	p.y = margin + 16
	fmt.Fprintf(&p.body, `<text x="%d" y="%g" font-size="19" font-weight="600">%s</text>`+"\n", margin, p.y, text(shorten(p.result.Name, 90)))
	p.y += 4
}

func (p *picture) caption() string {
	r := p.result
	facts := []string{human.Count(r.Points, "point")}
	if r.Format.Drills() {
		facts = []string{human.Count(r.Points, "hole"), human.Count(r.Slots, "slot"), human.Count(len(r.Tours), "tool")}
	}
	what := strings.Join(facts, ", ")
	switch {
	case hasNoPlaces(p.file):
		what += " without places, drawn round a circle"
	case p.stops > 1 && p.grid.place == nil:
		// The size shows at a glance a number format that was guessed wrong.
		box := p.file.Outline()
		what += fmt.Sprintf(" on %s × %s", human.Length(box.Max.X-box.Min.X, ""), human.Length(box.Max.Y-box.Min.Y, p.file.Unit))
	}
	return fmt.Sprintf("%s; %s %s travel; %s", what, r.Path, r.Metric, human.Promise(r.Length, r.LowerBound, r.Optimal, r.Unit))
}

func (p *picture) panels() {
	r := p.result
	p.y += lineHeight - 4
	fmt.Fprintf(&p.body, `<text x="%d" y="%g" fill="%s">%s</text>`+"\n", margin, p.y, faint, text(p.caption()))
	p.body.Write(p.definitions())
	p.y += lineHeight + 8
	var outlines bytes.Buffer
	p.outlined = p.outlines(&outlines, r.Tours)
	before, after := figures(r)
	p.panel(margin, "Before", before, p.file.InputRoutes(), nil)
	p.panel(2*margin+panelWidth, "After", after, r.Routes(), outlines.Bytes())
	p.y += 8 + p.height
}

// figures are what stands above the two panels.
func figures(r *job.Result) (before, after string) {
	m := r.MachineTime
	if m == nil {
		saved := human.Percent(human.Share(r.InputLength, r.Length))
		return human.Length(r.InputLength, r.Unit), human.Length(r.Length, r.Unit) + ", " + saved + " saved"
	}
	saved := human.Percent(human.Share(m.InputMachineSeconds, m.MachineSeconds))
	return human.Length(m.InputDistance, format.Millimetre) + ", " + human.Minutes(m.InputMachineSeconds) + " at the machine",
		human.Length(m.Distance, format.Millimetre) + ", " + human.Minutes(m.MachineSeconds) + ", " + saved + " of the time saved"
}

func (p *picture) panel(x int, title, figures string, routes []geom.Route, underlay []byte) {
	k := p.thinning(routes)
	figures += thinningNote(k)
	fmt.Fprintf(&p.body, `<text x="%d" y="%g" font-size="15"><tspan font-weight="600">%s:</tspan> %s</text>`+"\n", x, p.y, title, text(figures))
	place := fmt.Sprintf(`x="%d" y="%g" width="%d" height="%g"`, x, p.y+8, panelWidth, p.height)
	fmt.Fprintf(&p.body, `<rect class="frame" %s rx="4" fill="#fbfcfd" stroke="#d5dae1"/>`+"\n", place)
	p.openPanel(&p.body, strings.ToLower(title), place)
	p.body.Write(underlay)
	p.tours(&p.body, routes, k)
	p.body.WriteString("</svg>\n")
}

func thinningNote(k int) string {
	if k == 1 {
		return ""
	}
	return fmt.Sprintf(" (1 move in %d is drawn)", k)
}

// key is an entry of the legend. Its mark is drawn around the origin.
type key struct{ mark, label string }

func (p *picture) toolKeys() []key {
	var keys []key
	for i := range p.file.Groups {
		if group := &p.file.Groups[i]; group.Tool != "" {
			keys = append(keys, key{fmt.Sprintf(`<circle r="5" fill="%s"/>`, colour(i)), toolLabel(p.file, i)})
		}
	}
	return keys
}

func toolLabel(file *job.File, tool int) string {
	group := &file.Groups[tool]
	label := shorten(group.Tool, 12)
	if group.Diameter > 0 {
		label += "  ⌀ " + human.Size(group.Diameter, file.Unit)
	}
	return fmt.Sprintf("%s  × %d", label, len(group.Points))
}

func (p *picture) markKeys() []key {
	var keys []key
	if p.stops > 0 {
		keys = append(keys, key{`<circle r="5" fill="none" stroke="` + ink + `" stroke-width="1.3"/>`, "first stop"})
	}
	if p.file.Home != nil {
		keys = append(keys, key{`<path d="M-4-4h8v8h-8z"/>`, "home"})
	}
	if p.outlined {
		keys = append(keys,
			key{`<path d="M-7-4h14v8h-14z" fill="` + hullColour + `"/>`, "convex hull"},
			key{`<path d="M-7-4h14v8h-14z" fill="` + lineColour + `"/>`, "line"})
	}
	return keys
}

func (p *picture) legend(keys []key) {
	const keyWidth = (pictureWidth - 2*margin) / keysInARow
	p.y += 4
	for i, key := range keys {
		if i%keysInARow == 0 {
			p.y += lineHeight
		}
		fmt.Fprintf(&p.body, `<g transform="translate(%d %g)">%s<text x="14" y="4.5">%s</text></g>`+"\n",
			margin+8+i%keysInARow*keyWidth, p.y-4, key.mark, text(key.label))
	}
}

func (p *picture) finish() []byte {
	height := p.y + margin - 4
	return fmt.Appendf(nil, `<svg `+namespaces+` role="img" `+
		`width="%[1]d" height="%[2]g" viewBox="0 0 %[1]d %[2]g" font-family="system-ui, sans-serif" font-size="13" fill="%[3]s">`+"\n"+
		`<title>%[4]s</title>`+"\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n%[5]s</svg>\n",
		pictureWidth, height, ink, text(p.result.Name), p.body.Bytes())
}
