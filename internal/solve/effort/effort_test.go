package effort

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hulltour/hulltour/internal/panics"
)

func cores(n int) func() int { return func() int { return n } }

func TestAPartSpendsFromItsWhole(t *testing.T) {
	whole := New(t.Context(), 0, nil).Take(100)
	part := whole.Share(0.3)
	part.Spend(20)
	if part.Left() != 10 || whole.Left() != 80 || whole.Used() != 20 {
		t.Errorf("%d and %d are left and %d used, want 10, 80 and 20", part.Left(), whole.Left(), whole.Used())
	}
	if more := whole.Take(1000); more.Left() != 80 {
		t.Errorf("a part has %d of a whole that has 80", more.Left())
	}
	part.Spend(15)
	if !part.Spent() || part.Interrupted() || whole.Spent() {
		t.Error("a counted part that is overspent must be spent, not interrupted, and leave its whole the rest")
	}
}

func TestOnlyTheClockEndsATimedBudget(t *testing.T) {
	long := New(t.Context(), time.Hour, nil)
	long.Spend(2 * time.Hour)
	if long.Spent() || long.Interrupted() {
		t.Error("work has ended a timed budget")
	}
	if short := long.Take(0); !short.Spent() || !short.Interrupted() {
		t.Error("a part without time goes on")
	}
}

func TestCancellationEndsEveryPart(t *testing.T) {
	for _, limit := range []time.Duration{0, time.Hour} {
		ctx, cancel := context.WithCancel(t.Context())
		part := New(ctx, limit, nil).Share(0.5)
		cancel()
		if !part.Spent() || !part.Interrupted() {
			t.Errorf("with a limit of %v, a part outlives its context", limit)
		}
	}
}

func TestEachRunsEveryTaskOnceAndNoWorkerTwiceAtATime(t *testing.T) {
	for _, count := range []int{1, 2, 7} {
		var runs [500]atomic.Int32
		var busy [MaxWorkers]atomic.Bool
		New(t.Context(), 0, cores(count)).Each(len(runs), func(worker, i int) {
			if busy[worker].Swap(true) || worker >= count {
				t.Errorf("worker %d of %d is not free", worker, count)
			}
			runs[i].Add(1)
			busy[worker].Store(false)
		})
		for i := range runs {
			if runs[i].Load() != 1 {
				t.Fatalf("with %d cores, task %d ran %d times", count, i, runs[i].Load())
			}
		}
	}
}

// The tasks wait for each other, so on fewer cores this would never end.
func TestEachUsesEveryCore(t *testing.T) {
	const count = 5
	var met sync.WaitGroup
	var workers atomic.Uint64
	met.Add(count)
	New(t.Context(), 0, cores(count)).Each(count, func(worker, _ int) {
		workers.Or(1 << worker)
		met.Done()
		met.Wait()
	})
	if workers.Load() != 1<<count-1 {
		t.Errorf("the workers were %b", workers.Load())
	}
}

func TestAHelpersPanicReachesTheCaller(t *testing.T) {
	started := make(chan struct{})
	caught := panics.Catch(func() {
		New(t.Context(), 0, cores(2)).Each(2, func(worker, _ int) {
			if worker > 0 {
				close(started)
				panic("in a helper")
			}
			<-started
		})
	})
	if caught == nil {
		t.Error("the panic was lost")
	}
}
