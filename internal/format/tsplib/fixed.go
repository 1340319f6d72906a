package tsplib

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// A fixed edge is one that every tour must have. It becomes a slot: a stop that is
// entered at one node and left at the other, either way round.

// fixedEdge is a line of a FIXED_EDGES_SECTION.
type fixedEdge struct {
	nodes [2]int64
	line  int
}

func (r *reader) readFixedEdge(line []byte) error {
	edge := fixedEdge{line: r.line}
	fields := bytes.Fields(line)
	var errs [2]error
	if len(fields) == 2 {
		edge.nodes[0], errs[0] = strconv.ParseInt(string(fields[0]), 10, 64)
		edge.nodes[1], errs[1] = strconv.ParseInt(string(fields[1]), 10, 64)
	}
	if edge.nodes[0] == edge.nodes[1] || errs != [2]error{} {
		return fmt.Errorf("%s is not an edge: want the numbers of two nodes", format.Quote(line))
	}
	r.fixed = append(r.fixed, edge)
	return nil
}

// tieFixedEdges fills in mates, once all nodes are known.
func (r *reader) tieFixedEdges() error {
	if len(r.fixed) == 0 {
		return nil
	}
	r.mates = map[int32]int32{}
	for _, edge := range r.fixed {
		var ends [2]int32
		for i, node := range edge.nodes {
			index, known := r.index(node)
			if !known {
				return format.Errorf(edge.line, "there is no node %d", node)
			}
			if _, taken := r.mates[index]; taken {
				return format.Errorf(edge.line, "node %d has a second fixed edge, and only one is supported", node)
			}
			ends[i] = index
		}
		r.mates[ends[0]] = ends[1]
		r.mates[ends[1]] = ends[0]
	}
	r.board.Warnings = append(r.board.Warnings, "each fixed edge counts as a slot, and the lengths leave it out")
	r.board.NoProgram = cmp.Or(r.board.NoProgram, errors.New("no G-code for fixed edges, which would be milled"))
	return nil
}

// stopsOf makes stops of the nodes at some indexes. Of two mates the earlier becomes a
// slot, and the later is left out. It also returns the index that each stop begins at.
func (d *document) stopsOf(indexes []int32) (stops geom.Stops, starts []int32) {
	taken := map[int32]bool{}
	stops.Points = make([]geom.Point, 0, len(indexes))
	starts = make([]int32, 0, len(indexes))
	for _, index := range indexes {
		if taken[index] {
			continue
		}
		if mate, isTied := d.mates[index]; isTied {
			stops.Slots = append(stops.Slots, geom.Slot{Stop: int32(len(starts)), End: d.points[mate]})
			taken[mate] = true
		}
		stops.Points = append(stops.Points, d.points[index])
		starts = append(starts, index)
	}
	return stops, starts
}

// indexesOf returns the indexes of the nodes that a route visits, in order.
func (d *document) indexesOf(route geom.Route) []int32 {
	if d.mates == nil {
		return route.Order
	}
	indexes := make([]int32, 0, len(d.points))
	for _, visit := range d.board.Groups[0].Visits(route) {
		start := d.starts[visit.Stop]
		switch {
		case visit.Slot < 0:
			indexes = append(indexes, start)
		case visit.Reversed:
			indexes = append(indexes, d.mates[start], start)
		default:
			indexes = append(indexes, start, d.mates[start])
		}
	}
	return indexes
}
