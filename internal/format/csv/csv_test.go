package csv_test

import (
	stdcsv "encoding/csv"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/csv"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/testkit/boardtext"
	"github.com/hulltour/hulltour/internal/testkit/routes"
)

func read(t *testing.T, text string, options csv.Options) format.Document {
	t.Helper()
	doc, err := csv.Read([]byte(text), options)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return doc
}

func TestEveryWayOfSavingGivesTheCleanResult(t *testing.T) {
	const want = "1.5,-2 1200,4.25"
	for name, text := range map[string]string{
		"clean":                  "x,y\n1.5,-2\n1200,4.25\n",
		"no header":              "1.5,-2\n1200,4.25",
		"labels, no header":      "a,1.5,-2\nb,1200,4.25\n",
		"tabs":                   "X\tY\n1.5\t-2\n1200\t4.25\n",
		"blanks":                 "  1.5   -2\n 1200 \t 4.25\n",
		"blanks, decimal comma":  "1,5 -2\n1200 4,25\n",
		"blanks, units":          "n X (mm) Y (mm) z\n1 1.5 -2 7\n2 1200 4.25 7\n",
		"blanks, split names":    "Part Mid X Mid Y Pad X Pad Y\nR1 1.5mm -2mm 0 0\nR2 1200mm 4.25mm 0 0\n",
		"blanks, Ref first":      "Ref X Y\nR1 1.5 -2\nR2 1200 4.25\n",
		"commented header":       "## made by hand\n# Ref PosX PosY Rot\nR1 1.5 -2 90\nR2 1200 4.25 0\n## End\n",
		"Markdown":               "| x | y |\n|---|---|\n| 1.5 | -2 |\n| 1200 | 4.25 |\n",
		"a fence":                "```csv\nx,y\n1.5,-2\n1200,4.25\n```\n",
		"KiCad positions":        "Ref,Val,PosX,PosY,Rot\n\"R1\",\"1,5k\",1.5,-2,0\n\"R2\",\"10\",1200,4.25,90\n",
		"Altium positions":       "\"Designator\",\"Center-X(mm)\",\"Center-Y(mm)\"\n\"R1\",\"1.5\",\"-2\"\n\"R2\",\"1200\",\"4.25\"\n",
		"y first":                "y (mm),id,x (mm)\n-2,1,1.5\n4.25,2,1200\n",
		"an index without name":  ",x,y\n0,1.5,-2\n1,1200,4.25\n",
		"byte-order mark":        "\xef\xbb\xbfx,y\r\n1.5,-2\r\n1200,4.25\r\n",
		"UTF-16":                 "\xff\xfe" + strings.Join(strings.Split("x\ty\r\n1.5\t-2\r\n1200\t4.25", ""), "\x00") + "\x00",
		"Windows-1252":           "Gr\xf6\xdfe;X;Y\n\xb5;1,5;-2\n\xe4;1200;4,25\n",
		"Shift JIS":              "\x96\xbc\x91\x4f,x,y\n\x83\x7c,1.5,-2\n\x83\x5c,1200,4.25\n",
		"semicolons":             "x;y\n1,5;-2\n1.200;4,25\n",
		"semicolons, points":     "x;y\n1.5;-2\n1200;4.25\n",
		"sep line":               "sep=;\nx;y\n1,5;-2\n1200;4,25\n",
		"quoted decimal commas":  "x,y\n\"1,5\",-2\n1200,\"4,25\"\n",
		"thousands":              "x,y\n1.5,-2\n\"1,200\",4.25\n",
		"typographic":            "x;y\n１,５;−2\n1\u00a0200;4,25\n",
		"exponents":              "x,y\n1.5e0,-2E+00\n1.2e3,+4.25\n",
		"title rows":             "Board 7, rev 2\nExported,2024\n\nx,y\n1.5,-2\n1200,4.25\n",
		"units row":              "x,y\nmm,mm\n1.5,-2\n1200,4.25\n",
		"empty rows":             "x,y,\n\n1.5,-2,\n,,\n  \n1200,4.25,\n\n",
		"mixed line ends":        "x,y\r1.5,-2\r\r\n1200,4.25\n\x1a",
		"header repeated":        "x,y\n1.5,-2\nx,y\n1200,4.25\n",
		"a line end in a cell":   "note,x,y\n\"two\nlines, \"\"3,4\"\"\",1.5,-2\n6\" nail,1200,4.25\n",
		"a count first":          "2\n1.5 -2\n1200 4.25\n",
		"names in camel case":    "HoleX,HoleY,Depth\n1.5,-2,1\n1200,4.25,1\n",
		"sizes beside positions": "Size X,Size Y,Pad X,Pad Y\n7,7,1.5,-2\n7,7,1200,4.25\n",
		"sums beside positions":  "sum_x,sum_y,Pad X,Pad Y\n7,7,1.5,-2\n7,7,1200,4.25\n",
		"a point left out":       "x,y\n1.5,-2\n#7,7\n1200,4.25\n",
	} {
		t.Run(name, func(t *testing.T) {
			doc := read(t, text, csv.Options{})
			if got := boardtext.Of(doc.Board()); got != want || len(doc.Board().Warnings) > 0 {
				t.Errorf("got %s, with warnings %q", got, doc.Board().Warnings)
			}
			output, err := doc.Reorder(routes.Backward(doc.Board()))
			if got := boardtext.Of(read(t, string(output), csv.Options{}).Board()); got != "1200,4.25 1.5,-2" || len(output) != len(text) || err != nil {
				t.Errorf("wrote %q, %v", output, err)
			}
			if head, _ := format.Decode([]byte(text)); !csv.Sniff(head, csv.Options{}) {
				t.Error("not recognised")
			}
		})
	}
}

func TestColumnsUnitsAndWarnings(t *testing.T) {
	for _, c := range []struct {
		text    string
		options csv.Options
		want    string
		unit    format.Unit
		warning string
	}{
		{text: "x,y\n", want: ""},
		{text: "Tool,X,Y,Dia\nA,1,2,0.8\nB,3,4,1\nA,5,6,0.8\n", want: "A ⌀0.8: 1,2 5,6; B ⌀1: 3,4"},
		{text: "x (in),y (in),diameter (mm)\n1,2,25.4\n", want: "⌀1: 1,2", unit: format.Inch},
		{text: "Units used: mil\nx,y\n1,2\n", want: "1,2", unit: format.Mil},
		{text: "tool,x,y\nfräse,1,2\nfra\u0308se,3,4\n", want: "fräse: 1,2 3,4"},
		{text: "tool,x,y\nT1,1,2\nt1,3,4\n", want: "T1: 1,2; t1: 3,4", warning: "two tools"},
		{text: "tool,x,y\nA,1,2\n,3,4\nB,5,6\n", want: "A: 1,2; 3,4; B: 5,6", warning: "name no tool"},
		{text: "east,north,bit\n1,2,7\n", options: csv.Options{XColumn: "North", YColumn: "1", ToolColumn: "bit"}, want: "7: 2,1"},
		{text: "9,1,2\n8,3,4\n", options: csv.Options{XColumn: "2", YColumn: "3"}, want: "1,2 3,4"},
		{text: "east,north\n1,2\n", want: "1,2", warning: "columns 1 and 2 were taken"},
		{text: "people,lon,height,lat\n7,1,8,2\n", want: "1,2"},
		{text: "lon,lat\n1,200\n", want: "1,200", warning: "the latitude 200 is beyond 90 degrees"},
		{text: "1,5,6\n2,7,8\n3,9,0\n", want: "5,6 7,8 9,0", warning: "columns 2 and 3 were taken"},
		{text: "n,x,y\na,1,2\nb,3,4\nTotal,4,6\n", want: "1,2 3,4", warning: "line 4 was taken for a row of totals"},
		{text: "n,x,y\na,1,2\nb,3,4\nAverage,2,3\n", want: "1,2 3,4", warning: "line 4 was taken for a row of totals"},
		{text: "Rev 2,2024\n1,2\n3,4\n", want: "1,2 3,4", warning: "line 1 was taken for a title"},
		{text: "Size;100;80\n;;\nn;x;y\na;1;2\n", want: "1,2", warning: "line 1 was taken for a title"},
		{text: "n,x,y\na,1,2\n# 2,3,4\n\"# 3\",5,6\n", want: "1,2 5,6", warning: "line 3 was taken for a comment"},
		{text: "x,y\n1,2\n3,4\n,\nExported 5 May,\nPage 1,\n", want: "1,2 3,4", warning: "from line 5 on was taken for a note"},
		{text: "# Ref  Val  PosX  PosY\nR1  1k  1  2\nR2  3k 1 W   3  4\n", want: "1,2 3,4"},
		{text: "x;y\n1,250;3\n", want: "1.25,3"},
		{text: "x;y\n1.250;3.000\n", want: "1.25,3", warning: "a decimal point was assumed"},
		{text: "x;y\n1.250;3\n", options: csv.Options{DecimalMark: csv.Comma}, want: "1250,3"},
		{text: "x\ty\n1,250\t3\n", options: csv.Options{DecimalMark: csv.Point}, want: "1250,3"},
	} {
		board := read(t, c.text, c.options).Board()
		got, warning := boardtext.Of(board), strings.Join(board.Warnings, "")
		if got != c.want || board.Unit != c.unit || !strings.Contains(warning, c.warning) || (warning == "") != (c.warning == "") {
			t.Errorf("%q: got %s in %q, with warning %q", c.text, got, board.Unit, warning)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"x,y\n1,2\n3,abc\n":             `line 3: y "abc" is not a number`,
		"x,y\r\n\r\n1,NaN\r\n":          `line 3: y "NaN" is not a finite number`,
		"x,y\n-inf,1\n":                 `line 2: x "-inf" is not a finite number`,
		"x,y\n1e300,1\n":                `line 2: x "1e300" is beyond the limit`,
		"x,y\n1,2\n#DIV/0!,#N/A\n":      `line 3: x "#DIV/0!" is not a number`,
		"n,x,y\n\"a\nb\",1,2\nc,3\n":    "line 4: y is missing",
		"x,y,n\n1,2,6\"\n3,4,\"a\n":     "line 3: a quote opens a cell",
		"x,y\n1,5,2,5\n":                "line 2: 4 cells in a table of 2 columns",
		"1.O,2\n3,4\n":                  `line 1: x "1.O" is not a number`,
		"n/a,2\n3,4\n":                  `line 1: x "n/a" is not a number`,
		",2\n3,4\n":                     "line 1: x is missing",
		"#DIV/0!,2\n3,4\n":              `line 1: x "#DIV/0!" is not a number`,
		"about 1,2.5\n3,4\n":            `line 1: x "about 1" is not a number`,
		"3\n1 2\n3 4\n":                 "line 1: y is missing",
		"x,y\n1,2\noops\n":              `line 3: x "oops" is not a number`,
		"x,y\n1,2\n\noops\n3,4\n":       `line 4: x "oops" is not a number`,
		"x,y\n1,2\n\n3\n":               "line 4: y is missing",
		"x=1,y=2\nx=3,y=4\n":            "found no columns named x and y",
		"X Size,Y Size,E,N\n1,2,3,4\n":  "line 1: 4 columns hold numbers",
		"x\ty\n1,250\t3\n":              `line 2: in "1,250" the comma may be`,
		"x;y\n27;3\n1.540;60\n":         `line 3: in "1.540" the point may be`,
		"x;y\n1,5;2.5\n":                `line 2: y "2.5" does not go with the decimal comma`,
		"x,X,y\n1,2,3\n":                "line 1: both \"x\" (column 1) and \"X\" (column 2)",
		"x (mm),y (in)\n1,2\n":          "line 1: coordinates are in both mm and in",
		"7,1,2\n9,3,4\n":                "line 1: 3 columns hold numbers",
		"x,z\n1,2\n":                    "line 1: there is a column for x but none for y",
		"1,2\n3,4\nx,y\n":               "line 1: a row of numbers stands above the header",
		"a,1,2\nname,x,y\nzed,3,4\n":    "line 1: a row of numbers stands above the header",
		"Dear reader,\nno points here.": "found no columns named x and y",
	} {
		if _, err := csv.Read([]byte(text), csv.Options{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	if _, err := csv.Read([]byte("x,y\n1,2\n"), csv.Options{ToolColumn: "bit"}); err == nil || !strings.Contains(err.Error(), `no column is named "bit"`) {
		t.Errorf("an absent tool column: got %v", err)
	}
}

func TestSniff(t *testing.T) {
	for text, want := range map[string]bool{
		"x,y\noops,1\n":                   true,
		"Board\nx,y\n1,2\n3,oops\n":       true,
		"Ref,Value,Qty\nR1,10k,2\n":       false,
		"file,n,sum_x,sum_y\na,2,3,4\n":   false,
		"Part,Price,Qty\nR1,0.1,2\n":      false,
		"Log\nOFFSET\tx:0\ty:0\nFEED\t1":  false,
		"def f(a,\n  x, y):\n  return x":  false,
		"Part X Y Note\nR1 1 2 two words": false,
	} {
		if got := csv.Sniff([]byte(text), csv.Options{}); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

// The standard library writes the input and reads the output.
func TestRandomRowsTravelWhole(t *testing.T) {
	notes := []string{"", "plain", "a,b;c", `6" nail`, "two\nlines", "1,2", "x", "#1", "日本", "tab\there"}
	for seed := range uint64(1000) {
		random := rand.New(rand.NewPCG(seed, 0))
		number := func() string { return strconv.FormatFloat(float64(random.IntN(4001)-2000)/4, 'f', -1, 64) }
		rows := [][]string{{"note", "Y", "tool", "X"}}
		for range 1 + random.IntN(12) {
			rows = append(rows, []string{notes[random.IntN(len(notes))], number(), fmt.Sprint("T", random.IntN(3)), number()})
		}
		var text strings.Builder
		writer := stdcsv.NewWriter(&text)
		writer.Comma, writer.UseCRLF = rune(",;\t|"[random.IntN(4)]), random.IntN(2) == 0
		if err := writer.WriteAll(rows); err != nil {
			t.Fatal(err)
		}
		doc := read(t, text.String(), csv.Options{})
		order, want := routes.Shuffled(doc.Board(), seed), [][]string{rows[0]}
		for i, group := range doc.Board().Groups {
			own := slices.DeleteFunc(slices.Clone(rows), func(row []string) bool { return row[2] != group.Tool })
			for _, stop := range order[i].Order {
				if want = append(want, own[stop]); fmt.Sprint(group.Points[stop]) != "{"+own[stop][3]+" "+own[stop][1]+"}" {
					t.Fatalf("seed %d: %q was read as %v", seed, own[stop], group.Points[stop])
				}
			}
		}
		output, _ := doc.Reorder(order)
		reader := stdcsv.NewReader(strings.NewReader(string(output)))
		reader.Comma = writer.Comma
		if got, err := reader.ReadAll(); err != nil || len(got) != len(rows) || !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("seed %d: got %q, %v\nwant %q", seed, got, err, want)
		}
	}
}

func TestWriteKeepsTextAsText(t *testing.T) {
	stops := geom.Stops{Points: []geom.Point{{X: 1, Y: 2}, {X: 3, Y: 4}}, Slots: []geom.Slot{{Stop: 1, End: geom.Point{X: 5, Y: 4}}}}
	board := &format.Board{Unit: format.Millimetre, Groups: []format.Group{{Tool: `=A1,"b"`, Diameter: 0.8, Stops: stops}}}
	want := `x,y,tool,diameter,position,input_index,end_x,end_y,unit
5,4,"'=A1,""b""",0.8,1,2,3,4,mm
1,2,"'=A1,""b""",0.8,2,1,,,mm
`
	if got := string(csv.Write(board, routes.Backward(board))); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
