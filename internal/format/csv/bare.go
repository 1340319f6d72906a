package csv

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
)

// findBareTable finds a table whose columns are not named x and y. It takes the
// separator under which the table begins earliest, and then fits best.
func findBareTable(s scanner, separators []byte, options Options) layout {
	best, bestLine := layout{err: errNoTable}, 0
	for _, s.separator = range separators {
		if s.separator == ',' && splitsAtBlanks(s) {
			continue
		}
		found, line := findNumbers(s, options)
		if line != 0 && (bestLine == 0 || line < bestLine || line == bestLine && best.err == nil && found.shareOfPoints() > best.shareOfPoints()) {
			best, bestLine = found, line
		}
	}
	return best
}

// splitsAtBlanks recognises a first row such as "1,5 2,5".
func splitsAtBlanks(s scanner) bool {
	s.separator = blanks
	for rows := 0; rows < searchRows && s.next(); rows++ {
		if countNumbers(s.cells) >= 2 && !format.HasPrefix(s.cells[0], "#") {
			for _, cell := range s.cells {
				if bytes.IndexByte(cell, ',') >= 0 && (cell[0] == ',' || cell[len(cell)-1] == ',' || !isNumber(cell)) {
					return false
				}
			}
			return bytes.IndexByte(s.row(), ',') >= 0
		}
	}
	return false
}

// findNumbers looks for the first row with two numbers, and returns its line or 0.
func findNumbers(s scanner, options Options) (layout, int) {
	var above []scanner
	for rows := 0; rows < searchRows; rows++ {
		before := s
		if !s.next() {
			break
		}
		switch {
		case format.IsRemark(s.row()) || format.HasPrefix(s.cells[0], "#") && !isNumber(s.cell(1)):
		case countNumbers(s.cells) >= 2 && (s.separator != blanks || 2*countNumbers(s.cells) >= len(s.cells)):
			return bareLayout(before, above, options), s.line
		default:
			above = append(above, before)
		}
	}
	return layout{}, 0
}

// bareLayout lays out the table that begins at body. The scanners in above are
// placed before the rows of text that stand over it.
func bareLayout(body scanner, above []scanner, options Options) layout {
	found := layout{body: body}
	if len(above) > 0 {
		header := above[len(above)-1]
		if header.next(); len(header.cells) > 1 {
			found.headings, found.headerLine, found.width = headingsOf(&header), header.line, header.width
			found.headerStart = int(header.span.Start)
		}
	}
	indexed := len(above) == 0 && found.skipIndexedHeader()
	sample := sampleTable(found.body)
	sample.counted = sample.counted || indexed
	found.width = max(found.width, sample.width)
	found.likely = sample.onlyNumbers && len(above) <= 1 || sample.regular && len(above) == 0 && (len(sample.numeric) == 2 || indexed)
	if err := found.chooseAxes(sample, options); err != nil {
		found.err = format.Errorf(cmp.Or(found.headerLine, sample.line), "%w", err)
	}
	if placement, fits := found.asBarePlacement(sample); fits && options.XColumn == "" && options.YColumn == "" {
		found = placement
	}
	found.findTool(options)
	if len(above) == 0 && !indexed && found.err == nil {
		found.weighNumericHeader()
	}
	for i, s := range above {
		if s.next(); found.err != nil || len(s.cells) > found.width || !isNumber(s.cell(found.x)) && !isNumber(s.cell(found.y)) {
			continue
		}
		if len(s.cells) == 1 && countsRows(s.cells[0], body) {
			continue
		}
		if found.isFaultyPoint(&s) {
			found.body, found.headings, found.headerLine = rewound(body, &s), nil, 0
			break
		}
		if i == len(above)-1 && len(s.cells) == found.width && s.separator != blanks {
			found.warnings = nil
			found.warn("%s was taken for a title, not a point; the points are in columns %d and %d", s.place(s.line), found.x+1, found.y+1)
		}
	}
	return found
}

// isFaultyPoint keeps a first point that has one coordinate right from passing for a title.
func (l *layout) isFaultyPoint(s *scanner) bool {
	x, y := s.cell(l.x), s.cell(l.y)
	return len(s.cells) == 1 || isNumber(s.cells[0]) || l.x > 0 || startsLikeNumber(x) || isMissingValue(x) ||
		len(s.cells) == l.width && bytes.ContainsAny(y, ".,")
}

// isMissingValue recognises what people and spreadsheets put in place of a number.
func isMissingValue(cell []byte) bool {
	return isSheetError(cell) || slices.Contains([]string{"", "?", "n/a", "na", "null", "none"}, strings.ToLower(string(cell)))
}

// countsRows recognises a first line that gives the number of rows in the table at s.
func countsRows(cell []byte, s scanner) bool {
	count, err := strconv.Atoi(string(cell))
	for ; err == nil && count >= 0 && s.next(); count-- {
	}
	return err == nil && count == 0
}

// rewound returns body placed before the current row of s.
func rewound(body scanner, s *scanner) scanner {
	body.at, body.linesRead = int(s.span.Start), s.line-1
	return body
}

func startsLikeNumber(cell []byte) bool {
	return bytes.ContainsAny(cell[:min(1, len(cell))], "0123456789+-.")
}

// sample describes the first rows of a table.
type sample struct {
	line, width int
	// numeric lists the columns that hold a number in any row.
	numeric []int
	// regular means that all rows have a number in each of those.
	regular, onlyNumbers bool
	// counted means that the first column counts the rows, from 0 or 1.
	counted bool
}

func sampleTable(s scanner) sample {
	found := sample{onlyNumbers: true, regular: true, counted: true}
	var numbers []int
	rows, first := 0, 0.0
	for rows < searchRows && s.next() {
		// The last row of a file's head may be cut short.
		if countNumbers(s.cells) < 2 || format.IsRemark(s.row()) {
			found.regular = found.regular && (s.at == len(s.text) || format.IsRemark(s.row()))
			continue
		}
		value, err := format.ParseCoordinate(s.cells[0])
		if rows == 0 {
			found.line, found.width, first, numbers = s.line, s.width, value, make([]int, s.width)
		}
		found.counted = found.counted && err == nil && (first == 0 || first == 1) && value == first+float64(rows)
		found.onlyNumbers = found.onlyNumbers && countNumbers(s.cells) == len(s.cells)
		for column := range numbers {
			if isNumber(s.cell(column)) {
				numbers[column]++
			}
		}
		rows++
	}
	for column, count := range numbers {
		if count > 0 {
			found.numeric = append(found.numeric, column)
			found.regular = found.regular && count == rows
		}
	}
	found.counted = found.counted && rows >= 3
	return found
}

// chooseAxes picks the columns by flag, or where the numbers leave no choice.
func (l *layout) chooseAxes(table sample, options Options) error {
	x, y := xRole.find(l.headings, options.XColumn), yRole.find(l.headings, options.YColumn)
	if err := cmp.Or(xRole.check(x, l.headings, options.XColumn), yRole.check(y, l.headings, options.YColumn)); err != nil {
		return err
	}
	const advice = "choose with --x-column and --y-column"
	numeric := table.numeric
	if tool := toolRole.find(l.headings, options.ToolColumn).column; len(numeric) > 2 {
		numeric = without(numeric, tool)
	}
	geographic := l.geographicAmong(numeric)
	switch {
	case x.column != absent && x.column == y.column:
		return fmt.Errorf("x and y are both column %d: %s", x.column+1, advice)
	case x.column != absent && y.column != absent:
		l.x, l.y = x.column, y.column
		l.likely = l.likely || table.regular && len(without(without(numeric, l.x), l.y)) == len(numeric)-2
		return nil
	case x.column != absent:
		return fmt.Errorf("there is a column for x but none for y: %s", advice)
	case y.column != absent:
		return fmt.Errorf("there is a column for y but none for x: %s", advice)
	case geographic != nil:
		l.x, l.y = geographic[0], geographic[1]
		l.likely = true
		return nil
	case len(numeric) == 3 && numeric[0] == 0 && table.counted:
		numeric = numeric[1:]
	case len(numeric) != 2:
		return fmt.Errorf("%d columns hold numbers and none is named x or y (or commas are both separator and decimal mark): %s",
			len(numeric), advice)
	}
	l.x, l.y = numeric[0], numeric[1]
	if l.headerLine != 0 || len(table.numeric) > 2 {
		l.warn("no columns are named x and y, so columns %d and %d were taken; if that is wrong, %s", l.x+1, l.y+1, advice)
	}
	return nil
}

func without(columns []int, unwanted int) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(column int) bool { return column == unwanted })
}
