// Package catalog is the one list of file formats. Whatever depends on a file's
// format asks its entry, so a new format is a package and a row of the table.
package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/csv"
	"github.com/hulltour/hulltour/internal/format/excellon"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/geom"
)

// table is in the order of detection: the first entry that claims a file reads it.
var table = []*Entry{
	&xlsxEntry,
	&gerberEntry,
	&dxfEntry,
	&jsonEntry,
	&tsplibEntry,
	&excellonEntry,
	&gcodeEntry,
	&csvEntry,
}

// Format names a kind of input file, as results record it.
type Format string

// As names a form of output. The zero value is the input's own format.
type As string

// AsInput is the input in its new order.
const AsInput As = ""

// Entry is all that the rest of the program knows of a format.
type Entry struct {
	Format Format
	// Aliases are other names that users may give it.
	Aliases []string
	// Extensions mark a file as meant to be of this format. They never choose the
	// reader, but such a file that is empty fails where another is passed over.
	Extensions []string

	// Claims reports whether a file that the user named is of this format, going
	// by the start of its text. An error says why this reader's file is no job.
	// It is nil for a format that is only written.
	Claims func(head []byte) (bool, error)
	// WhyNot says why a claimed file is no job all the same. Nil takes them all.
	WhyNot func(Clues) error
	// Read is nil for a format that is only written.
	Read func(data []byte, options ReadOptions) (format.Document, error)
	// Drills means that its points are holes, in millimetres, and that a tour
	// through them is open unless the options say otherwise.
	Drills bool

	// Export, if set, writes any board in this format.
	Export *Export
	// ReordersAsExport means that reordering a file gives not the file again but
	// its Export, in the file's own terms.
	ReordersAsExport bool
	// ExportsInPlace, if set, means that a file's Export to its own format is the
	// file reordered, under its own extension. It refuses options that would then be ignored.
	ExportsInPlace func(options WriteOptions) error
}

// Export is a form of output.
type Export struct {
	As        As
	Extension string
	// Write takes routes that have passed Board.Check. The name has no folder.
	Write func(name string, board *format.Board, routes []geom.Route, options WriteOptions) ([]byte, error)
}

// ReadOptions hold each reader's options.
type ReadOptions struct {
	Drill excellon.Options
	CSV   csv.Options
}

// WriteOptions hold each writer's options.
type WriteOptions struct {
	GCode gcode.Options
	// HasFlags means that the user asked for some of GCode, and not just a profile.
	HasFlags bool
}

// Entry returns the entry of a format that can be read, or nil.
func (f Format) Entry() *Entry {
	for _, entry := range table {
		if entry.Format == f && entry.Read != nil {
			return entry
		}
	}
	return nil
}

// Drills is Entry.Drills, and false for a name that is no format.
func (f Format) Drills() bool {
	entry := f.Entry()
	return entry != nil && entry.Drills
}

// Export returns the writer of a form of output, or nil.
func (as As) Export() *Export {
	for _, entry := range table {
		if entry.Export != nil && entry.Export.As == as {
			return entry.Export
		}
	}
	return nil
}

// Formats lists the formats that can be read, by name.
func Formats() (formats []Format) {
	for _, entry := range table {
		if entry.Read != nil {
			formats = append(formats, entry.Format)
		}
	}
	slices.Sort(formats)
	return formats
}

// Exports lists the forms that any board can be written in, by name.
func Exports() (forms []As) {
	for _, entry := range table {
		if entry.Export != nil {
			forms = append(forms, entry.Export.As)
		}
	}
	slices.Sort(forms)
	return forms
}

// ParseFormat reads the name or an alias of a format that can be read, in any case.
func ParseFormat(text string) (Format, error) {
	name := strings.ToLower(text)
	for _, entry := range table {
		if entry.Read != nil && (name == string(entry.Format) || slices.Contains(entry.Aliases, name)) {
			return entry.Format, nil
		}
	}
	return "", fmt.Errorf("%q is not one of %s", text, format.List(Formats()))
}
