package tsplib

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// layout says which parts of each row of a matrix a file lists.
type layout struct{ below, diagonal, above bool }

// layouts has each EDGE_WEIGHT_FORMAT. In a symmetric matrix, the columns of one
// triangle are the rows of the other.
var layouts = map[string]layout{
	"FULL_MATRIX":    {below: true, diagonal: true, above: true},
	"UPPER_ROW":      {above: true},
	"LOWER_COL":      {above: true},
	"LOWER_ROW":      {below: true},
	"UPPER_COL":      {below: true},
	"UPPER_DIAG_ROW": {above: true, diagonal: true},
	"LOWER_DIAG_COL": {above: true, diagonal: true},
	"LOWER_DIAG_ROW": {below: true, diagonal: true},
	"UPPER_DIAG_COL": {below: true, diagonal: true},
}

// columns returns the range that is listed of a row, which may be empty.
func (l layout) columns(row, nodes int) (from, to int) {
	from, to = row+1, row
	if l.diagonal {
		from, to = row, row+1
	}
	if l.below {
		from = 0
	}
	if l.above {
		to = nodes
	}
	return from, to
}

// weights reads an EDGE_WEIGHT_SECTION, in which the ends of lines mean nothing.
type weights struct {
	*geom.Matrix
	layout
	name  string
	nodes int
	// The next weight is that of row and column. The row's part stops before end.
	row, column, end int
	read, wanted     int
}

// newWeights allocates only what the bytes that are left of the file can fill.
func newWeights(name string, nodes, bytesLeft int) (*weights, error) {
	chosen, known := layouts[name]
	if !known {
		return nil, fmt.Errorf("EDGE_WEIGHT_FORMAT %s is no layout of a matrix: put one such as FULL_MATRIX or UPPER_ROW above this line",
			format.Quote([]byte(name)))
	}
	w := &weights{layout: chosen, name: name, nodes: nodes, row: -1}
	for row := range nodes {
		from, to := w.columns(row, nodes)
		w.wanted += to - from
		if w.wanted > (bytesLeft+1)/len("0 ") {
			return nil, fmt.Errorf("the file is too short for %s with DIMENSION %d", name, nodes)
		}
	}
	w.Matrix = geom.NewMatrix(nodes)
	return w, nil
}

func (w *weights) isComplete() bool { return w.read == w.wanted }

func (w *weights) readLine(line []byte) error {
	for field := range bytes.FieldsSeq(line) {
		if w.isComplete() {
			return fmt.Errorf("more than the %d weights of %s with DIMENSION %d", w.wanted, w.name, w.nodes)
		}
		for w.column >= w.end {
			w.row++
			w.column, w.end = w.columns(w.row, w.nodes)
		}
		if err := w.set(field); err != nil {
			return fmt.Errorf("the weight %s from node %d to %d %w", format.Quote(field), w.row+1, w.column+1, err)
		}
		w.column++
		w.read++
	}
	return nil
}

// set takes the next weight. Its error reads on from the weight's name.
func (w *weights) set(field []byte) error {
	weight, err := format.ParseCoordinate(field)
	switch {
	case w.row == w.column && !errors.Is(err, format.ErrNotANumber):
		// No tour uses the diagonal, which files fill with 0, -1 or something huge.
	case err != nil:
		return err
	case weight < 0:
		return errors.New("is negative")
	case w.above && w.column < w.row:
		if back := w.At(w.row, w.column); back != weight {
			return fmt.Errorf("is not the %s of the way back: only symmetric problems can be solved", format.AppendNumber(nil, back))
		}
	default:
		w.Set(w.row, w.column, weight)
	}
	return nil
}

var errNoPlaces = errors.New("no G-code for a matrix of distances, whose nodes have no places")

// finishMatrix makes the nodes labels. Coordinates that the file has serve for pictures.
func (r *reader) finishMatrix() error {
	w := r.weights
	switch {
	case w == nil:
		return errors.New("EDGE_WEIGHT_TYPE is EXPLICIT, but there is no EDGE_WEIGHT_SECTION")
	case !w.isComplete():
		return format.Errorf(r.weightsLine, "%s with DIMENSION %d has %d weights, but here are %d", w.name, w.nodes, w.wanted, w.read)
	}
	if len(r.points) > 0 {
		places := make([]geom.Point, w.nodes)
		for node := range places {
			index, known := r.index(int64(node + 1))
			if !known {
				return format.Errorf(r.nodesLine, "node %d has no coordinates here: give them to all nodes or to none", node+1)
			}
			places[node] = r.points[index]
		}
		r.board.Drawn = func(label geom.Point) geom.Point { return places[geom.Node(label)] }
	}
	r.forgetNodes()
	for node := range w.nodes {
		r.points = append(r.points, geom.Label(node))
		r.nodes = append(r.nodes, int64(node+1))
	}
	r.board.Cost = w.Matrix
	r.board.Content = format.Distances
	r.board.NoProgram = errNoPlaces
	return nil
}
