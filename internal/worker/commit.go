package worker

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/store"
)

const (
	// commitInterval is the least time between the starts of two commits that
	// are not full. After a lull, a result is stored at once.
	commitInterval = 50 * time.Millisecond
	// A batch that gains fastGrowth jobs in growthWait waits for more: COPY sets
	// up a buffer for each of its first thousand rows, and reuses them after that.
	fastGrowth, growthWait = 100, 20 * time.Millisecond
	commitJobs             = 3000
	commitBytes            = 4 << 20
	// commitsAtOnce keeps the database busy while a commit waits for the disk.
	commitsAtOnce = 2
)

// finish passes a task on to the committer.
func (w *Worker) finish(t *task, outcome store.Outcome) {
	t.outcome = outcome
	t.outcome.Submission = t.submission()
	if t.size > commitBytes/4 {
		w.finishedLarge <- t
	} else {
		w.finished <- t
	}
}

// commitAll stores outcomes until ctx ends. Large ones are stored on the side,
// so that no small one waits for them.
func (w *Worker) commitAll(ctx context.Context) {
	var committing sync.WaitGroup
	defer committing.Wait()
	committing.Go(func() {
		for {
			select {
			case <-ctx.Done():
				return
			case t := <-w.finishedLarge:
				w.commit(ctx, []*task{t})
			}
		}
	})
	turns := make(chan struct{}, commitsAtOnce)
	for due := time.Now(); ctx.Err() == nil; due = time.Now().Add(commitInterval) {
		turns <- struct{}{}
		batch := w.gather(ctx, due)
		committing.Go(func() {
			w.commit(ctx, batch)
			<-turns
		})
	}
}

// gather returns a batch when it is full, or is due and grows slowly.
func (w *Worker) gather(ctx context.Context, due time.Time) (batch []*task) {
	var size int64
	var timeUp <-chan time.Time
	counted := 0
	for len(batch) < commitJobs && size < min(commitBytes, w.held.maxBytes/2+1) {
		var t *task
		select {
		case t = <-w.finished:
		default:
			select {
			case t = <-w.finished:
			case <-timeUp:
				if len(batch)-counted < fastGrowth {
					return batch
				}
				counted, timeUp = len(batch), time.After(growthWait)
				continue
			case <-ctx.Done():
				return nil
			}
		}
		batch = append(batch, t)
		size += t.size
		// Where no other job is in hand, waiting would only delay whoever waits for this one.
		if t.alone || len(batch) == 1 && w.held.count() == 1 {
			break
		}
		if timeUp == nil {
			timeUp = time.After(time.Until(due))
		}
	}
	return batch
}

// commit stores the outcomes and settles their messages, however long the
// database is away, unless ctx ends.
func (w *Worker) commit(ctx context.Context, tasks []*task) {
	_ = eachUnrefused(tasks, func(tasks []*task) error { return w.write(ctx, tasks) },
		func(t *task, refusal error) error { return w.writeRefusal(ctx, t, refusal) })
}

// write fails only if the database refuses the data, or ctx ends.
func (w *Worker) write(ctx context.Context, tasks []*task) error {
	outcomes := make([]*store.Outcome, len(tasks))
	for i, t := range tasks {
		outcomes[i] = &t.outcome
	}
	for {
		started := time.Now()
		written, err := w.store.Finish(ctx, w.claimant, outcomes)
		if store.Refused(err) {
			return err
		}
		if w.database.note(ctx, err) {
			w.metrics.commitSeconds.Observe(time.Since(started).Seconds())
			w.report(ctx, tasks, written)
			return nil
		}
		if !pause(ctx, retryPause) {
			return ctx.Err()
		}
	}
}

// writeRefusal stores a failure in place of an outcome that was refused, with
// less of the job in it at each try.
func (w *Worker) writeRefusal(ctx context.Context, t *task, refusal error) error {
	t.outcome = failure(t, fmt.Errorf("the database refused the result: %w", refusal), t.outcome.Ran)
	err := w.write(ctx, []*task{t})
	if store.Refused(err) {
		t.outcome.Job = job.Job{Batch: t.delivery.Batch, Name: t.delivery.ID.String()}
		err = w.write(ctx, []*task{t})
	}
	if !store.Refused(err) {
		return err
	}
	w.log.Error("the database refuses even the job's failure: leaving it in the queue", describe(t, "error", err)...)
	w.handBack([]*task{t}, time.Minute)
	return nil
}

// eachUnrefused writes tasks together, and halves a batch that the database
// refuses until the culprits stand alone.
func eachUnrefused(tasks []*task, write func([]*task) error, refused func(*task, error) error) error {
	if len(tasks) == 0 {
		return nil
	}
	err := write(tasks)
	if !store.Refused(err) {
		return err
	}
	if len(tasks) == 1 {
		return refused(tasks[0], err)
	}
	half := len(tasks) / 2
	if err := eachUnrefused(tasks[:half], write, refused); err != nil {
		return err
	}
	return eachUnrefused(tasks[half:], write, refused)
}
