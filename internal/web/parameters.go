package web

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/machine"
	"github.com/hulltour/hulltour/internal/queue"
	"github.com/hulltour/hulltour/internal/render"
	"github.com/hulltour/hulltour/internal/store"
)

// parameter is one of a query's.
type parameter struct {
	name, usage string
	kind        kind
	// choices are all the values that it may have, if they are few.
	choices  []string
	required bool
}

// kind is the type of a parameter's value.
type kind uint8

const (
	textKind kind = iota
	switchKind
	countKind
)

const defaultPageSize, maxPageSize = 100, 1000

var statuses = []job.Status{job.Queued, job.Running, job.Done, job.Failed, job.Cancelled}

var (
	nameParameter     = parameter{name: "name", usage: "the file's name, such as board.drl or fab.zip", required: true}
	batchParameter    = parameter{name: "batch", usage: "the batch that the jobs belong to (default: " + job.DefaultBatch + ")"}
	inBatchParameter  = parameter{name: "batch", usage: "only the jobs of this batch"}
	ofBatchParameter  = parameter{name: "batch", usage: "the batch's name", required: true}
	priorityParameter = parameter{name: "priority", usage: "high passes all waiting jobs of normal priority", choices: []string{"normal", "high"}}
	waitParameter     = parameter{name: "wait", usage: "answer when the jobs have ended", kind: switchKind}
	mergeParameter    = parameter{name: render.MergeOption, usage: "make one job of the drill files of a package", kind: switchKind}
	statusParameter   = parameter{name: "status", usage: "only the jobs of this status", choices: format.Texts(statuses)}
	latestParameter   = parameter{name: "latest", usage: "of the jobs of one name in a batch, only the newest", kind: switchKind}
	limitParameter    = parameter{name: "limit", usage: fmt.Sprintf("the size of a page, up to %d (default %d)", maxPageSize, defaultPageSize), kind: countKind}
	cursorParameter   = parameter{name: "cursor", usage: "the next_cursor of the page before"}
	formatParameter   = parameter{name: "drill-format", usage: "the number format to read the file in, such as inch:2.4:TZ", required: true}
)

// machineParameter differs from the flag, which names a file.
func machineParameter() parameter {
	return parameter{
		name:  job.MachineOption,
		usage: "the text of a profile, a GRBL $$ listing or a LinuxCNC INI file, or one of " + strings.Join(machine.Examples(), ", "),
	}
}

// jobParameters are the flags that say how to read and solve.
func jobParameters() []parameter {
	parameters := []parameter{mergeParameter, machineParameter()}
	for _, option := range job.OptionTable {
		if !option.Hidden && option.Name != job.MachineOption {
			parameters = append(parameters, flagParameter(option.Name, option.Arg, option.Usage))
		}
	}
	return parameters
}

// formParameters are the flags that say what to make of a job.
func formParameters() (parameters []parameter) {
	for _, setting := range render.Settings {
		p := flagParameter(setting.Name, setting.Arg, setting.Usage)
		p.choices = setting.Choices
		parameters = append(parameters, p)
	}
	return parameters
}

func flagParameter(name, arg, usage string) parameter {
	if arg == "" {
		return parameter{name: name, usage: usage, kind: switchKind}
	}
	return parameter{name: name, usage: arg + ": " + usage}
}

func (c *call) batch(p parameter, otherwise string) string {
	return take(c, p, otherwise, func(name string) (string, error) { return name, job.CheckBatch(name) })
}

func (c *call) priority() queue.Priority {
	return take(c, priorityParameter, queue.Normal, queue.ParsePriority)
}

func (c *call) page() app.Page {
	return app.Page{
		After: take(c, cursorParameter, store.Cursor{}, store.ParseCursor),
		Size:  take(c, limitParameter, defaultPageSize, parsePageSize),
	}
}

func parsePageSize(text string) (int, error) {
	size, err := strconv.Atoi(text)
	if err != nil || size < 1 || size > maxPageSize {
		return 0, fmt.Errorf("%q is not a whole number from 1 to %d", text, maxPageSize)
	}
	return size, nil
}
