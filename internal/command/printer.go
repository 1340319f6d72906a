package command

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/command/display"
	"github.com/hulltour/hulltour/internal/files"
	"github.com/hulltour/hulltour/internal/format/excellon"
	"github.com/hulltour/hulltour/internal/human"
	"github.com/hulltour/hulltour/internal/job"
)

// printer shows a run of reorder or submit: JSON as the jobs end, or a table in
// the inputs' order. It is an app.Listener.
type printer struct {
	// console's streams make way for the progress bar and for a streamed output.
	console
	to       app.Destination
	json     bool
	progress *display.Progress
	table    *display.JobTable
	// early has the results that came before that of the input nextRow.
	early    map[int]job.Result
	nextRow  int
	notices  map[string]bool
	writeErr error

	reported, failed, total, earlier, written int
	failedEarlier                             bool
}

func (c *console) newPrinter(to app.Destination, asJSON bool, progress display.Where) *printer {
	p := &printer{console: *c, to: to, json: asJSON, early: map[int]job.Result{}, notices: map[string]bool{}}
	if to.Stream != nil && display.IsTerminal(to.Stream) {
		progress = display.Nowhere // the output would run into the bar
	}
	p.progress = c.newProgress(progress)
	p.stderr = p.progress
	if to.Stream != nil || display.IsTerminal(c.stdout) && display.IsTerminal(c.stderr) {
		p.stdout = p.progress
	}
	p.table = display.NewJobTable(p.chatter(), false)
	return p
}

// watcher is nil where nobody would see it, as watching costs time.
func (p *printer) watcher() app.Watcher {
	if !p.progress.IsLive() {
		return nil
	}
	return p.progress.Solving
}

func (p *printer) Waiting(jobs int) {
	p.total = p.reported + jobs
	p.progress.Set(p.reported, p.failed, p.total)
}

func (p *printer) Notice(err error) {
	if !p.notices[err.Error()] {
		p.notices[err.Error()] = true
		p.notice(err)
	}
}

func (p *printer) Report(o app.Outcome) {
	p.count(&o)
	p.printTrouble(&o)
	if o.Renamed {
		p.warnf("%s is written as %s, as another output has its name", o.Name, o.Output)
	}
	if o.SettledBy != "" && o.SettledBy != excellon.ByFile && len(o.Warnings) == 0 {
		p.notef("%s: read as %s", o.Name, numberFormat(&o.Result))
	}
	if p.json {
		p.writeErr = cmp.Or(p.writeErr, printJSON(p.stdout, &o))
		return
	}
	o.Tours = nil
	p.early[o.Index] = o.Result
	for p.addRow(p.nextRow) {
		p.nextRow++
	}
}

func printJSON(w io.Writer, o *app.Outcome) error { return json.NewEncoder(w).Encode(o.Summary()) }

// addRow reports whether the input's result has come. One that could not be made
// a job gets no row.
func (p *printer) addRow(index int) bool {
	result, found := p.early[index]
	if result.ID != (job.ID{}) {
		p.table.Add(result)
	}
	delete(p.early, index)
	return found
}

func (p *printer) count(o *app.Outcome) {
	p.reported++
	if o.Failed() {
		p.failed++
	}
	if o.Earlier {
		p.earlier++
		p.failedEarlier = p.failedEarlier || o.Status == job.Failed
	}
	p.written += len(o.Paths())
	p.progress.Set(p.reported, p.failed, p.total)
}

// printTrouble puts a job's warnings and its failure on standard error.
func (c *console) printTrouble(o *app.Outcome) {
	for _, warning := range o.Warnings {
		c.warnf("warning: %s: %s", o.Name, warning)
	}
	switch {
	case o.Err != nil:
		c.notice(o.Err)
	case o.Status == job.Failed:
		c.warn(string(o.Error))
	case o.Status == job.Cancelled:
		c.warnf("%s: cancelled", o.Name)
	}
	if o.NotHoles != nil {
		c.warnf("passed over %s: %v, and gets G-code only if you name it alone", o.Name, o.NotHoles)
	}
	printStack(c.stderr, o.Stack)
	if o.Stale != "" {
		c.warnf("warning: %s is not from this run, and may be an older revision", o.Stale)
	}
}

func printStack(w io.Writer, stack string) {
	for line := range strings.Lines(strings.ReplaceAll(stack, "\t", "    ")) {
		fmt.Fprintln(w, "  "+human.Text(strings.TrimSuffix(line, "\n")))
	}
}

// close removes the bar, and prints the table as far as it goes.
func (p *printer) close() error {
	p.progress.Close()
	for _, index := range slices.Sorted(maps.Keys(p.early)) { // left by an interruption
		p.addRow(index)
	}
	if err := cmp.Or(p.writeErr, p.table.Flush()); err != nil {
		return fmt.Errorf("write to standard output: %w", err)
	}
	return nil
}

var errNoHoles = errors.New("nothing is written, as no job has holes")

// finish is close for a run that has ended: it adds the closing notes, and returns the verdict.
func (p *printer) finish(finder *files.Finder) error {
	if err := p.close(); err != nil {
		return err
	}
	for _, warning := range finder.Warnings {
		p.warn("warning: " + warning)
	}
	for _, merged := range finder.Merged {
		p.note(merged)
	}
	for _, file := range finder.PassedOver {
		p.notef("passed over %s: %v", file.Name, file.Reason)
	}
	if p.earlier > 0 {
		p.notef("%s had been run before, with the result shown", human.Count(p.earlier, "job"))
	}
	if p.failedEarlier {
		p.note(p.spell("hulltour retry runs a failed job again"))
	}
	if p.written > 0 && p.to.Dir != "" {
		p.notef("wrote %s to %s", human.Count(p.written, "file"), p.to.Dir)
	} else if p.written > 0 && p.to.InPlace {
		p.notef("replaced %s", human.Count(p.written, "file"))
	}
	switch {
	case p.failed > 0:
		return errShown
	case p.reported == 0:
		return errors.New("found nothing to solve")
	case p.written == 0 && p.to.Writes():
		return errNoHoles
	}
	return nil
}
