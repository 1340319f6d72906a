package human

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/job"
)

// Totals sums up jobs. The zero value has none.
type Totals struct {
	Jobs, Optimal, Points int
	ByStatus              map[job.Status]int
	// Travel has an entry for each unit, as lengths in two do not add up.
	Travel []Travel
	// Machine sums the times of the Timed jobs that have one.
	Machine job.MachineTime
	Timed   int
}

// Travel sums the lengths of the done jobs of one unit.
type Travel struct {
	Unit                      format.Unit
	Jobs                      int
	Before, After, LowerBound float64
	Optimal                   bool
	// Unbounded means that some job has no bound, so the sum's would say little.
	Unbounded bool
}

// Promise reads like "gap 0.20%" or "optimal".
func (t Travel) Promise() string {
	switch {
	case t.Optimal:
		return "optimal"
	case t.Unbounded:
		return "gap unknown"
	}
	return "gap " + Gap(t.After, t.LowerBound, false)
}

// Add counts a job.
func (t *Totals) Add(r job.Result) {
	if t.ByStatus == nil {
		t.ByStatus = map[job.Status]int{}
	}
	t.Jobs++
	t.ByStatus[r.Status]++
	if r.Status != job.Done {
		return
	}
	t.Points += r.Points
	if r.Optimal {
		t.Optimal++
	}
	if r.MachineTime != nil {
		t.Timed++
		for i, figure := range t.Machine.Figures() {
			*figure += *r.Figures()[i]
		}
	}
	i := slices.IndexFunc(t.Travel, func(sum Travel) bool { return sum.Unit == r.Unit })
	if i < 0 {
		i, t.Travel = len(t.Travel), append(t.Travel, Travel{Unit: r.Unit, Optimal: true})
	}
	sum := &t.Travel[i]
	sum.Jobs++
	sum.Before += r.InputLength
	sum.After += r.Length
	sum.LowerBound += r.LowerBound
	sum.Optimal = sum.Optimal && r.Optimal
	sum.Unbounded = sum.Unbounded || !r.Optimal && r.LowerBound <= 0
}

// Statuses reads like "5 done, 1 failed".
func (t *Totals) Statuses() string {
	var counts []string
	for _, status := range []job.Status{job.Done, job.Failed, job.Cancelled, job.Running, job.Queued} {
		if n := t.ByStatus[status]; n > 0 {
			counts = append(counts, fmt.Sprint(n, " ", status))
		}
	}
	return strings.Join(counts, ", ")
}

// String gives the counts and the travel in one line.
func (t *Totals) String() string {
	parts := []string{Count(t.Jobs, "job") + ": " + t.Statuses()}
	for _, sum := range t.Travel {
		parts = append(parts, "travel "+Saving(sum.Before, sum.After, sum.Unit))
	}
	if t.Timed > 0 {
		parts = append(parts, "machine time "+MachineSaving(&t.Machine))
	}
	return strings.Join(parts, "; ")
}
