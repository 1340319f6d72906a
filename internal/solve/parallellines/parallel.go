package parallellines

import (
	"cmp"
	"math"
	"slices"

	"github.com/hulltour/hulltour/internal/geom"
)

// Recognise returns the cheapest way to see two or more distinct points as lying
// within the tolerance of parallel lines, or nil if there is none.
func Recognise(points []geom.Point, tolerance float64) *Shape {
	// Of MaxLines+1 points two share a line, and far-apart ones give its direction best.
	sample := spread(points, MaxLines+1)
	var best []row
	var bestAlong geom.Point
	for i, a := range sample {
		for _, b := range sample[:i] {
			along := a.Minus(b)
			along = geom.Point{}.Plus(1/math.Sqrt(along.Dot(along)), along)
			rows := rowsAlong(points, along, tolerance)
			if rows != nil && (best == nil || rowsCost(rows) < rowsCost(best)) {
				best, bestAlong = rows, along
			}
		}
	}
	if best == nil {
		return nil
	}
	return straighten(points, bestAlong, best)
}

// spread picks up to count points, each the furthest from those before it.
func spread(points []geom.Point, count int) []geom.Point {
	picked := []geom.Point{points[0]}
	for len(picked) < count {
		var furthest geom.Point
		reach := 0.0
		for _, p := range points {
			nearest := math.Inf(1)
			for _, q := range picked {
				if v := p.Minus(q); v.Dot(v) < nearest {
					nearest = v.Dot(v)
				}
			}
			if nearest > reach {
				furthest, reach = p, nearest
			}
		}
		if reach == 0 {
			break
		}
		picked = append(picked, furthest)
	}
	return picked
}

// row is a range of offsets across the lines' direction.
type row struct {
	low, high float64
	count     int
}

// rowsAlong sorts the points into rows of one direction, or returns nil if there are too many.
func rowsAlong(points []geom.Point, along geom.Point, tolerance float64) []row {
	rows := make([]row, 0, MaxLines)
	for _, p := range points {
		offset := along.Cross(p.Minus(points[0]))
		i := slices.IndexFunc(rows, func(r row) bool { return offset >= r.high-2*tolerance && offset <= r.low+2*tolerance })
		switch {
		case i >= 0:
			rows[i] = row{min(rows[i].low, offset), max(rows[i].high, offset), rows[i].count + 1}
		case len(rows) == MaxLines:
			return nil
		default:
			rows = append(rows, row{offset, offset, 1})
		}
	}
	return rows
}

func rowsCost(rows []row) float64 {
	cost := stateCounts[len(rows)]
	for _, r := range rows {
		cost *= float64(r.count)
	}
	return cost
}

// straighten moves each point onto the middle of its row.
func straighten(points []geom.Point, along geom.Point, rows []row) *Shape {
	s := &Shape{lines: make([][]geom.Indexed, len(rows)), origin: points[0]}
	across := geom.Point{X: -along.Y, Y: along.X}
	for index, p := range points {
		p = p.Minus(s.origin)
		offset := along.Cross(p)
		i := slices.IndexFunc(rows, func(r row) bool { return offset >= r.low && offset <= r.high })
		onto := s.moved.Add(p, p.Plus((rows[i].low+rows[i].high)/2-offset, across))
		s.lines[i] = append(s.lines[i], geom.Indexed{Point: onto, Index: int32(index)})
	}
	s.lines = slices.DeleteFunc(s.lines, func(line []geom.Indexed) bool { return line == nil })
	for _, line := range s.lines {
		slices.SortFunc(line, func(a, b geom.Indexed) int { return cmp.Compare(along.Dot(a.Point), along.Dot(b.Point)) })
	}
	s.putFullestFirst()
	return s
}
