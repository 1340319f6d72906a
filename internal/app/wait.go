package app

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/store"
)

const (
	// window is how many jobs one query asks about. Jobs end roughly in order, so
	// most queries ask about the oldest only.
	window = 2000
	// The pause between queries grows from the first to the second while nothing ends.
	shortestPause, longestPause = 5 * time.Millisecond, 200 * time.Millisecond
	// wakefulFactor stretches both for a wait that announcements wake.
	wakefulFactor = 5
	// sweepInterval is the least time between two looks at all jobs.
	sweepInterval = 2 * time.Second
	// emptySweeps is how often the queue must be found empty for a job to count as lost.
	emptySweeps = 3
)

var (
	errDatabaseGone = errors.New("the database does not answer")
	errVanished     = errors.New("neither the queue nor the database has the job: it was pruned, a server lost its data, or the workers use another database")
)

// Ticket names a job that has been submitted.
type Ticket struct {
	ID   job.ID
	Name string
	// Alone is as in files.Input.
	Alone bool
}

// Await waits for jobs that were submitted earlier, as Submit does for its own.
// An outcome's Index is that of its ticket.
func (s *Service) Await(ctx context.Context, sub Submission, tickets []Ticket) error {
	sub.Wait = true
	pending := make([]entry, len(tickets))
	for i, ticket := range tickets {
		pending[i] = entry{index: i, id: ticket.ID, name: ticket.Name, alone: ticket.Alone}
	}
	return asOutage(ctx, submitRun{s, sub}.wait(ctx, pending))
}

// wait reports each entry when its job has ended. It polls the database, which
// unlike an announcement cannot be missed.
func (s submitRun) wait(ctx context.Context, pending []entry) error {
	if !s.Waits() {
		return nil
	}
	s.Listener.Waiting(len(pending))
	delay, nextSweep, empty := shortestPause, time.Now().Add(sweepInterval), 0
	for len(pending) > 0 {
		started, asked := time.Now(), min(window, len(pending))
		sweeping := started.After(nextSweep)
		if sweeping {
			asked = len(pending)
			if empty++; !s.checkService(ctx) {
				empty = 0
			}
		}
		rest, err := s.collect(ctx, pending, asked)
		if err != nil {
			return err
		}
		ended := len(pending) - len(rest)
		pending = rest
		if empty == emptySweeps {
			empty = 0
			pending, err = s.reportVanished(ctx, pending)
		}
		if err != nil || len(pending) == 0 {
			return err
		}
		if sweeping { // sweeps may take a twentieth of the time
			nextSweep = time.Now().Add(max(sweepInterval, 20*time.Since(started)))
		}
		if ended > asked/2 {
			continue
		}
		if err := s.rest(ctx, delay, time.Since(started)); err != nil {
			return err
		}
		delay = min(delay*3/2, longestPause)
	}
	return nil
}

// rest pauses between two looks, the longer if the last was slow.
func (s submitRun) rest(ctx context.Context, delay, lastLook time.Duration) error {
	const restPerLook = 5
	spared := restPerLook * min(lastLook, longestPause)
	if s.wake == nil {
		return pause(ctx, max(delay, spared))
	}
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-s.wake:
	case <-time.After(max(wakefulFactor*delay, spared)):
	}
	return nil
}

// checkService says so if no worker is running, and reports whether the queue is empty.
func (s submitRun) checkService(ctx context.Context) (empty bool) {
	if workers, err := s.Store.Workers(ctx, 0); err == nil && len(workers) == 0 {
		s.Listener.Notice(ErrNoWorker)
	}
	if s.Queue.Connected() != nil {
		return false
	}
	depth, err := s.Queue.Depth(ctx)
	if err != nil {
		_ = s.Queue.Prepare(ctx) // the broker may have come back empty, as the next look will tell
	}
	return err == nil && depth.Unfinished == 0
}

// reportVanished is for an empty queue. It fails the jobs that cannot come back, and
// returns those that have a row, which it queues again in case no worker does.
func (s submitRun) reportVanished(ctx context.Context, entries []entry) (rest []entry, err error) {
	standings, err := s.standings(ctx, entries)
	if err != nil {
		return nil, err
	}
	_, mendErr := s.ledger().Requeue(ctx)
	for _, e := range entries {
		standing := standings[e.id]
		if e.endedIn(standing) || standing.HasRow() && !standing.Ended() && !store.MayOnlyRead(mendErr) {
			rest = append(rest, e)
			continue
		}
		outcome := withoutResult(e.index, e.id, s.Batch, e.name, job.Failed)
		outcome.fail(fmt.Errorf("%s: %w", e.name, errVanished))
		s.report(parcel{Outcome: outcome})
	}
	return rest, nil
}

// endedIn reports whether the stored outcome is the one that is waited for.
func (e entry) endedIn(s store.Standing) bool {
	return s.Ended() && (!s.Transient || s.SubmittedAt.After(e.stale))
}

// collect reports the jobs that have ended among the first n, and returns the
// others in their order.
func (s submitRun) collect(ctx context.Context, pending []entry, n int) ([]entry, error) {
	var open []entry
	for entries := range slices.Chunk(pending[:n], window) {
		reported, err := s.reportEnded(ctx, entries)
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			if !reported[e.index] {
				open = append(open, e)
			}
		}
	}
	rest := pending[n-len(open):]
	copy(rest, open)
	return rest, nil
}

// reportEnded returns the indexes of the entries that it reported.
func (s submitRun) reportEnded(ctx context.Context, entries []entry) (map[int]bool, error) {
	standings, err := s.standings(ctx, entries)
	if err != nil {
		return nil, err
	}
	ended := slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return !e.endedIn(standings[e.id]) })
	reported := make(map[int]bool, len(ended))
	for part := range slices.Chunk(ended, s.reportsAtOnce()) {
		if err := s.reportPart(ctx, part, reported); err != nil {
			return nil, err
		}
	}
	return reported, nil
}

// reportsAtOnce is small where each result comes with its routes.
func (s submitRun) reportsAtOnce() int {
	const withRoutes = 32
	if s.writes() {
		return withRoutes
	}
	return window
}

// reportPart leaves out a job that was retried or pruned this very moment.
func (s submitRun) reportPart(ctx context.Context, entries []entry, reported map[int]bool) error {
	results, err := persist(ctx, s, func() ([]job.Result, error) { return s.Store.Results(ctx, idsOf(entries), s.writes()) })
	if err != nil {
		return err
	}
	for _, e := range entries {
		if len(results) == 0 || results[0].ID != e.id {
			continue
		}
		p := parcel{Outcome: Outcome{Result: results[0], Index: e.index, Earlier: e.earlier}, singledOut: e.alone}
		results = results[1:]
		if !p.Status.Ended() {
			continue
		}
		if s.writes() && p.Status == job.Done {
			if err := s.packFromStore(ctx, &p); err != nil {
				return err
			}
		}
		reported[e.index] = true
		s.report(p)
	}
	return nil
}

// packFromStore makes the output from the stored input, so that no input has to
// stay in memory or unchanged on disk. Its error is the database's.
func (s submitRun) packFromStore(ctx context.Context, p *parcel) error {
	stored, err := persist(ctx, s, func() (store.Submission, error) {
		stored, err := s.Store.Submission(ctx, p.ID)
		if errors.Is(err, store.ErrNoInput) {
			p.fail(fmt.Errorf("%s: %w", p.Name, errVanished))
			return stored, nil
		}
		return stored, err
	})
	if err == nil && p.Err == nil {
		s.Outlet.packStored(p, stored.Job)
	}
	return err
}
