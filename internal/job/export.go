package job

import (
	"fmt"
	"path"

	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/geom"
)

// CheckRoutes is Check with advice. A solve has checked its own routes, so those
// that fail here were stored by a release that read the file differently.
func (f *File) CheckRoutes(routes []geom.Route) error {
	if err := f.Check(routes); err != nil {
		return fmt.Errorf("%s: its stored order does not fit the file as this release reads it (%w): "+
			"prune the job and submit it again", f.name, err)
	}
	return nil
}

// Export writes the file in the order of routes, one for each group. Output in
// the input's own format is read back and compared with the input first.
func (f *File) Export(as catalog.As, routes []geom.Route, options catalog.WriteOptions) ([]byte, error) {
	if err := f.CheckRoutes(routes); err != nil {
		return nil, err
	}
	entry, export := f.Format.Entry(), as.Export()
	isOwn := as == catalog.AsInput || export == entry.Export && (entry.ExportsInPlace != nil || entry.ReordersAsExport)
	if as != catalog.AsInput && isOwn && entry.ExportsInPlace != nil {
		if err := entry.ExportsInPlace(options); err != nil {
			return nil, fmt.Errorf("%s: %w", f.name, err)
		}
	}
	switch {
	case isOwn && !f.isRemade:
		output, _, err := f.rewrite(routes)
		return output, err
	case isOwn && entry.Export == nil:
		return nil, fmt.Errorf("%s: a file of %s cannot hold other bits or a panel: ask for G-code, Excellon or CSV with --as", f.name, f.Format)
	case isOwn:
		export = entry.Export
	case export == nil:
		return nil, fmt.Errorf("%s: cannot export as %s", f.name, as)
	}
	output, err := export.Write(path.Base(f.name), f.Board, routes, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.name, err)
	}
	return output, nil
}

// Programs is Export as G-code, which may be a program for each bit.
func (f *File) Programs(routes []geom.Route, setup Setup) ([]gcode.Program, error) {
	options := setup.Options()
	if !options.FilePerBit || f.Format == catalog.GCode {
		text, err := f.Export(catalog.AsGCode, routes, catalog.WriteOptions{GCode: options, HasFlags: len(setup.Flags) > 0})
		return []gcode.Program{{Text: text}}, err
	}
	if err := f.CheckRoutes(routes); err != nil {
		return nil, err
	}
	programs, err := gcode.Write(path.Base(f.name), f.Board, routes, options, nil)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.name, err)
	}
	return programs, nil
}
