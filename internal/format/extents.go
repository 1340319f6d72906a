package format

import (
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/geom"
)

// Trace returns the points along a slot, with arcs as short chords.
func (g *Group) Trace(slot int) []geom.Point {
	points := []geom.Point{g.Points[g.Slots[slot].Stop]}
	for _, move := range g.Path(slot) {
		points = move.AppendTrace(points)
	}
	return points
}

// Extents is the box around the centres of the group's holes and cuts.
func (g *Group) Extents() geom.Box {
	box := geom.Bounds(g.Points)
	for slot := range g.Slots {
		for _, p := range g.Trace(slot) {
			box = box.Including(p)
		}
	}
	return box
}

// Extents is the box around all groups' extents, and zero for a board without any.
func (b *Board) Extents() geom.Box {
	var corners []geom.Point
	for i := range b.Groups {
		box := b.Groups[i].Extents()
		corners = append(corners, box.Min, box.Max)
	}
	return geom.Bounds(corners)
}

// Outline is the box around all that is cut, to the edges of the holes.
func (b *Board) Outline() geom.Box {
	var corners []geom.Point
	for i := range b.Groups {
		group := &b.Groups[i]
		box := group.Extents().Grown(group.Diameter / 2)
		corners = append(corners, box.Min, box.Max)
		for stop, bore := range group.Bores {
			box = geom.Bounds(group.AppendEnds(nil, int32(stop))).Grown(bore / 2)
			corners = append(corners, box.Min, box.Max)
		}
	}
	return geom.Bounds(corners)
}

// AppendEnds adds the centre of a hole, or both ends of a slot.
func (g *Group) AppendEnds(points []geom.Point, stop int32) []geom.Point {
	points = append(points, g.Points[stop])
	if slot := g.SlotAt(stop); slot >= 0 {
		points = append(points, g.Slots[slot].End)
	}
	return points
}

// Dimensions reads like "93.3 x 21.7 mm".
func Dimensions(size geom.Point, unit Unit) string {
	return strings.TrimSpace(side(size.X) + " x " + side(size.Y) + " " + string(unit))
}

// side keeps three digits of a short side, and all whole ones of a long side.
func side(length float64) string {
	const digits, whole = 3, 100
	if length >= whole {
		return strconv.FormatFloat(length, 'f', 0, 64)
	}
	return strconv.FormatFloat(length, 'g', digits, 64)
}
