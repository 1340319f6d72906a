package hulltour

import (
	"context"
	"errors"

	"github.com/hulltour/hulltour/internal/job"
)

// Package is a reordered fabrication package.
type Package struct {
	// Results has one for each drill file or point list, in the archive's order. One
	// without Output has a part in the error.
	Results []Result
	// PassedOver has the reason for each other file, by its name.
	PassedOver map[string]string
	// Warnings are about the package as a whole, and the files that were merged.
	Warnings []string
}

// ReorderPackage is [Reorder] for each drill file and point list in a zip, a 7z or a
// tar archive. It reads the package as a whole: its Gerbers and reports settle a
// number format that a drill file leaves open, and show up a false one. A placement
// file gets no G-code.
//
// A file that fails stops no other, and the error joins those of all.
func ReorderPackage(ctx context.Context, name string, archive []byte, options Options) (Package, error) {
	request, err := parse(options.values())
	if err != nil {
		return Package{}, err
	}
	done := Package{PassedOver: map[string]string{}}
	var failures []error
	finder := request.Finder()
	for input, err := range finder.FindIn(name, archive) {
		j := job.Job{Batch: job.DefaultBatch, Name: job.CleanName(input.Name), Options: input.Options, Data: input.Data}
		if err != nil {
			done.Results = append(done.Results, Result{Name: j.Name})
			failures = append(failures, &InputError{Err: err})
			continue
		}
		if reason := request.Form.WhyNotFor(input); reason != nil {
			done.PassedOver[j.Name] = reason.Error()
			continue
		}
		result, err := reorder(ctx, options.runner(), j, request.Form)
		done.Results = append(done.Results, result)
		failures = append(failures, err)
	}
	done.Warnings = finder.Warnings
	for _, file := range finder.PassedOver {
		done.PassedOver[file.Name] = file.Reason.Error()
	}
	return done, errors.Join(failures...)
}
