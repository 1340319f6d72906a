package geom

import "math"

// Matrix is a Cost that is given as a table, and may break the triangle inequality.
// Its points are no places but labels, as Label makes them; any other is a misuse.
type Matrix struct {
	// weights is the triangle below the diagonal, row after row.
	weights []float64
	most    float64
	// hasFractions means that some weight is no integer.
	hasFractions bool
}

// NewMatrix returns a table of zeros for that many nodes.
func NewMatrix(nodes int) *Matrix { return &Matrix{weights: make([]float64, nodes*(nodes-1)/2)} }

// Label returns the point that stands for a node, counted from 0. Its X counts from 1.
func Label(node int) Point { return Point{X: float64(node + 1)} }

// Node is the inverse of Label.
func Node(label Point) int { return int(label.X) - 1 }

// Set gives two different nodes a weight, which must be finite and not negative. It
// may not be called once the matrix is in use.
func (m *Matrix) Set(a, b int, weight float64) {
	m.weights[belowDiagonal(a, b)] = weight
	m.most = max(m.most, weight)
	m.hasFractions = m.hasFractions || weight != math.Floor(weight)
}

// At returns the weight between two nodes, and 0 from a node to itself.
func (m *Matrix) At(a, b int) float64 {
	if a == b {
		return 0
	}
	return m.weights[belowDiagonal(a, b)]
}

func belowDiagonal(a, b int) int {
	row, column := max(a, b), min(a, b)
	return row*(row-1)/2 + column
}

// Dist implements Cost.
func (m *Matrix) Dist(a, b Point) float64 { return m.At(Node(a), Node(b)) }

// Least implements Cost. Labels say nothing of weights, so a search reads a whole row.
func (*Matrix) Least(Point, Box) float64 { return 0 }

// Most implements Cost.
func (m *Matrix) Most(Box) float64 { return m.most }

// Traits implements Cost.
func (m *Matrix) Traits() Traits { return Traits{Whole: !m.hasFractions} }

func (*Matrix) String() string { return "EXPLICIT" }
