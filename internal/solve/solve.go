// Package solve finds short tours and says how far from optimal they can be.
// It picks the method; each algorithm has a sub-package. It does no I/O.
package solve

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/solve/effort"
)

// Options say how hard to try.
type Options struct {
	// TimeLimit is shared among the problems. Zero fixes the effort by the
	// input, and the tours are then the same on every run.
	TimeLimit time.Duration
	// Seed picks another tour from the same effort.
	Seed uint64
	// Exact spends the effort on proofs rather than on shorter tours.
	Exact bool
	// Cores is asked now and then, from any goroutine, how many goroutines may
	// compute at once. Nil means one.
	Cores func() int
	// Progress, if set, is called ten times a second and at the end, on the
	// goroutine that called All.
	Progress func(Progress)
}

// All returns a tour for each problem. If ctx ends first it returns ctx's error,
// along with the best tours and bounds that it had by then.
func All(ctx context.Context, problems []Problem, options Options) ([]Tour, error) {
	attempts := make([]attempt, len(problems))
	working := ctx
	var stop context.CancelFunc
	if options.Progress != nil {
		working, stop = context.WithCancel(ctx)
		defer stop()
	}
	budget := effort.New(working, options.TimeLimit, options.Cores)
	for i, problem := range problems {
		attempts[i] = newAttempt(problem, options)
	}
	if options.Progress == nil {
		work(attempts, budget)
	} else {
		newMonitor(attempts, budget).follow(stop, func() { work(attempts, budget) }, options.Progress)
	}
	tours := make([]Tour, len(problems))
	var last Progress
	for i := range attempts {
		tours[i] = attempts[i].result()
		last.Current = i
		last.Length += tours[i].Length
		last.LowerBound += tours[i].LowerBound
	}
	if options.Progress != nil && len(tours) > 0 {
		options.Progress(last)
	}
	return tours, ctx.Err()
}

func work(attempts []attempt, budget *effort.Budget) {
	bySize := make([]*attempt, len(attempts))
	for i := range attempts {
		bySize[i] = &attempts[i]
	}
	slices.SortStableFunc(bySize, func(a, b *attempt) int { return cmp.Compare(len(a.Points), len(b.Points)) })
	if budget.Timed() {
		shareTime(bySize, budget)
		return
	}
	// The largest goes first, so that the cores finish together. Each gets a first
	// tour before any gets a better one, in case the work is cancelled.
	slices.Reverse(bySize)
	budget.Each(len(bySize), func(_, i int) { bySize[i].take(quickSteps, budget) })
	budget.Each(len(bySize), func(_, i int) { bySize[i].finish(budget) })
}

// shareTime solves the problems from the smallest up, so that time which a proof
// saves goes to the larger ones.
func shareTime(bySize []*attempt, budget *effort.Budget) {
	stops := 0
	for _, a := range bySize {
		stops += len(a.Points)
	}
	budget = budget.Take(budget.Left() - min(budget.Left()/2, routeTime*time.Duration(stops)))
	budget.Each(len(bySize), func(_, i int) { bySize[i].take(quickSteps, budget) })
	open := slices.DeleteFunc(bySize, (*attempt).proven)
	claims := make([]float64, len(open)+1)
	for i, a := range slices.Backward(open) {
		claims[i] = claims[i+1] + a.claim()
	}
	for i, a := range open {
		a.finish(budget.Share(a.claim() / claims[i]))
	}
}

// claim weighs a problem's share of the time. What a tour can still gain falls
// about as its gap times its stops over its time, and the sum of such terms is
// least when each time goes with the root of that product.
func (a *attempt) claim() float64 {
	const usualExcess = 0.03
	return math.Sqrt(min(a.gap(), usualExcess*a.Tour.Length)) * math.Sqrt(float64(len(a.Points)))
}
