package tsplib

import (
	"bytes"
	"cmp"
	"fmt"
	"strconv"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// Reorder writes a tour file, in the numbers that the input gave its nodes.
func (d *document) Reorder(routes []geom.Route) ([]byte, error) {
	var byNode []geom.Route
	for _, route := range routes {
		byNode = append(byNode, geom.Route{Order: d.indexesOf(route)})
	}
	return writeTour(cmp.Or(d.name, "tour"), byNode, func(index int) int64 { return d.nodes[index] }), nil
}

// WriteTour writes any board's routes as a tour file. The stops are numbered
// from 1, tool after tool, and each tool's tour ends in -1.
func WriteTour(name string, routes []geom.Route) []byte {
	return writeTour(format.Label([]byte(name)), routes, func(index int) int64 { return int64(index) + 1 })
}

func writeTour(name string, routes []geom.Route, node func(index int) int64) []byte {
	dimension := 0
	for _, route := range routes {
		dimension += len(route.Order)
	}
	out := fmt.Appendf(nil, "NAME : %s.tour\nTYPE : TOUR\nDIMENSION : %d\nTOUR_SECTION\n", name, dimension)
	first := 0
	for _, route := range routes {
		for _, stop := range route.Order {
			out = append(strconv.AppendInt(out, node(first+int(stop)), 10), '\n')
		}
		out, first = append(out, "-1\n"...), first+len(route.Order)
	}
	if len(routes) == 0 {
		out = append(out, "-1\n"...)
	}
	return append(out, "EOF\n"...)
}

// ReadBack reads a tour file of this problem, and returns its points in the
// tour's order.
func (d *document) ReadBack(tour []byte) (*format.Board, error) {
	board, inTour := d.board, false
	board.Groups = nil
	var indexes []int32
	for number := 1; len(tour) > 0; number++ {
		var line []byte
		if line, tour = format.CutLine(tour); !inTour {
			key, _ := keyword(line)
			inTour = key == "TOUR_SECTION"
			continue
		}
		for field := range bytes.FieldsSeq(line) {
			if string(field) == "-1" || string(field) == "EOF" {
				tour = nil
				break
			}
			node, err := strconv.ParseInt(string(field), 10, 64)
			index, known := d.index(node)
			if err != nil || !known {
				return nil, format.Errorf(number, "%s is not a node", format.Quote(field))
			}
			indexes = append(indexes, index)
		}
	}
	if len(indexes) > 0 {
		stops, _ := d.stopsOf(indexes)
		board.Groups = []format.Group{{Stops: stops}}
	}
	return &board, nil
}
