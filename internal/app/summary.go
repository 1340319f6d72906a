package app

import "github.com/hulltour/hulltour/internal/job"

// Summary is an outcome as JSON, on the terminal and over HTTP.
type Summary struct {
	// ID is null for an input that could not be made a job.
	ID *job.ID `json:"id"`
	job.Result
	Output string `json:"output,omitempty"`
	// Outputs is there with a program for each bit.
	Outputs    []string `json:"outputs,omitempty"`
	PassedOver string   `json:"passed_over,omitempty"`
}

// Summary returns the outcome as JSON has it.
func (o *Outcome) Summary() Summary {
	summary := Summary{Result: o.Result, Output: o.Output}
	if o.ID != (job.ID{}) {
		summary.ID = &o.ID
	}
	if len(o.Later) > 0 {
		summary.Outputs = o.Paths()
	}
	if o.NotHoles != nil {
		summary.PassedOver = o.NotHoles.Error()
	}
	return summary
}
