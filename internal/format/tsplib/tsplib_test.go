package tsplib_test

import (
	"os"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/tsplib"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/testkit/boardtext"
	"github.com/hulltour/hulltour/internal/testkit/routes"
	"github.com/hulltour/hulltour/internal/testkit/shareddata"
)

func read(t *testing.T, data []byte) format.Document {
	t.Helper()
	doc, err := tsplib.Read(data)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func shared(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(shareddata.Path(t, "tsplib", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func closedLength(board *format.Board) float64 {
	points, length := board.Groups[0].Points, 0.0
	for i, p := range points {
		length += board.Cost.Dist(p, points[(i+1)%len(points)])
	}
	return length
}

func TestOptimalToursMeasureTheirPublishedLengths(t *testing.T) {
	for name, want := range map[string]float64{"a280": 2579, "att48": 10628, "berlin52": 7542, "pcb442": 50778, "ulysses22": 7013} {
		doc := read(t, shared(t, name+".tsp"))
		toured, err := doc.ReadBack(shared(t, name+".opt.tour"))
		if err != nil {
			t.Fatal(err)
		}
		if got := closedLength(toured); got != want || toured.Groups[0].Holes() != doc.Board().Groups[0].Holes() {
			t.Errorf("%s: %v long, want %v", name, got, want)
		}
	}
}

func TestEachTypeRoundsItsOwnWay(t *testing.T) {
	for kind, want := range map[string]float64{"EUC_2D": 2 * 11, "CEIL_2D": 2 * 12, "MAN_2D": 2 * 15, "MAX_2D": 2 * 10, "ATT": 2 * 4} {
		board := read(t, []byte("EDGE_WEIGHT_TYPE: "+kind+"\nNODE_COORD_SECTION\n1 0 0\n2 10.4 4.4\n")).Board()
		if got := closedLength(board); got != want {
			t.Errorf("%s: got %v, want %v", kind, got, want)
		}
	}
}

func TestSpacingOfRealFiles(t *testing.T) {
	for _, text := range []string{
		"NAME : a\nTYPE : TSP\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 1 2\n2 30 -4\nEOF\n",
		"NAME:a\r\nCOMMENT: one\r\nCOMMENT: two\r\nTYPE: TSP (by someone)\r\nDIMENSION:2 \r\nEDGE_WEIGHT_TYPE:EUC_2D\r\nNODE_COORD_SECTION \r\n  001\t1.0e+00  2\r\n\r\n  002 3.00000e+01 -4",
		"NAME=a\nTYPE=TSP\t(b)\nEDGE_WEIGHT_TYPE = EUC_2D\nNODE_COORD_SECTION\n1.0e+00 1 2\n# c\n2.0 30 -4\n-1\nEOF.\nmade by hand\n",
		strings.Repeat("COMMENT: c\n", 200) + "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 1 2\n2 30 -4\nEND\n",
		"dimension 2\nedge_weight_type euc_2d\nnode_coord_section:\n1 1 2\n2 30 -4\nDISPLAY_DATA_SECTION\n1 9 9\n EOF\n\x1a",
	} {
		isTSPLIB, isTour := tsplib.Sniff([]byte(text))
		if got := boardtext.Of(read(t, []byte(text)).Board()); got != "1,2 30,-4" || !isTSPLIB || isTour {
			t.Errorf("%q: got %s, recognised: %v, as a tour: %v", text, got, isTSPLIB, isTour)
		}
	}
}

func TestRefusals(t *testing.T) {
	const head = "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
	const fixed = head + "1 0 0\n2 1 1\n3 2 2\nFIXED_EDGES_SECTION\n"
	for text, want := range map[string]string{
		"TYPE: ATSP\n":                      `line 1: TYPE "ATSP" cannot be solved`,
		"EDGE_WEIGHT_TYPE: EUC_3D\n":        `line 1: EDGE_WEIGHT_TYPE "EUC_3D" is not supported`,
		"DIMENSION: 99999999999999999999\n": "line 1: DIMENSION \"99999999999999999999\" is more than the limit",
		"DIMENSION: 3\n" + head + "1 0 0\n": "line 1: DIMENSION is 3, but NODE_COORD_SECTION has 1",
		head + "1 0 0\n1 2 2\n":             "line 4: node 1 is given twice",
		head + "1.5 0 0\n":                  `line 3: "1.5 0 0" is not a node`,
		head + "1 0 0\nEOF\n2 1 1\n":        "line 5: a node follows EOF",
		head + "1 0\n":                      `line 3: "1 0" is not a node`,
		head + "1 0 0\nx 1 1\n":             `line 4: "x 1 1" is not a node`,
		head + "1 0 nan\n":                  `line 3: y "nan" is not a finite number`,
		head + "1 0 0\nDEPOT_SECTION\n":     `line 4: "DEPOT_SECTION" is not supported`,
		fixed + "1 1\n":                     `line 7: "1 1" is not an edge`,
		fixed + "1 4\n":                     "line 7: there is no node 4",
		fixed + "1 2\n2 3\n":                "line 8: node 2 has a second fixed edge",
		"NODE_COORD_SECTION\n1 0 0\n":       "no EDGE_WEIGHT_TYPE",
	} {
		if _, err := tsplib.Read([]byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestTourKeepsTheNodesOwnNumbers(t *testing.T) {
	doc := read(t, []byte("NAME: odd\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n7 1 1\n0 2 2\n"))
	got, err := doc.Reorder(routes.Backward(doc.Board()))
	if want := "NAME : odd.tour\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n0\n7\n1\n-1\nEOF\n"; string(got) != want || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestWriteTourNumbersOnAcrossTools(t *testing.T) {
	got := tsplib.WriteTour("a\nEOF", []geom.Route{{Order: []int32{1, 0}}, {Order: []int32{0}}})
	if want := "NAME : a EOF.tour\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n2\n1\n-1\n3\n-1\nEOF\n"; string(got) != want {
		t.Errorf("got %q", got)
	}
}
