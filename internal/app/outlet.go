package app

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path"

	"github.com/hulltour/hulltour/internal/files"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/render"
)

// StreamPath stands for the stream where a path is reported.
const StreamPath = "-"

// Destination says what to make of jobs, and where that goes. At most one of
// Dir, Stream and InPlace is set; with none, nothing is written.
type Destination struct {
	Form render.Form
	Dir  string
	// Stream takes the output of a single job.
	Stream io.Writer
	// InPlace replaces each input file with its output.
	InPlace bool
}

// Writes reports whether there is any output.
func (d Destination) Writes() bool { return d.Dir != "" || d.Stream != nil || d.InPlace }

// Outlet is the one path by which outputs leave: reordering, waiting for
// submitted jobs and exporting stored ones all use it.
type Outlet struct {
	Destination
	// folder is nil unless there is a Dir.
	folder *files.Output
}

// OpenOutlet makes the folder, if there is one. Nothing in inputs, the files and
// folders that the user named, will be overwritten there.
func OpenOutlet(d Destination, inputs []string) (*Outlet, error) {
	outlet := &Outlet{Destination: d}
	if d.Dir == "" {
		return outlet, nil
	}
	var err error
	outlet.folder, err = files.NewOutput(d.Dir, inputs)
	return outlet, err
}

// Close releases the folder.
func (o *Outlet) Close() {
	if o.folder != nil {
		o.folder.Close()
	}
}

// Admit returns the inputs, or ErrSeveralJobs if a stream would get more than one.
func (o *Outlet) Admit(ctx context.Context, inputs Inputs) (Inputs, error) {
	if o.Stream == nil {
		return inputs, nil
	}
	type found struct {
		input files.Input
		err   error
	}
	var all []found
	var outputs int
	var firstErr error
	done := make(chan struct{})
	go func() { // reading may be stuck on standard input
		defer close(done)
		for input, err := range inputs {
			all = append(all, found{input, err})
			firstErr = cmp.Or(firstErr, err)
			if err != nil || o.Form.WhyNotFor(input) == nil {
				outputs++
			}
			if outputs > 1 {
				return
			}
		}
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-done:
	}
	if outputs > 1 {
		return nil, cmp.Or(firstErr, ErrSeveralJobs)
	}
	return func(yield func(files.Input, error) bool) {
		for _, next := range all {
			if !yield(next.input, next.err) {
				return
			}
		}
	}, nil
}

// parcel is an outcome on its way out.
type parcel struct {
	Outcome
	// ready means that output is the job's.
	ready  bool
	output render.Output
	// singledOut means that the user asked for this very job.
	singledOut bool
	// source is the input's file, if it has one.
	source string
}

// pack makes a done job's output. It may be called from any goroutine.
func (o *Outlet) pack(p *parcel, file *job.File) {
	if !p.singledOut {
		p.NotHoles = o.Form.WhyNotAmongOthers(file)
	}
	if p.NotHoles != nil {
		return
	}
	var err error
	p.output, err = o.Form.Render(file, &p.Result)
	if err != nil {
		p.fail(err)
		return
	}
	p.ready = true
}

// packStored is pack for a job that comes from the database, with its routes.
func (o *Outlet) packStored(p *parcel, j job.Job) {
	file, err := job.Read(j)
	if err != nil {
		p.fail(err)
		return
	}
	o.pack(p, file)
}

// deliver writes the parcel's output, or looks for an older one in its place.
func (o *Outlet) deliver(p *parcel) Outcome {
	name := o.Form.Name(&p.Result)
	if p.ready {
		if err := o.write(p, name); err != nil {
			p.fail(err)
		}
	}
	if p.Output == "" && o.folder != nil && p.Name != "" {
		p.Stale, _ = o.folder.Leftover(name)
	}
	return p.Outcome
}

func (o *Outlet) write(p *parcel, name string) error {
	switch {
	case o.Stream != nil:
		if _, err := o.Stream.Write(p.output.AsOne().Content); err != nil {
			return fmt.Errorf("%s: write the output: %w", p.Name, err)
		}
		p.Output = StreamPath
	case o.InPlace:
		if p.source == "" || path.Ext(name) != path.Ext(p.Name) {
			return fmt.Errorf("%s: cannot be replaced in place, as it is packed or streamed, or its output is of another format", p.Name)
		}
		if err := files.Replace(p.source, p.output.AsOne().Content); err != nil {
			return err
		}
		p.Output = p.source
	default:
		return o.writeFiles(p)
	}
	return nil
}

func (o *Outlet) writeFiles(p *parcel) error {
	var paths []string
	for _, file := range p.output.Files {
		p.Renamed = p.Renamed || o.folder.Has(file.Name)
		written, err := o.folder.Write(file.Name, file.Content)
		if err != nil {
			return err
		}
		paths = append(paths, written)
	}
	p.Output, p.Later = paths[0], paths[1:]
	return nil
}
