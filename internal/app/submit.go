package app

import (
	"context"
	"fmt"
	"time"

	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/queue"
	"github.com/hulltour/hulltour/internal/store"
)

// longQueue is how many jobs ahead are worth a notice.
const longQueue = 10

// DefaultPatience is a Submission's, unless the user chooses another.
const DefaultPatience = time.Minute

// Submission says how inputs become jobs in the queue.
type Submission struct {
	Batch    string
	Priority queue.Priority
	// Patience is how long a full queue or an absent service is waited for.
	Patience time.Duration
	// Wait asks for the results, as an Outlet that writes does too.
	Wait bool
	// Outlet may be nil.
	Outlet *Outlet
	// PassesBacklog means that some worker takes these jobs ahead of those that wait.
	PassesBacklog bool
	Listener      Listener

	// wake, if set, signals that a job has ended, so that a wait need not poll as often.
	wake <-chan struct{}
}

// Waits reports whether the results are waited for, which needs the database.
func (s Submission) Waits() bool { return s.Wait || s.writes() }

func (s Submission) writes() bool { return s.Outlet != nil && s.Outlet.Writes() }

// submitRun is one run of Submit or Await.
type submitRun struct {
	*Service
	Submission
}

// entry is an input that is on its way.
type entry struct {
	index int
	id    job.ID
	name  string
	// stale is the SubmittedAt of an outcome that this run asks to have replaced.
	stale   time.Time
	earlier bool
	// alone is as in files.Input.
	alone bool
}

// Submit publishes the inputs as jobs, and may wait for them. An input that fails
// is reported and the rest go on; the error is an *UnreachableError, or ctx's. Jobs
// that were accepted stay queued, and the same run again adds no result.
func (s *Service) Submit(ctx context.Context, sub Submission, inputs Inputs) error {
	return asOutage(ctx, submitRun{s, sub}.run(ctx, inputs))
}

func asOutage(ctx context.Context, err error) error {
	if err == nil || ctx.Err() != nil {
		return err
	}
	return &UnreachableError{Cause: err}
}

func (s submitRun) run(ctx context.Context, inputs Inputs) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	read, chunks := make(chan chunk), make(chan chunk)
	go s.read(ctx, inputs, read)
	go s.recordAhead(ctx, read, chunks)
	s.noteBacklog(ctx)
	if err := s.Queue.CheckReplicas(); err != nil {
		s.Listener.Notice(fmt.Errorf("warning: %w", err))
	}
	var awaited []entry
	records := s.newRecorder()
	for {
		select {
		case <-ctx.Done(): // the reader may be stuck on standard input
			return ctx.Err()
		case c, more := <-chunks:
			if !more {
				return s.wait(ctx, awaited)
			}
			if err := s.publish(ctx, c, records); err != nil {
				return err
			}
			if s.Waits() {
				awaited = append(awaited, c.entries...)
			}
		}
	}
}

// noteBacklog explains a wait behind other jobs.
func (s submitRun) noteBacklog(ctx context.Context) {
	if !s.Waits() || s.PassesBacklog || s.Priority == queue.High {
		return
	}
	if depth, err := s.Queue.Depth(ctx); err == nil && depth.Unfinished >= longQueue {
		s.Listener.Notice(&BacklogNotice{Ahead: int(depth.Unfinished)})
	}
}

func (s submitRun) publish(ctx context.Context, c chunk, records *recorder) error {
	for _, failure := range c.failures {
		s.report(parcel{Outcome: failure})
	}
	publisher := queue.Publisher{Queue: s.Queue, Priority: s.Priority, Patience: s.Patience, Stalled: s.stalled}
	if s.Waits() {
		needed, err := s.unanswered(ctx, c)
		if err == nil {
			err = records.record(ctx, publisher, needed)
		}
		if err == nil {
			_, err = publisher.Publish(ctx, needed)
		}
		return err
	}
	if !c.recorded {
		if err := records.record(ctx, publisher, c.messages); err != nil {
			return err
		}
	}
	accepted, err := publisher.Publish(ctx, c.messages)
	for i, m := range c.messages[:accepted] {
		s.Listener.Report(withoutResult(c.entries[i].index, m.ID, m.Batch, m.Name, job.Queued))
	}
	return err
}

// unanswered returns the messages that would make a worker do something, and
// notes in the entries what the database has already.
func (s submitRun) unanswered(ctx context.Context, c chunk) ([]queue.Message, error) {
	standings, err := s.standings(ctx, c.entries)
	if err != nil {
		return nil, err
	}
	var needed []queue.Message
	var repeats []store.Submission
	for i := range c.entries {
		e := &c.entries[i]
		standing := standings[e.id]
		e.earlier = standing.Ended() && !standing.Transient
		if e.earlier {
			repeats = append(repeats, store.Submission{ID: e.id})
			continue
		}
		if standing.Ended() {
			e.stale = standing.SubmittedAt
		}
		needed = append(needed, c.messages[i])
	}
	s.recordRepeats(ctx, repeats)
	return needed, nil
}

// recordRepeats makes jobs that need no new run the latest of their names again.
func (s submitRun) recordRepeats(ctx context.Context, repeats []store.Submission) {
	if len(repeats) == 0 {
		return
	}
	now, err := s.Queue.Now(ctx)
	if err == nil {
		for i := range repeats {
			repeats[i].At = now
		}
		err = s.Store.Resubmit(ctx, repeats)
	}
	if err != nil && ctx.Err() == nil {
		s.Listener.Notice(fmt.Errorf("warning: jobs that had been run before do not count as the latest of their names again: %w", err))
	}
}

// report delivers the parcel, if there is an outlet, and tells the listener.
func (s submitRun) report(p parcel) {
	if s.writes() {
		p.Outcome = s.Outlet.deliver(&p)
	}
	s.Listener.Report(p.Outcome)
}

func (s submitRun) stalled(reason error) {
	s.Listener.Notice(stall(reason, s.Patience))
}

func (s submitRun) standings(ctx context.Context, entries []entry) (map[job.ID]store.Standing, error) {
	return persist(ctx, s, func() (map[job.ID]store.Standing, error) { return s.Store.Standings(ctx, idsOf(entries)) })
}

// persist calls the database until it answers, or patience or ctx ends.
func persist[T any](ctx context.Context, s submitRun, call func() (T, error)) (T, error) {
	for deadline := time.Now().Add(s.Patience); ; {
		value, err := call()
		if err == nil || ctx.Err() != nil || !time.Now().Before(deadline) {
			return value, err
		}
		if store.LacksSchema(err) && s.Store.Migrate(ctx) == nil { // it has been wiped
			return call()
		}
		if store.IsOutage(err) { // its text would differ from try to try
			s.stalled(errDatabaseGone)
		} else {
			s.stalled(err)
		}
		if err := pause(ctx, retryPause); err != nil {
			return value, err
		}
	}
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

func idsOf(entries []entry) []job.ID {
	ids := make([]job.ID, len(entries))
	for i, e := range entries {
		ids[i] = e.id
	}
	return ids
}
