// Package tsplib reads TSPLIB's symmetric problems, and reads and writes its tours.
package tsplib

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

const supportedTypes = "EUC_2D, CEIL_2D, MAN_2D, MAX_2D, ATT, GEO and EXPLICIT"

// Sniff reports whether the start of a file's text is TSPLIB, and whether it is
// a tour rather than a problem.
func Sniff(head []byte) (isTSPLIB, isTour bool) {
	if !bytes.Contains(head, []byte("_")) {
		return false, false
	}
	for lines := 0; lines < 1000 && len(head) > 0; lines++ {
		var line []byte
		line, head = format.CutLine(head)
		switch key, _ := keyword(line); key {
		case "NODE_COORD_SECTION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_SECTION":
			return true, false
		case "TOUR_SECTION":
			return true, true
		}
	}
	return false, false
}

// keyword splits a line such as "DIMENSION : 280", with a colon, an equals sign or neither.
func keyword(line []byte) (key, value string) {
	const longest = 1000
	line = bytes.TrimSpace(line)
	text := string(line[:min(len(line), longest)])
	end := strings.IndexAny(text, ":= \t")
	if end < 0 {
		end = len(text)
	}
	return strings.ToUpper(text[:end]), strings.TrimLeft(text[end:], ":= \t")
}

type document struct {
	board format.Board
	name  string
	// points and nodes have each node's place and its number in the file. IndexOf is the
	// inverse of nodes, unless they count from 1.
	points  []geom.Point
	nodes   []int64
	indexOf map[int64]int32
	// mates pairs the indexes of the ends of fixed edges, and starts then has the index
	// of each stop. Without such edges both are nil, and each node is a stop.
	mates  map[int32]int32
	starts []int32
}

type reader struct {
	document
	// rest is the text after the current line.
	rest    []byte
	section string
	// isExplicit means that a matrix gives the distances, in the layout of weightFormat.
	isExplicit   bool
	weightFormat string
	weights      *weights
	fixed        []fixedEdge
	dimension    int
	// The current line, and those of DIMENSION and of two sections, or 0.
	line, dimensionLine, nodesLine, weightsLine int
}

// Read reads a symmetric problem that is given by coordinates or by a matrix.
func Read(data []byte) (format.Document, error) {
	var r reader
	r.rest, _ = format.Decode(data)
	for len(r.rest) > 0 {
		var line []byte
		line, r.rest = format.CutLine(r.rest)
		r.line++
		if err := r.readLine(bytes.Trim(line, " \t\x00\x1a")); err != nil {
			return nil, format.Errorf(r.line, "%w", err)
		}
	}
	finish := r.finishCoordinates
	if r.isExplicit {
		finish = r.finishMatrix
	}
	if err := finish(); err != nil {
		return nil, err
	}
	if err := r.tieFixedEdges(); err != nil {
		return nil, err
	}
	r.makeStops()
	return new(r.document), nil
}

func (r *reader) finishCoordinates() error {
	switch {
	case r.board.Cost == nil:
		return errors.New("no EDGE_WEIGHT_TYPE: the types that can be read are " + supportedTypes)
	case r.dimensionLine != 0 && r.dimension != len(r.points):
		return format.Errorf(r.dimensionLine, "DIMENSION is %d, but NODE_COORD_SECTION has %d nodes", r.dimension, len(r.points))
	case r.dimensionLine == 0 && len(r.points) == 0:
		return errors.New("no nodes in a NODE_COORD_SECTION")
	}
	if geo, isGeo := r.board.Cost.(geom.Geo); isGeo {
		r.board.Content = format.Places
		r.board.Drawn = geo.OnMap
	}
	return nil
}

func (d *document) makeStops() {
	if len(d.points) == 0 {
		return
	}
	stops := geom.Stops{Points: d.points}
	if d.mates != nil {
		stops, d.starts = d.stopsOf(stops.InputRoute().Order)
	}
	d.board.Groups = []format.Group{{Stops: stops}}
}

func (r *reader) readLine(line []byte) error {
	switch {
	case len(line) == 0 || line[0] == '#' || format.IsRemark(line):
		return nil
	case r.section == "EOF":
		if r.dimensionLine == 0 && len(bytes.Fields(line)) == 3 && '0' <= line[0] && line[0] <= '9' {
			return errors.New("a node follows EOF: move EOF to the end")
		}
	case r.section == "EDGE_WEIGHT_SECTION" && !r.weights.isComplete() && !endsWeights(line):
		return r.weights.readLine(line)
	case string(line) == "-1": // Sections may end so.
	case line[0] >= 'A' || r.section == "":
		return r.readKeyword(line)
	case r.section == "NODE_COORD_SECTION", r.section == "DISPLAY_DATA_SECTION" && r.isExplicit:
		return r.readNode(line)
	case r.section == "EDGE_WEIGHT_SECTION":
		return r.weights.readLine(line)
	case r.section == "FIXED_EDGES_SECTION":
		return r.readFixedEdge(line)
	}
	return nil
}

// endsWeights tells a keyword from a row that begins with a word such as "inf".
func endsWeights(line []byte) bool {
	if line[0] < 'A' {
		return false
	}
	key, _ := keyword(line)
	return isEnd(key) || key == "COMMENT" || strings.Contains(key, "_")
}

func isEnd(key string) bool { return key == "EOF" || key == "EOF." || key == "END" }

func (r *reader) readKeyword(line []byte) error {
	key, value := keyword(line)
	word, _, _ := strings.Cut(strings.ToUpper(strings.ReplaceAll(value, "\t", " ")), " ")
	switch {
	case key == "NAME":
		r.name = format.Label([]byte(value))
	case key == "TYPE" && word != "TSP":
		return fmt.Errorf("TYPE %s cannot be solved, only TSP", format.Quote([]byte(word)))
	case key == "DIMENSION":
		return r.readDimension(word)
	case key == "EDGE_WEIGHT_TYPE":
		return r.readType(word)
	case key == "EDGE_WEIGHT_FORMAT":
		r.weightFormat = word
	case isEnd(key):
		r.section = "EOF"
	case strings.HasSuffix(key, "_SECTION"):
		return r.beginSection(key, value)
	case r.section == "NODE_COORD_SECTION" && key != "COMMENT" && key != "TYPE":
		return fmt.Errorf("%s is not a node: want its number, x and y", format.Quote(line))
	}
	return nil
}

func (r *reader) readType(word string) error {
	metric, err := geom.ParseMetric(word)
	switch {
	case r.weights != nil:
		return errors.New("EDGE_WEIGHT_TYPE follows the EDGE_WEIGHT_SECTION: move it above")
	case word == "EXPLICIT":
	case word == "GEO":
		r.board.Cost = geom.Geo{}
	case err == nil && metric.Rounded():
		r.board.Cost = metric
	default:
		return fmt.Errorf("EDGE_WEIGHT_TYPE %s is not supported, only %s", format.Quote([]byte(word)), supportedTypes)
	}
	r.isExplicit = word == "EXPLICIT"
	return nil
}

// beginSection takes a section's name, and what else stands on its line.
func (r *reader) beginSection(name, value string) (err error) {
	r.section = name
	switch name {
	case "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION":
		r.nodesLine = r.line
		if r.isExplicit {
			r.forgetNodes() // Of two sets of places for display, the later counts.
		}
		return nil
	case "FIXED_EDGES_SECTION":
		if value == "" {
			return nil
		}
		return r.readFixedEdge([]byte(value))
	case "EDGE_WEIGHT_SECTION":
		switch {
		case !r.isExplicit || r.dimensionLine == 0:
			return errors.New("an EDGE_WEIGHT_SECTION needs DIMENSION and EDGE_WEIGHT_TYPE: EXPLICIT above it")
		case r.weights != nil:
			return errors.New("a second EDGE_WEIGHT_SECTION")
		case value != "":
			return errors.New("the weights must begin on the line after EDGE_WEIGHT_SECTION")
		}
		r.weightsLine = r.line
		r.weights, err = newWeights(r.weightFormat, r.dimension, len(r.rest))
		return err
	}
	return fmt.Errorf("%s is not supported", format.Quote([]byte(name)))
}

func (d *document) forgetNodes() {
	d.points = nil
	d.nodes = nil
	d.indexOf = nil
}

func (r *reader) readDimension(word string) error {
	dimension, err := strconv.Atoi(word)
	switch {
	case dimension > format.MaxPoints:
		return fmt.Errorf("DIMENSION %s is %w", format.Quote([]byte(word)), format.ErrTooManyPoints)
	case err != nil || dimension < 0:
		return fmt.Errorf("DIMENSION %s is not a count", format.Quote([]byte(word)))
	}
	r.dimension, r.dimensionLine = dimension, r.line
	room := min(dimension, len(r.rest)/len("1 0 0\n"))
	r.points, r.nodes = slices.Grow(r.points, room), slices.Grow(r.nodes, room)
	return nil
}

func (r *reader) readNode(line []byte) error {
	fields, count := [3][]byte{}, 0
	for field := range bytes.FieldsSeq(line) {
		if count++; count <= len(fields) {
			fields[count-1] = field
		}
	}
	// Numeric libraries write even the node's number with a fraction or an exponent.
	number, err := format.ParseCoordinate(fields[0])
	node := int64(number)
	if err != nil || node < 0 || float64(node) != number || count != len(fields) {
		return fmt.Errorf("%s is not a node: want its number, x and y", format.Quote(line))
	}
	var xy [2]float64
	for i, field := range fields[1:] {
		if xy[i], err = format.ParseCoordinate(field); err != nil {
			return fmt.Errorf("%c %s %w", "xy"[i], format.Quote(field), err)
		}
	}
	if len(r.points) == format.MaxPoints {
		return format.ErrTooManyPoints
	}
	if err := r.number(node); err != nil {
		return err
	}
	r.points = append(r.points, geom.Point{X: xy[0], Y: xy[1]})
	return nil
}

// number records the next node's number.
func (d *document) number(node int64) error {
	if _, taken := d.index(node); taken {
		return fmt.Errorf("node %d is given twice", node)
	}
	if d.indexOf == nil && node != int64(len(d.nodes))+1 {
		d.indexOf = map[int64]int32{}
		for i, earlier := range d.nodes {
			d.indexOf[earlier] = int32(i)
		}
	}
	if d.indexOf != nil {
		d.indexOf[node] = int32(len(d.nodes))
	}
	d.nodes = append(d.nodes, node)
	return nil
}

func (d *document) index(node int64) (int32, bool) {
	if d.indexOf == nil {
		return int32(node - 1), 1 <= node && node <= int64(len(d.nodes))
	}
	index, known := d.indexOf[node]
	return index, known
}

func (d *document) Board() *format.Board { return &d.board }
