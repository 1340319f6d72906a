package format

import (
	"fmt"

	"github.com/hulltour/hulltour/internal/geom"
)

// Resize says that the work of one of the input's tools gets another.
type Resize struct {
	// Tool and From are the input's. From and To are diameters in millimetres.
	Tool     string
	From, To float64
	// Milled means that the size stays, and To is the cutter's.
	Milled bool
	Cuts   int
}

func (r Resize) String() string {
	if r.Milled {
		return fmt.Sprintf("%d of %.4g mm milled with a cutter of %.4g mm", r.Cuts, r.From, r.To)
	}
	return fmt.Sprintf("%d of %.4g mm made %.4g mm", r.Cuts, r.From, r.To)
}

// Width is the diameter of a hole, or the width of a slot, once it is cut.
func (g *Group) Width(stop int32) float64 {
	if g.Bores == nil {
		return g.Diameter
	}
	return max(g.Diameter, g.Bores[stop])
}

// Reach is how far the centre of the tool goes out from a stop to mill it to its
// size. It is 0 where the tool is of that size.
func (g *Group) Reach(stop int32) float64 { return (g.Width(stop) - g.Diameter) / 2 }

// Contour returns the closed path, anticlockwise, at some distance round the segment
// between two points, or round one. It starts where its last move ends.
func Contour(a, b geom.Point, distance float64) []Move {
	right := geom.Point{X: distance}
	if length := (geom.Metric{}).Dist(a, b); length > 0 {
		right = geom.Point{X: (b.Y - a.Y) * distance / length, Y: (a.X - b.X) * distance / length}
	}
	roundB := Move{To: b.Plus(-1, right), Turn: Anticlockwise, Centre: b}
	roundA := Move{To: a.Plus(1, right), Turn: Anticlockwise, Centre: a}
	if a == b {
		return []Move{roundB, roundA}
	}
	return []Move{{To: b.Plus(1, right)}, roundB, {To: a.Plus(-1, right)}, roundA}
}
