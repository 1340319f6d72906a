package csv

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/columns"
	"github.com/hulltour/hulltour/internal/geom"
)

// longestTitle is how many bytes above a table count as its title.
const longestTitle = 4096

// newSurvey has a column for each of the table's. The axes and the tool are
// named for their use, whatever the header calls them.
func (l *layout) newSurvey() *columns.Survey {
	survey := new(columns.Survey)
	for column := range l.width {
		name := l.label(column)
		switch {
		case l.x == l.y: // No axes were found.
		case column == l.x, column == l.y:
			name = columns.InUse
		case column == l.tool:
			name = l.toolColumnName()
		}
		if !survey.Add(name) {
			break
		}
	}
	return survey
}

// toolColumnName hides a column that the user chose for the groups, so that a
// list split by its side is neither a list of holes nor one of mixed sides.
func (l *layout) toolColumnName() string {
	if l.tool < len(l.headings) && (toolRole.fit(l.headings[l.tool]) != noFit || l.tool == l.diameter) {
		return l.label(l.tool)
	}
	return columns.InUse
}

func (l *layout) label(column int) string {
	if column < 0 || column >= len(l.headings) {
		return ""
	}
	return l.headings[column].label
}

func noteRow(survey *columns.Survey, row *scanner) {
	if survey.WantsRow() {
		for column := range min(survey.Width(), len(row.cells)) {
			survey.Note(column, row.cells[column])
		}
	}
	survey.EndRow()
}

// describe gives the board its content, and the warnings that go with it.
func (l *layout) describe(board *format.Board, survey *columns.Survey) {
	board.Content = survey.Content(l.title())
	board.Warnings = append(board.Warnings, survey.Warnings()...)
	if columns.AreGeographic(l.label(l.x), l.label(l.y)) {
		board.OnGlobe(geom.Globe{LatitudeFirst: columns.IsLatitude(l.label(l.x))})
	}
}

// geographicAmong returns the two of some columns that are named as a latitude and a
// longitude, in the table's order. It is nil unless there is just one of each.
func (l *layout) geographicAmong(candidates []int) []int {
	var found []int
	for _, column := range candidates {
		if columns.IsLatitude(l.label(column)) || columns.IsLongitude(l.label(column)) {
			found = append(found, column)
		}
	}
	if len(found) != 2 || !columns.AreGeographic(l.label(found[0]), l.label(found[1])) {
		return nil
	}
	return found
}

// title is the text above the header or, without one, above the first row.
func (l *layout) title() string {
	end := l.body.at
	if l.headerLine != 0 {
		end = l.headerStart
	}
	return string(l.body.text[:min(end, longestTitle)])
}

// WhyNot says why the start of a file's text is not taken for a point list. It
// is nil just where Sniff is true.
func WhyNot(head []byte, options Options) error {
	found := findLayout(head, options)
	return found.whyNot()
}

func (l *layout) whyNot() error {
	if l.isLikely() {
		return nil
	}
	var labels []string
	for _, h := range l.headings {
		labels = append(labels, h.label)
	}
	if columns.AreGeographic(labels...) {
		return fmt.Errorf("it is %s, but has no one column of each in decimal degrees", format.Places)
	}
	isOfParts := l.sampleContent() == format.Placement
	switch namesAxes := l.likely && l.headerLine != 0; {
	case l.barePlacement:
		return errors.New("it is a placement file without a header: name the file to have it reordered")
	case isOfParts && namesAxes:
		return errors.New("it is a placement file whose rows do not fit its header")
	case isOfParts:
		return errors.New("it is a list of parts, with no X and Y columns")
	case namesAxes:
		return errors.New("it names X and Y, but its rows are no table of points")
	}
	return errors.New("it has no X and Y columns")
}

// sampleContent goes by the first rows, whether or not they are points.
func (l *layout) sampleContent() format.Content {
	survey := l.newSurvey()
	for rows, s := 0, l.body; rows < searchRows && s.next(); rows++ {
		noteRow(survey, &s)
	}
	return survey.Content(l.title())
}

// asBarePlacement tries the layout of Eagle's and Allegro's placement files, which
// have no header: a name, X, Y, a whole angle, and any number of words.
func (l *layout) asBarePlacement(table sample) (found layout, fits bool) {
	const x, y, angle, mostWords = 1, 2, 3, 64
	first := l.body
	first.next()
	fits = first.separator == blanks && len(l.headings) <= angle && len(first.cells) > angle+1 &&
		len(table.numeric) >= angle && slices.Equal(table.numeric[:angle], []int{x, y, angle}) &&
		!bytes.ContainsAny(first.cells[angle], ".,")
	found = layout{body: l.body, x: x, y: y, tool: absent, diameter: absent, width: mostWords, barePlacement: true}
	return found, fits && found.sampleContent() == format.Placement
}
