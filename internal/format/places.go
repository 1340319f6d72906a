package format

import (
	"fmt"

	"github.com/hulltour/hulltour/internal/geom"
)

// OnGlobe marks a list whose axes are a latitude and a longitude. It is measured on the
// globe if its numbers can be degrees, and else stays flat, with a warning.
func (b *Board) OnGlobe(globe geom.Globe) {
	b.Content = Places
	box := b.Extents()
	for _, corner := range [...]geom.Point{box.Min, box.Max} {
		if err := CheckDegrees(globe.OnMap(corner)); err != nil {
			b.Warnings = append(b.Warnings, fmt.Sprintf("%v, so distances are measured flat, and not on the globe", err))
			return
		}
	}
	b.Cost = globe
	b.Drawn = globe.OnMap
}

// CheckDegrees refuses what cannot be a longitude, as X, and a latitude. Longitudes may
// run from -180 to 180 or from 0 to 360.
func CheckDegrees(place geom.Point) error {
	switch {
	case place.Y < -90 || place.Y > 90:
		return fmt.Errorf("the latitude %s is beyond 90 degrees", AppendNumber(nil, place.Y))
	case place.X < -360 || place.X > 360:
		return fmt.Errorf("the longitude %s is beyond 360 degrees", AppendNumber(nil, place.X))
	}
	return nil
}
