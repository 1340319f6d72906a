package json

import (
	"errors"
	"fmt"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/columns"
	"github.com/hulltour/hulltour/internal/geom"
)

// memberSurvey takes the members of points for the columns of a table.
type memberSurvey struct {
	columns.Survey
	columnOf map[string]int
	// isGeographic means that the points have a latitude and a longitude, and no x and y.
	isGeographic bool
}

func (s *memberSurvey) notePoint(point value) {
	if point.kind() == '{' && s.WantsRow() {
		for key, member := range point.members() {
			if column, ok := s.column(key); ok && member.kind() != 'n' {
				s.Note(column, member.content())
			}
		}
	}
	s.EndRow()
}

func (s *memberSurvey) column(key string) (int, bool) {
	if column, known := s.columnOf[key]; known {
		return column, true
	}
	if !s.Add(key) {
		return 0, false
	}
	s.columnOf[key] = s.Width() - 1
	return s.Width() - 1, true
}

// describe gives the board its content, and the warnings that go with it.
func (s *memberSurvey) describe(board *format.Board, text []byte) {
	board.Content = s.Content("")
	board.Warnings = append(board.Warnings, s.Warnings()...)
	if s.isGeographic || isGeoJSON(text) {
		board.OnGlobe(geom.Globe{})
	}
}

// isGeoJSON recognises the two geometries whose "coordinates" are a point list.
func isGeoJSON(text []byte) bool {
	if start := format.SkipRemarks(text); !format.HasPrefix(start, "{") {
		return false
	}
	for key, member := range valueAt(text, 0).members() {
		if key == "type" {
			return string(member.content()) == "MultiPoint" || string(member.content()) == "LineString"
		}
	}
	return false
}

// geographicFields takes a point's longitude for its x and its latitude for its y.
func geographicFields(point value, found *fields) error {
	for key, member := range point.members() {
		var field *value
		switch {
		case columns.IsLatitude(key):
			field = &found.y
		case columns.IsLongitude(key):
			field = &found.x
		default:
			continue
		}
		if field.kind() != 0 {
			return fmt.Errorf("a point has a second latitude or longitude, %q", key)
		}
		*field = member
		found.isGeographic = true
	}
	return nil
}

// WhyNot says why the start of a file's text is not taken for a point list. It
// is nil just where Sniff is true.
func WhyNot(head []byte) error {
	if Sniff(head) {
		return nil
	}
	return errors.New(`it is JSON with no list of points that have "x" and "y"`)
}
