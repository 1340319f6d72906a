package job

import (
	"encoding/json"
	"errors"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/panics"
	"github.com/hulltour/hulltour/internal/solve"
)

// Status is how far a job has come.
type Status string

// The statuses.
const (
	Queued    Status = "queued"
	Running   Status = "running"
	Done      Status = "done"
	Failed    Status = "failed"
	Cancelled Status = "cancelled"
)

// ParseStatus reads a status in any case.
func ParseStatus(text string) (Status, error) {
	return oneOf(Queued, Running, Done, Failed, Cancelled)(text)
}

// Ended reports whether a job is done, failed or cancelled.
func (s Status) Ended() bool { return s == Done || s == Failed || s == Cancelled }

// Cause says why a job failed. In JSON the empty cause is null.
type Cause string

// MarshalJSON writes null for no cause.
func (c Cause) MarshalJSON() ([]byte, error) {
	if c == "" {
		return []byte("null"), nil
	}
	return json.Marshal(string(c))
}

const (
	// Time is the unit of lengths under axis speeds: distance over speed.
	Time format.Unit = "time"
	// Seconds is their unit under a machine's profile.
	Seconds format.Unit = "s"
	// Kilometres is their unit on the globe, where the points are in degrees.
	Kilometres format.Unit = "km"
)

// Result is the outcome of a job. Its lengths are sums over its tours. The
// text that Run adds is valid UTF-8 without NUL, and its slices are never nil.
type Result struct {
	ID       ID             `json:"id"`
	Batch    string         `json:"batch"`
	Name     string         `json:"name"`
	Status   Status         `json:"status"`
	Error    Cause          `json:"error"`
	Warnings []string       `json:"warnings"`
	Format   catalog.Format `json:"format"`
	// Points counts round holes, duplicates included.
	Points int `json:"points"`
	Slots  int `json:"slots"`
	// Unit is that of the lengths, and empty where the file names none.
	Unit format.Unit `json:"unit"`
	// Metric names the cost.
	Metric      string  `json:"metric"`
	Path        Path    `json:"path"`
	InputLength float64 `json:"input_length"`
	Length      float64 `json:"length"`
	LowerBound  float64 `json:"lower_bound"`
	// Gap and Saved are shares, as in SQL. They are nil unless the job is done, and
	// Gap is nil without a bound.
	Gap              *float64 `json:"gap"`
	Saved            *float64 `json:"saved"`
	Optimal          bool     `json:"optimal"`
	SolveSeconds     float64  `json:"solve_seconds"`
	InputToolChanges int      `json:"input_tool_changes"`
	ToolChanges      int      `json:"tool_changes"`
	Tours            []Tour   `json:"tours"`
	// NumberFormat and SettledBy are as in format.Board.
	NumberFormat string `json:"number_format,omitempty"`
	SettledBy    string `json:"settled_by,omitempty"`
	// Extents is nil for a job without points or places, or solved by the first release.
	Extents *Extents `json:"extents"`
	// MachineTime is nil without a profile, and where there can be no program.
	*MachineTime
	// Stack is where the program panicked, if that is why the job failed.
	Stack string `json:"stack,omitempty"`
}

// Extents is the box around the centres of all holes and cuts, in SizeUnit.
type Extents struct {
	MinX float64 `json:"min_x"`
	MinY float64 `json:"min_y"`
	MaxX float64 `json:"max_x"`
	MaxY float64 `json:"max_y"`
}

// SizeUnit is that of diameters and extents, which stay sizes where travel is time.
func (r *Result) SizeUnit() format.Unit {
	switch {
	case r.Unit != Time && r.Unit != Seconds && r.Unit != Kilometres:
		return r.Unit
	case r.Format.Drills():
		return format.Millimetre
	}
	return format.NoUnit
}

// Dimensions reads like "93.3 x 21.7 mm", and is empty without Extents.
func (r *Result) Dimensions() string {
	if r.Extents == nil {
		return ""
	}
	return format.Dimensions(r.Size(), r.SizeUnit())
}

// Size is the width and height of Extents, or zero.
func (r *Result) Size() geom.Point {
	if r.Extents == nil {
		return geom.Point{}
	}
	return geom.Point{X: r.Extents.MaxX - r.Extents.MinX, Y: r.Extents.MaxY - r.Extents.MinY}
}

// Derive fills in the figures that follow from the others.
func (r *Result) Derive() {
	r.Gap, r.Saved = nil, nil
	if r.Status != Done {
		return
	}
	r.Saved = new(0.0)
	if r.InputLength > 0 {
		r.Saved = new(1 - r.Length/r.InputLength)
	}
	if r.Optimal {
		r.Gap = new(0.0)
	} else if r.LowerBound > 0 {
		r.Gap = new(r.Length/r.LowerBound - 1)
	}
}

// Tour is the outcome for one of the board's groups.
type Tour struct {
	// Tool is empty for a plain point list, and unique within a job.
	Tool string `json:"tool"`
	// Diameter is 0 where unknown.
	Diameter    float64      `json:"diameter,omitzero"`
	Points      int          `json:"points"`
	Slots       int          `json:"slots"`
	Method      solve.Method `json:"method"`
	InputLength float64      `json:"input_length"`
	Length      float64      `json:"length"`
	LowerBound  float64      `json:"lower_bound"`
	Optimal     bool         `json:"optimal"`
	// Stops are in the input's order, and Route is the new order. The routes and
	// the job are all that File needs to write the output.
	Stops geom.Stops `json:"-"`
	Route geom.Route `json:"-"`
}

// Routes returns the route of each tour.
func (r Result) Routes() []geom.Route {
	routes := make([]geom.Route, len(r.Tours))
	for i := range r.Tours {
		routes[i] = r.Tours[i].Route
	}
	return routes
}

// Result returns the result of a job that has no tours, for the given status.
func (j Job) Result(status Status) Result {
	return Result{ID: j.ID(), Batch: j.Batch, Name: j.Name, Status: status, Warnings: []string{}, Tours: []Tour{}}
}

// Fail returns the result of a job that failed with err.
func (j Job) Fail(err error) Result {
	result := j.Result(Failed)
	result.Error = Cause(storable(err.Error()))
	if panicked, ok := errors.AsType[*panics.Error](err); ok {
		result.Stack = storable(panicked.Stack)
	}
	return result
}

// storable makes text fit for a text column.
func storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}
