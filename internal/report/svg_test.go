package report

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/testkit/shareddata"
)

// solved is a job that has been run.
type solved struct {
	file   *job.File
	result job.Result
}

func solveJob(tb testing.TB, name, data, options string) solved {
	tb.Helper()
	parsed, err := job.ParseOptions(options)
	must(tb, err)
	j := job.Job{Batch: "b", Name: name, Data: []byte(data), Options: parsed}
	result, err := job.Run(tb.Context(), j, nil)
	must(tb, err)
	if result.Status != job.Done {
		return solved{result: result}
	}
	file, err := job.Read(j)
	must(tb, err)
	return solved{file, result}
}

func example(tb testing.TB, name string) solved {
	data, err := os.ReadFile(filepath.Join(shareddata.ModuleRoot(tb), "examples", name))
	must(tb, err)
	return solveJob(tb, name, string(data), "")
}

// scattered is a job of random points, visited in strips to spare the solver.
func scattered(tb testing.TB, count int) solved {
	random, data := rand.New(rand.NewPCG(1, 2)), []byte("x,y\n")
	for range count {
		data = fmt.Appendf(data, "%.3f,%.3f\n", 300*random.Float64(), 200*random.Float64())
	}
	j := job.Job{Name: "scattered.csv", Data: data}
	file, err := job.Read(j)
	must(tb, err)
	group, result := &file.Groups[0], j.Result(job.Done)
	route := group.InputRoute()
	place := func(stop int32) int {
		p := group.Points[stop]
		strip := int(p.Y)
		return strip*1e6 + int(p.X*1000)*(1-strip%2*2)
	}
	slices.SortFunc(route.Order, func(a, b int32) int { return place(a) - place(b) })
	problem := file.Problems(group)[0]
	result.Points, result.InputLength, result.Length = count, problem.Length(group.InputRoute()), problem.Length(route)
	result.Tours = []job.Tour{{Route: route}}
	return solved{file, result}
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// element is a parsed piece of a picture.
type element struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Text     string     `xml:",chardata"`
	Children []element  `xml:",any"`
}

func (s solved) picture(t *testing.T) element {
	t.Helper()
	var root element
	must(t, xml.Unmarshal(SVG(s.file, &s.result), &root))
	return root
}

func (e element) attr(name string) string {
	if i := slices.IndexFunc(e.Attrs, func(a xml.Attr) bool { return a.Name.Local == name }); i >= 0 {
		return e.Attrs[i].Value
	}
	return ""
}

func (e element) number(name string) float64 {
	n, _ := strconv.ParseFloat(e.attr(name), 64)
	return n
}

// all returns the descendants of a tag or class.
func (e element) all(name string) (found []element) {
	for _, child := range e.Children {
		if child.XMLName.Local == name || slices.Contains(strings.Fields(child.attr("class")), name) {
			found = append(found, child)
		}
		found = append(found, child.all(name)...)
	}
	return found
}

var pathToken = regexp.MustCompile(`[mlz]|-?\d+`)

// strokes interprets the paths below an element. A dot is a stroke of no length.
func (e element) strokes() (strokes [][2]cell) {
	for _, path := range e.all("path") {
		var at cell
		command := ""
		for tokens := pathToken.FindAllString(path.attr("d"), -1); len(tokens) > 0; {
			dx, err := strconv.Atoi(tokens[0])
			if err != nil {
				if command, tokens = tokens[0], tokens[1:]; command == "z" {
					strokes = append(strokes, [2]cell{at, at})
				}
				continue
			}
			dy, _ := strconv.Atoi(tokens[1])
			to := cell{at.x + dx, at.y + dy}
			if command == "l" {
				strokes = append(strokes, [2]cell{at, to})
			}
			at, tokens = to, tokens[2:]
		}
	}
	return strokes
}

func (e element) drawnTravel() (cells float64) {
	for _, tool := range e.all("travel") {
		for _, s := range tool.strokes() {
			cells += math.Hypot(float64(s[1].x-s[0].x), float64(s[1].y-s[0].y))
		}
	}
	return cells
}

const twoTools = "M48\nMETRIC\nT1C2.0\nT2C4.0\n%\nT1\nX1.0Y1.0\nX99.0Y49.0\nX50.0Y1.0\nX1.0Y49.0\nT2\nX20.0Y20.0G85X30.0Y20.0\nX80.0Y30.0\nM30\n"

func TestHolesAreToScaleWithYUpward(t *testing.T) {
	// The board is 100 by 50 mm, which makes 40 cells a millimetre.
	root := solveJob(t, "a.drl", twoTools, "").picture(t)
	tools := root.all("defs")[0].Children
	dot := func(x, y int) [2]cell { return [2]cell{{x, y}, {x, y}} }
	for i, want := range []struct {
		width   float64
		strokes [][2]cell
	}{
		{80, [][2]cell{dot(40, 1960), dot(3960, 40), dot(2000, 1960), dot(40, 40)}},
		{160, [][2]cell{dot(3200, 800), {{800, 1200}, {1200, 1200}}}},
	} {
		if width, got := tools[i].number("stroke-width"), tools[i].strokes(); width != want.width || !slices.Equal(got, want.strokes) {
			t.Errorf("tool %d: got width %v and %v, want %v", i, width, got, want)
		}
	}
	if start := root.all("before")[0].all("start")[0]; start.number("cx") != 40 || start.number("cy") != 1960 {
		t.Errorf("the start is marked at %v, not at the first hole", start.Attrs)
	}
}

func TestTheCaptionHasTheSizeLengthsAndGap(t *testing.T) {
	s := solveJob(t, "a.drl", twoTools, "home=-40,90")
	s.result.InputLength, s.result.Length, s.result.LowerBound, s.result.Optimal = 404, 101, 100, false
	svg := string(SVG(s.file, &s.result))
	for _, want := range []string{"5 holes, 1 slot, 2 tools on 100.00 × 50.000 mm", "404.00 mm", "101.00 mm, 75.0% saved", "at most 1.00% above optimal"} {
		if !strings.Contains(svg, want) {
			t.Errorf("the picture lacks %q", want)
		}
	}
}

func TestTheDrawnTravelHasTheResultsLength(t *testing.T) {
	for name, s := range map[string]solved{
		"board":  example(t, "board.drl"),
		"list":   scattered(t, 1000),
		"closed": solveJob(t, "a.drl", twoTools, "path=closed"),
		"home":   solveJob(t, "a.drl", twoTools, "path=closed home=-40,90"),
		"passes": solveJob(t, "a.drl", strings.Replace(twoTools, "X50.0", "M09\nX50.0", 1), "path=closed"),
	} {
		root, scale := s.picture(t), newDrawing(s.file, s.result.ID).grid.scale
		for panel, want := range map[string]float64{"before": s.result.InputLength, "after": s.result.Length} {
			if got := root.all(panel)[0].drawnTravel() / scale; math.Abs(got/want-1) > 1e-3 {
				t.Errorf("%s, %s: drew %v, want %v", name, panel, got, want)
			}
		}
	}
}

func TestEachToolHasAColourOfItsOwn(t *testing.T) {
	seen := map[string]bool{}
	for tool := range 100 {
		if c := colour(tool); seen[c] || len(c) != len("#rrggbb") {
			t.Fatalf("tool %d has the colour %s", tool, c)
		}
		seen[colour(tool)] = true
	}
}

func TestAnExactInstanceShowsItsHullAndLine(t *testing.T) {
	after := example(t, "three-rows.csv").picture(t).all("after")[0]
	if len(after.all("hull")) != 1 || len(after.all("line")) != 1 {
		t.Errorf("got %d hulls and %d lines, want one of each", len(after.all("hull")), len(after.all("line")))
	}
	if hulls := scattered(t, 50).picture(t).all("hull"); len(hulls) != 0 {
		t.Error("scattered points got a hull")
	}
}

func TestArcsAreTracedTheRightWayRound(t *testing.T) {
	for code, want := range map[string]geom.Box{
		"G02": {Min: geom.Point{X: -0.5, Y: -0.5}, Max: geom.Point{X: 20.5, Y: 10.5}},
		"G03": {Min: geom.Point{X: -0.5, Y: -10.5}, Max: geom.Point{X: 20.5, Y: 0.5}},
	} {
		got := extent(solveJob(t, "a.drl", "M48\nMETRIC\nT1C1.0\n%\nT1\nG00X0.0Y0.0\nM15\n"+code+"X20.0Y0.0A10.0\nM16\nM30\n", "").file, nil)
		if math.Abs(got.Min.Y-want.Min.Y)+math.Abs(got.Max.Y-want.Max.Y)+math.Abs(got.Max.X-want.Max.X) > 1e-6 {
			t.Errorf("%s: got %v, want %v", code, got, want)
		}
	}
}

func TestDegenerateBoardsGiveFinitePictures(t *testing.T) {
	for _, data := range []string{
		"x,y\n5,5\n", "x,y\n5,5\n5,5\n", "x,y\n0,0\n0,9\n", "x,y\n0,0\n9,0\n", "x,y\n0,0\n1e-49,0\n", "x,y\n-1e12,0\n1e12,1\n",
		"x,y,tool\n0,0,a\n1e-310,0,b\n",
		"M48\nMETRIC\nT1C1.0\n%\nM30\n", "M48\nMETRIC\nT1C1.0\n%\nT1\nX1.0Y1.0\nM30\n",
	} {
		s := solveJob(t, "a", data, "")
		if s.file == nil {
			t.Fatalf("%q: %s", data, s.result.Error)
		}
		height := s.picture(t).number("height")
		if svg := SVG(s.file, &s.result); bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) || height < 200 || height > 800 {
			t.Errorf("%q gives\n%s", data, svg)
		}
	}
}

func TestANameStaysTextInAPicture(t *testing.T) {
	root := solveJob(t, "<script>&\"\x1b\uffff.drl", twoTools, "").picture(t)
	if got, want := root.all("title")[0].Text, `<script>&"\x1b\uffff.drl`; got != want || len(root.all("script")) > 0 {
		t.Errorf("got the title %q, want %q", got, want)
	}
}

func TestALargePictureKeepsEveryPointAndSaysWhatItThins(t *testing.T) {
	const points = 100_000
	s := scattered(t, points)
	root, svg := s.picture(t), SVG(s.file, &s.result)
	if got := len(root.all("defs")[0].strokes()); got != points {
		t.Errorf("drew %d points", got)
	}
	if got := bytes.Count(svg, []byte("is drawn")); got != 1 {
		t.Errorf("%d panels say that they are thinned, want only the first", got)
	}
	if len(svg) > 25*points {
		t.Errorf("the picture has %d bytes", len(svg))
	}
}
