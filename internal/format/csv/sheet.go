package csv

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// sheetSeparator sets apart the cells in a Sheet's text.
const sheetSeparator = '\t'

// Cell is the value of a spreadsheet's cell.
type Cell struct {
	Text string
	// IsNumber means that the sheet holds a number, not text that looks like one.
	// Text then has a decimal point, whatever the mark of the other cells.
	IsNumber bool
}

// Sheet is a spreadsheet's cells as delimited text, a line for each row, so that
// the rules for columns, units and titles hold for it too.
type Sheet struct {
	width int
	text  []byte
	// starts has the place of each row in text.
	starts []int32
	// isNumber has an entry for each cell, row after row.
	isNumber []bool
}

// NewSheet returns an empty sheet for rows of at most width cells.
func NewSheet(width int) *Sheet { return &Sheet{width: width} }

var cellEscapes = strings.NewReplacer(`"`, `""`, "\r", " ", "\n", " ")

// AddRow appends the next row, which may be empty.
func (s *Sheet) AddRow(cells []Cell) error {
	s.starts = append(s.starts, int32(len(s.text)))
	for column := range s.width {
		var cell Cell
		if column < len(cells) {
			cell = cells[column]
		}
		if column > 0 {
			s.text = append(s.text, sheetSeparator)
		}
		if cell.IsNumber || cell.Text == "" {
			s.text = append(s.text, cell.Text...)
		} else {
			s.text = append(s.text, `"`+cellEscapes.Replace(cell.Text)+`"`...)
		}
		if len(s.text) > format.MaxBytes {
			return format.ErrTooLarge
		}
		s.isNumber = append(s.isNumber, cell.IsNumber)
	}
	s.text = append(s.text, '\n')
	return nil
}

// holdsNumber is false of a nil sheet, which stands for a text file.
func (s *Sheet) holdsNumber(row, column int) bool {
	return s != nil && 0 <= column && column < s.width && s.isNumber[(row-1)*s.width+column]
}

// rowAt returns the number of the row that a span of the text lies in.
func (s *Sheet) rowAt(span format.Span) int {
	index, _ := slices.BinarySearch(s.starts, span.Start)
	return index + 1
}

func (s *Sheet) findLayout(options Options) layout {
	start := scanner{text: s.text, sheet: s}
	return findLayoutAmong(start, []byte{sheetSeparator}, options)
}

// WhyNot is as the function WhyNot, but wants the axes named: a spreadsheet of
// bare numbers is seldom a point list.
func (s *Sheet) WhyNot(options Options) error {
	found := s.findLayout(options)
	isGeographic := found.geographicAmong([]int{found.x, found.y}) != nil
	if options.XColumn == "" && xRole.find(found.headings, "").column == absent && !isGeographic {
		found.likely = false
	}
	return found.whyNot()
}

// SheetList is the point list on a sheet.
type SheetList struct {
	document *document
	sheet    *Sheet
}

// Read reads the sheet's point list. The line of a *format.LineError is a row.
func (s *Sheet) Read(options Options) (*SheetList, error) {
	read, err := readTable(s.findLayout(options), format.Encoding{}, options)
	if err != nil {
		return nil, err
	}
	return &SheetList{read, s}, nil
}

// Board returns the points.
func (l *SheetList) Board() *format.Board { return l.document.Board() }

// Moves yields each row that holds a point, from the top, with the row that
// routes put in its place. Rows count from 1.
func (l *SheetList) Moves(routes []geom.Route) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for place, moved := range l.document.Moves(routes) {
			if !yield(l.sheet.rowAt(place), l.sheet.rowAt(moved)) {
				return
			}
		}
	}
}

// ReadBack reads the same sheet with its points in another order.
func (l *SheetList) ReadBack(output *Sheet) (*format.Board, error) {
	return l.document.readAgain(output.text, format.Encoding{}, output)
}

// place names a line of a text file, or a row of a sheet.
func (s *scanner) place(line int) string {
	if s.sheet != nil {
		return "row " + strconv.Itoa(line)
	}
	return "line " + strconv.Itoa(line)
}

// markOf is the decimal mark of a cell in the current row.
func (r *rowReader) markOf(column int) DecimalMark {
	if r.sheet.holdsNumber(r.line, column) {
		return Point
	}
	return r.mark
}
