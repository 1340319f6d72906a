package job

import (
	"errors"
	"fmt"
	"path"
	"regexp"
	"sync"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/machine"
)

// File is a job's input, read.
type File struct {
	// Board is the geometry. Its groups match the result's tours one to one.
	*format.Board
	Format catalog.Format
	// Cost, Path and Home are those in force: the options', else the file's.
	Cost geom.Cost
	Path Path
	Home *geom.Point
	// Setup is what the job's options say of the machine.
	Setup Setup

	name     string
	document format.Document
	// toolChanges is the count of the file as it came.
	toolChanges int
	// isRemade means that Board is not the document's, but has other bits or is a panel.
	isRemade bool
	// single is the board that panel repeats, or nil.
	single *format.Board
	panel  machine.Panel
	// isTimed means that the machine's time takes the place of Cost.
	isTimed, isExact bool
}

// Read reads a job's file. Its errors name the file.
func Read(j Job) (*File, error) {
	f, err := read(j)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", j.Name, err)
	}
	return f, nil
}

func read(j Job) (*File, error) {
	if err := j.Options.Check(); err != nil {
		return nil, err
	}
	kind, document, err := readDocument(j.Name, j.Data, j.Options)
	if err != nil {
		return nil, err
	}
	if err := document.Board().CheckSpread(); err != nil {
		return nil, err
	}
	if err := j.Options.checkFor(document.Board()); err != nil {
		return nil, err
	}
	f := newFile(kind, j.Options, document.Board())
	f.name = j.Name
	f.document = document
	return f, f.remake(j.Options.Shop)
}

func readDocument(name string, data []byte, options Options) (kind catalog.Format, document format.Document, err error) {
	if len(data) > format.MaxBytes {
		return "", nil, format.ErrTooLarge
	}
	if format.IsGzip(data) {
		if data, err = format.Gunzip(data); err != nil {
			return "", nil, err
		}
	}
	kind = options.Format
	if kind == "" {
		kind, err = catalog.Examine(catalog.Clues{Name: name, Head: data, Standing: catalog.Alone, Options: options.Reading()})
		if err != nil {
			return "", nil, err
		}
	}
	document, err = kind.Entry().Read(data, options.Reading())
	return kind, document, err
}

func newFile(kind catalog.Format, options Options, board *format.Board) *File {
	f := &File{Board: board, Format: kind, Path: options.Path, Home: options.Home, Setup: options.setup()}
	f.toolChanges = board.ToolChanges
	f.isExact = options.Exact
	f.Cost = options.costOf(board)
	if f.Path == "" {
		f.Path = Closed
		if kind.Drills() || options.Machine != nil && kind != "" {
			f.Path = Open
		}
	}
	f.planFor(options)
	return f
}

// placementWord matches the names that CAD programs give their lists of parts.
var placementWord = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)(^|[^a-z])(pos|cpl|pnp|xyrs|bom|mn[tb]|pick|place(ment)?|centroids?|feeders?|parts|components?)([^a-z]|$)`)
})

// WhyNotHoles returns nil unless the file is a list of something other than holes,
// by its content or else by its name. Only a user who names it may have it drilled.
func (f *File) WhyNotHoles() error {
	switch {
	case f.Content.NotHoles():
		return fmt.Errorf("it is %s", f.Content)
	case f.Content == format.Unstated && !f.Format.Drills() && placementWord().MatchString(path.Base(f.name)):
		return errors.New("its name is that of a placement file")
	}
	return nil
}
