package tsplib_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/format/tsplib"
	"github.com/hulltour/hulltour/internal/geom"
)

func explicit(dimension int, layout, weights string) []byte {
	const text = "DIMENSION: %d\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: %s\nEDGE_WEIGHT_SECTION\n%s\nEOF\n"
	return fmt.Appendf(nil, text, dimension, layout, weights)
}

// The weight between nodes 1 and 2 is 12, and so on.
func TestEveryLayoutGivesTheSameMatrix(t *testing.T) {
	for layout, weights := range map[string]string{
		"FULL_MATRIX":    "inf 12 13 14\n12 -1 23 24\n13 23 1e30 34\n14 24 34 0",
		"UPPER_ROW":      "12 13 14 23\n24 34",
		"LOWER_ROW":      "12\n13 23\n14 24 34\n-1",
		"UPPER_DIAG_ROW": "0 12 13 14 0 23 24 0 34\n-1",
		"LOWER_DIAG_ROW": "0 12 0 13 23 0 14 24 34 0",
		"UPPER_COL":      "12 13 23 14 24 34",
		"LOWER_COL":      "12 13 14 23 24 34",
		"UPPER_DIAG_COL": "0 12 0 13 23 0 14 24 34 0",
		"LOWER_DIAG_COL": "0 12 13 14 0 23 24 0 34 0",
	} {
		board := read(t, explicit(4, layout, weights)).Board()
		points := board.Groups[0].Points
		for b := range 4 {
			for a := range b {
				want := float64(10*(a+1) + b + 1)
				if got := board.Cost.Dist(points[b], points[a]); got != want {
					t.Errorf("%s: got %v, want %v", layout, got, want)
				}
			}
		}
	}
}

func TestFaultyMatricesAreRefusedWithTheLine(t *testing.T) {
	for want, text := range map[string][]byte{
		`line 6: the weight "2" from node 2 to 1 is not the 1 of the way back`: explicit(2, "FULL_MATRIX", "0 1\n2 0"),
		`line 6: the weight "-1" from node 1 to 3 is negative`:                 explicit(3, "UPPER_ROW", "1\n-1\n2"),
		`line 5: the weight "x" from node 2 to 1 is not a number`:              explicit(3, "LOWER_ROW", "x 1 2"),
		"line 4: UPPER_ROW with DIMENSION 3 has 3 weights, but here are 2":     explicit(3, "UPPER_ROW", "1 2"),
		"line 6: more than the 3 weights":                                      explicit(3, "UPPER_ROW", "1 2 3\n4"),
		"line 4: the file is too short":                                        explicit(5_000_000, "FULL_MATRIX", "1 2 3"),
		`line 4: EDGE_WEIGHT_FORMAT "FUNCTION" is no layout`:                   explicit(3, "FUNCTION", "1 2 3"),
		"line 6: node 2 has no coordinates":                                    explicit(2, "UPPER_ROW", "1\nDISPLAY_DATA_SECTION\n1 0 0"),
		"line 1: an EDGE_WEIGHT_SECTION needs DIMENSION":                       []byte("EDGE_WEIGHT_SECTION\n1\n"),
		"EDGE_WEIGHT_TYPE is EXPLICIT, but":                                    []byte("EDGE_WEIGHT_TYPE: EXPLICIT\n"),
	} {
		if _, err := tsplib.Read(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestDisplayDataPlacesTheNodes(t *testing.T) {
	board := read(t, explicit(2, "UPPER_ROW", "1\nDISPLAY_DATA_SECTION\n2 7 8\n1 5 6")).Board()
	if got := board.Drawn(board.Groups[0].Points[1]); got != (geom.Point{X: 7, Y: 8}) {
		t.Errorf("node 2 is drawn at %v", got)
	}
}
