package render

import (
	"cmp"
	"errors"
	"maps"
	"net/url"
	"slices"

	"github.com/hulltour/hulltour/internal/files"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/job"
)

// Request is everything that a caller says about a job: how to solve it, and what
// to make of it.
type Request struct {
	Options job.Options
	Form    Form
	// Merge is as in files.Finder.
	Merge bool
}

// MergeOption is the name of Request.Merge.
const MergeOption = "merge"

// RequestError is an option or a setting that cannot be used.
type RequestError struct {
	Option string
	Cause  error
}

func (e *RequestError) Error() string { return e.Option + ": " + e.Cause.Error() }

func (e *RequestError) Unwrap() error { return e.Cause }

// ParseRequest reads values that are named as the flags are. Its error is a *RequestError.
func ParseRequest(values url.Values) (Request, error) {
	var request Request
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if err := request.set(name, values.Get(name)); err != nil {
			return Request{}, &RequestError{Option: name, Cause: err}
		}
	}
	if bad, ok := errors.AsType[*gcode.OptionError](request.Settle()); ok {
		return Request{}, &RequestError{Option: bad.Option, Cause: errors.New(bad.Problem)}
	}
	return request, nil
}

func (r *Request) set(name, value string) (err error) {
	if name == MergeOption {
		r.Merge, err = job.ParseSwitch(value)
		return err
	}
	err = r.Form.Set(name, value)
	if errors.Is(err, gcode.ErrUnknownSetting) {
		return r.Options.Set(name, value)
	}
	return err
}

// Settle tells the job of the G-code settings and the form of the machine, so that
// the order and the times are those of the program. Its error is a *gcode.OptionError.
func (r *Request) Settle() error {
	r.Form.Machine = r.Options.Machine
	if r.Options.Machine != nil && len(r.Form.Flags) > 0 {
		r.Options.MachineFlags = new(r.Form.Flags)
	}
	return cmp.Or(r.Form.Check(), r.Options.Check())
}

// Finder returns a search for the request's inputs.
func (r *Request) Finder() *files.Finder { return &files.Finder{Options: r.Options, Merge: r.Merge} }
