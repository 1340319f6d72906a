// Package columns tells what a point list is from all that stands beside its
// coordinates: the title, the names of the other columns, and their cells.
//
// A drill size on every row makes a list of holes, whatever else it names. Short
// of that, the marks of a placement file or of a listing count, because a plunge
// at each part ruins a board while a hole list that is held back costs a command.
package columns

import (
	"fmt"
	"slices"

	"github.com/hulltour/hulltour/internal/format"
)

const (
	// sampleRows is how many rows are read in every column.
	sampleRows = 200
	// mostColumns bounds the work on a very wide table.
	mostColumns = 256
)

// Survey gathers what a list's rows show. The zero value has no columns.
type Survey struct {
	columns []column
	rows    int
	// watches means that some column matters beyond the first rows.
	watches bool
}

// Add appends a column, whose name may be empty. It reports whether there was room.
func (s *Survey) Add(name string) bool {
	if len(s.columns) == mostColumns {
		return false
	}
	s.columns = append(s.columns, column{name: name, kind: kindOf(name)})
	s.watches = s.watches || s.columns[len(s.columns)-1].isWatched()
	return true
}

// Width is the number of columns.
func (s *Survey) Width() int { return len(s.columns) }

// WantsRow reports whether the cells of the next row can tell anything more.
func (s *Survey) WantsRow() bool { return s.rows < sampleRows || s.watches }

// Note takes the current row's cell in a column.
func (s *Survey) Note(index int, cell []byte) {
	c := &s.columns[index]
	if s.rows < sampleRows && c.kind != inUse {
		c.sample(cell)
		s.watches = s.watches || c.isWatched()
	}
	c.note(cell)
}

// EndRow must follow each row, even one that was not wanted.
func (s *Survey) EndRow() { s.rows++ }

// Content weighs the evidence. The title is the text above the table.
func (s *Survey) Content(title string) format.Content {
	named := titled(title)
	namesParts := s.namesEachPartOnce()
	isTurned := s.has(rotation) || s.hasUnnamedRotation() || s.has(angle) && (s.has(side) || s.has(mirror) || namesParts)
	isPlacement := named == format.Placement || isTurned || s.has(part) || namesParts
	isListing := named == format.Pads || s.has(pad)
	switch {
	case s.has(aperture), named == format.Apertures:
		return format.Apertures
	case s.any(func(c column) bool { return c.sizes > 0 && c.sizes == s.rows }):
		return format.Holes
	case s.has(tool) && !s.has(size) && !isTurned && named == format.Unstated:
		// Beside a rotation, the tool is a nozzle.
		return format.Holes
	case isListing:
		return format.Pads
	case isPlacement:
		return format.Placement
	case s.any(func(c column) bool { return c.sizes > 0 }):
		return format.Holes
	}
	return format.Unstated
}

// Warnings tells of the columns that a tour in the plane leaves out of account.
func (s *Survey) Warnings() (warnings []string) {
	if i := slices.IndexFunc(s.columns, func(c column) bool { return c.varies }); i >= 0 {
		warnings = append(warnings, fmt.Sprintf("the values under %s differ, but Z is ignored: the order and the lengths go by X and Y alone",
			format.Quote([]byte(s.columns[i].name))))
	}
	if s.any(func(c column) bool { return c.hasBothSides(s.rows) }) {
		warnings = append(warnings, "both sides of the board, top and bottom, are mixed in one tour: "+
			"for a tour of each, split the file or, in a table, give the side's column as --tool-column")
	}
	return warnings
}

// namesEachPartOnce looks for a column of designators. Where they repeat, the
// rows are the pins or holes of parts rather than the parts.
func (s *Survey) namesEachPartOnce() bool {
	const leastShareDistinct = 0.8
	sampled := min(s.rows, sampleRows)
	return s.any(func(c column) bool {
		areDesignators := c.kind == designator || c.kind != tool && c.kind != inUse && 2*c.designators > sampled
		return areDesignators && c.filled > 0 && float64(len(c.labels)) >= leastShareDistinct*float64(sampled)
	})
}

// hasUnnamedRotation looks for a column without a name that holds mostly right angles.
func (s *Survey) hasUnnamedRotation() bool {
	return s.any(func(c column) bool { return c.name == "" && c.turned && 2*c.rightAngles > min(s.rows, sampleRows) })
}

func (s *Survey) has(wanted kind) bool {
	return s.any(func(c column) bool { return c.kind == wanted && c.filled > 0 })
}

func (s *Survey) any(holds func(column) bool) bool { return slices.ContainsFunc(s.columns, holds) }
