package catalog_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/testkit/boardtext"
	"github.com/hulltour/hulltour/internal/testkit/routes"
)

const eagleParts = "C1 0.00 0.00 90 100n C0402\nC2 10.00 0.00 0 100n 50V X7R C0402\nC3 10.00 10.00 180  C0402\n"

func readList(t *testing.T, text string, options catalog.ReadOptions) format.Document {
	t.Helper()
	kind, err := catalog.Examine(catalog.Clues{Head: []byte(text), Standing: catalog.Alone})
	if err != nil {
		t.Fatal(err)
	}
	document, err := kind.Entry().Read([]byte(text), options)
	if err != nil {
		t.Fatal(err)
	}
	return document
}

func TestAListSaysWhatItsPointsAre(t *testing.T) {
	for want, lists := range map[format.Content]map[string]string{
		format.Placement: {
			"KiCad CSV":  "Ref,Val,Package,PosX,PosY,Rot,Side\nC1,1n,C_0402,1,2,90,top\nR1,1k,R_0402,3,4,0,top\n",
			"KiCad text": "### Footprint positions\n## Unit = mm, Angle = deg.\n# Ref Val Package PosX PosY Rot Side\nC1 1n C_0402 1 2 90 top\nR1 1k R_0402 3 4 0 top\n## End\n",
			"Altium": "Altium Designer Pick and Place Locations\nD:\\drill press\\top.csv\n\n" +
				"Designator,Layer,Center-X(mm),Center-Y(mm),Rotation\nC1,TopLayer,1,2,90\nR1,TopLayer,3,4,0\n",
			"JLC":                  "Designator,Mid X,Mid Y,Layer,Rotation\nC1,1mm,2mm,T,0\nC2,3mm,4mm,B,0\n",
			"EasyEDA":              "Designator\tFootprint\tMid X\tMid Y\tPad X\tPad Y\tLayer\tRotation\nC1\t0402\t1mm\t2mm\t0mm\t2mm\tT\t0\nC2\t0402\t3mm\t4mm\t2mm\t4mm\tT\t0\n",
			"Eagle":                "C1 1.00 2.00 90 100n C0402\nC2 3.00 4.00 0 100n 50V X7R C0402\n",
			"Eagle, own names":     "GND 1.00 2.00 90 PAD\nRESET 3.00 4.00 180 PAD\n",
			"Allegro":              "UUNITS = MILS\n# refdes ! symbol_x ! symbol_y ! rotation ! mirror ! symbol_name\nU1 ! 1 ! 2 ! 180 ! ! SO8\nU2 ! 3 ! 4 ! 0 ! m ! SO8\n",
			"Allegro, no header":   "UUNITS = MILS\nC39 1.0 2.0 150 m CAP\nC42 3.0 4.0 210 CAP\n",
			"PADS":                 "PartType,RefDes,PartDecal,Pins,Layer,Orient.,X,Y\n1n,C1,0402,2,Top,0,1,2\n1k,R1,0402,2,Top,90,3,4\n",
			"DipTrace, with ruler": "RefDes\tPattern\tCenter X (mm)\tCenter Y (mm)\tSide\tRotation\n__________\n\nC1\t0603\t1\t2\tTop\t0\nC2\t0603\t3\t4\tTop\t90\n",
			"designators alone":    "R1,1,2\nC7,3,4\n",
			"a nozzle as the tool": "x,y,rotation,tool\n1,2,90,N1\n3,4,0,N2\n",
			"JSON":                 `[{"ref":"R1","x":1,"y":2,"rotation":90},{"ref":"R2","x":3,"y":4,"rotation":0}]`,
		},
		format.Holes: {
			"a diameter":      "x,y,diameter\n1,2,0.8\n3,4,1\n",
			"a tool":          "x,y,tool\n1,2,T1\n3,4,T1\n",
			"holes of parts":  "RefDes,Net,X,Y,Hole size (mm),Rotation\nJ1,GND,1,2,0.8,0\nJ2,VCC,3,4,0.8,90\n",
			"a size left out": "x,y,dia\n1,2,0.8\n3,4,\n",
			"JSON":            `[{"x":1,"y":2,"diameter":0.8},{"x":3,"y":4,"diameter":0.8}]`,
		},
		format.Pads: {
			"nets":              "Net,X,Y\nGND,1,2\nVCC,3,4\n",
			"a title":           "Test point report\n\nName,X,Y\na,1,2\nb,3,4\n",
			"some with no hole": "Pin,X,Y,Drill\n1,1,2,0.8\n2,3,4,0\n",
		},
		format.Apertures: {"D codes": "D-Code,Shape,X,Y\nD10,rect,1,2\nD11,oval,3,4\n"},
		format.Places: {
			"CSV":     "city,lon,lat\na,1,2\nb,3,4\n",
			"JSON":    `[{"lat":2,"lng":1},{"Longitude":3,"Latitude":4}]`,
			"GeoJSON": `{"type":"MultiPoint","coordinates":[[1,2],[3,4]]}`,
		},
		format.Unstated: {
			"bare":               "1,2\n3,4\n",
			"labels":             "name,x,y\nP1,1,2\nH2,3,4\n",
			"a circle of holes":  "x,y,angle\n1,2,0\n3,4,90\n",
			"a title with holes": "Hole placement\n\nx,y\n1,2\n3,4\n",
			"JSON":               "[[1,2],[3,4]]",
		},
	} {
		for name, text := range lists {
			t.Run(want.String()+"/"+name, func(t *testing.T) {
				document := readList(t, text, catalog.ReadOptions{})
				board := document.Board()
				if board.Content != want {
					t.Errorf("it is %s", board.Content)
				}
				var got []float64
				for _, group := range board.Groups {
					for _, point := range group.Points {
						got = append(got, point.X, point.Y)
					}
				}
				if !slices.Equal(got, []float64{1, 2, 3, 4}) {
					t.Errorf("got the coordinates %v", got)
				}
				output, err := document.Reorder(routes.Backward(board))
				if err != nil || len(output) != len(text) {
					t.Errorf("reordered to %q, %v", output, err)
				}
			})
		}
	}
}

func TestAListWarnsOfWhatItsTourLeavesOut(t *testing.T) {
	const (
		square = "100,100 110,100 110,110 100,110"
		header = "line 1 was taken for a header"
		z      = "Z is ignored"
		sides  = "both sides"
	)
	for name, test := range map[string]struct {
		text, points string
		warnings     []string
	}{
		"pandas":               {"0,1\n100,100\n110,100\n110,110\n100,110\n", square, []string{header}},
		"pandas, with index":   {",0,1\n0,100,100\n1,110,100\n2,110,110\n3,100,110\n", square, []string{"columns 2 and 3", header}},
		"pandas, fractions":    {"0,1\n1.0,2.0\n3.5,4.0\n", "1,2 3.5,4", []string{header}},
		"0,1 on a small grid":  {"0,1\n1,1\n2,0\n3,2\n", "0,1 1,1 2,0 3,2", []string{"may be a header"}},
		"a grid of 90":         {"90,90\n180,270\n", "90,90 180,270", nil},
		"Z":                    {"x,y,z\n0,0,0\n10,0,500\n10,10,0\n0,10,500\n", "0,0 10,0 10,10 0,10", []string{z}},
		"Z in JSON":            {`[{"x":0,"y":0,"z":1},{"x":1,"y":0,"z":2}]`, "0,0 1,0", []string{z}},
		"Z that never differs": {"x,y,z\n0,0,1\n10,0,1.0\n", "0,0 10,0", nil},
		"Z in the last row":    {"x,y,z\n" + strings.Repeat("1,1,0\n", 500) + "1,1,2\n", strings.TrimSpace(strings.Repeat("1,1 ", 501)), []string{z}},
		"sides": {"Designator,Mid X,Mid Y,Layer\nA,0mm,0mm,Top\nB,10mm,0mm,Bottom\nC,10mm,10mm,Top\nD,0mm,10mm,Bottom\n",
			"0,0 10,0 10,10 0,10", []string{sides}},
		"sides as letters": {"Designator,Mid X,Mid Y,Layer,Rotation\nC1,10.5mm,3mm,T,0\nC2,1mm,30mm,B,0\n", "10.5,3 1,30", []string{sides}},
		"one side":         {"Designator,Mid X,Mid Y,Layer\nA,0,0,Top\nB,10,0,Top\n", "0,0 10,0", nil},
		"latitudes": {"id,Latitude,Longitude\n1,59.91,10.75\n2,60.39,5.32\n3,69.65,18.96\n4,63.43,10.39\n",
			"59.91,10.75 60.39,5.32 69.65,18.96 63.43,10.39", nil},
	} {
		t.Run(name, func(t *testing.T) {
			board := readList(t, test.text, catalog.ReadOptions{}).Board()
			if got := boardtext.Of(board); got != test.points {
				t.Errorf("got %s, want %s", got, test.points)
			}
			says := func(warning string) func(string) bool {
				return func(got string) bool { return strings.Contains(got, warning) }
			}
			for _, want := range test.warnings {
				if !slices.ContainsFunc(board.Warnings, says(want)) {
					t.Errorf("no warning says %q", want)
				}
			}
			if len(board.Warnings) != len(test.warnings) {
				t.Errorf("got the warnings %q", board.Warnings)
			}
		})
	}
}

func TestAPlacementFileSplitBySideIsNoListOfHoles(t *testing.T) {
	var options catalog.ReadOptions
	options.CSV.ToolColumn = "Layer"
	board := readList(t, "Designator,Mid X,Mid Y,Layer\nA,0,0,Top\nB,10,0,Bottom\n", options).Board()
	if board.Content != format.Placement || len(board.Groups) != 2 || len(board.Warnings) > 0 {
		t.Errorf("it is %s in %d tours, with %q", board.Content, len(board.Groups), board.Warnings)
	}
}

func TestAFileThatIsFoundIsTakenOrHasAReason(t *testing.T) {
	for text, want := range map[string]string{
		"Name;X;Y\nA;0,5;0\nB;10,5;0\n":                              "",
		"Designator,Mid X,Mid Y,Layer,Rotation\nC1,10.5mm,3mm,T,0\n": "",
		eagleParts: "a placement file without a header",
		"city,lat,lon\nOslo,59.91,10.75\nBergen,60.39,5.32\n":          "",
		"city,lat,lon\nOslo,59°55N,10°45E\nBergen,60°23N,5°19E\n":      "no X and Y columns",
		`[{"lat":59.9,"lon":10.7},{"lat":60.3,"lon":5.3}]`:             "",
		"Item,Qty,Designator,Footprint\n1,2,R1 R2,0402\n2,1,C1,0603\n": "a list of parts",
		"Designator X Y Rotation Comment\nR1 1 2 90 1k 1% thin film\n": "a placement file whose rows",
		`{"name":"board"}`:  "JSON with no list of points",
		"Read this first\n": "no X and Y columns",
		"%PDF-1.7\n":        "a PDF",
		"Rar!\x1a\x07\x00":  "a RAR archive",
		"":                  "empty",
	} {
		switch kind, reason := catalog.Examine(catalog.Clues{Head: []byte(text)}); {
		case (kind == "") == (reason == nil), (want == "") != (reason == nil):
			t.Errorf("%q is taken as %q, with the reason %v", text, kind, reason)
		case reason != nil && !strings.Contains(reason.Error(), want):
			t.Errorf("%q: got %q, want %q", text, reason, want)
		}
	}
}
