package app

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/hulltour/hulltour/internal/files"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/queue"
)

const (
	// largeBytes from one caller go in a lane of their own, so that no small job waits for them.
	largeBytes = queue.BatchBytes / 4
	// deskPatience is short, as each caller can try again.
	deskPatience = 2 * time.Second
)

// Desk submits for many callers at once. What arrives while one chunk is being
// stored goes into the next, so that the callers share the servers' writes to disk.
type Desk struct {
	service *Service
	news    *queue.News
	trays   map[lane]chan *handover
	closed  <-chan struct{}
	stop    func()
}

// lane is the callers who may share a chunk.
type lane struct {
	priority queue.Priority
	isLarge  bool
}

// handover is one caller's share of a chunk.
type handover struct {
	// entries are filled in by the clerk.
	chunk
	done chan error
}

// Found is an input, or the error that came in its place.
type Found struct {
	files.Input
	Err error
}

// Receipt is what the desk has taken from one caller. It holds no file.
type Receipt struct {
	// Outcomes has one for each input, in their order.
	Outcomes []Outcome
	batch    string
	pending  []entry
}

// OpenDesk needs both servers. The news shorten waits, and notice hears of doubts.
func (s *Service) OpenDesk(news *queue.News, notice func(error)) *Desk {
	ctx, cancel := context.WithCancel(context.Background())
	var working sync.WaitGroup
	d := &Desk{service: s, news: news, trays: map[lane]chan *handover{}, closed: ctx.Done()}
	d.stop = func() {
		cancel()
		working.Wait()
	}
	for _, l := range []lane{{queue.Normal, false}, {queue.Normal, true}, {queue.High, false}, {queue.High, true}} {
		tray := make(chan *handover)
		d.trays[l] = tray
		run := submitRun{s, Submission{Priority: l.priority, Patience: deskPatience, Wait: true, Listener: hearing{notice: notice}}}
		// A second clerk would halve the chunks, and a chunk costs as much as dozens of jobs.
		working.Go(func() { run.clerk(ctx, tray) })
	}
	return d
}

// Close ends the submissions that are under way. Jobs that were accepted go on.
func (d *Desk) Close() { d.stop() }

// Submit returns once the queue has the jobs. Those that had ended before come with
// their results. The error is an *UnreachableError, or ctx's.
func (d *Desk) Submit(ctx context.Context, batch string, priority queue.Priority, inputs []Found) (*Receipt, error) {
	h := &handover{done: make(chan error, 1)}
	for i, found := range inputs {
		h.add(i, batch, found.Input, found.Err)
	}
	if err := d.hand(ctx, priority, h); err != nil {
		return nil, asOutage(ctx, err)
	}
	receipt := &Receipt{Outcomes: make([]Outcome, len(inputs)), batch: batch}
	for _, failure := range h.failures {
		receipt.keep(failure)
	}
	var earlier []entry
	for _, e := range h.entries {
		receipt.keep(withoutResult(e.index, e.id, batch, e.name, job.Queued))
		if e.earlier {
			earlier = append(earlier, e)
		} else {
			receipt.pending = append(receipt.pending, e)
		}
	}
	pruned, err := d.runFor(receipt).collect(ctx, earlier, len(earlier))
	receipt.pending = append(receipt.pending, pruned...)
	return receipt, asOutage(ctx, err)
}

func (d *Desk) hand(ctx context.Context, priority queue.Priority, h *handover) error {
	if len(h.messages) == 0 {
		return nil
	}
	select {
	case d.trays[lane{priority, h.size >= largeBytes}] <- h:
		// Even if ctx ends: the caller accounts for the memory that the clerk holds.
		return <-h.done
	case <-ctx.Done():
		return ctx.Err()
	case <-d.closed:
		return context.Canceled
	}
}

// Await fills in the receipt's outcomes as the jobs end. After an error, which is an
// *UnreachableError or ctx's, it has those that ended in time.
func (d *Desk) Await(ctx context.Context, receipt *Receipt) error {
	run := d.runFor(receipt)
	wake, stop := d.news.Of(idsOf(receipt.pending))
	defer stop()
	run.wake = wake
	return asOutage(ctx, run.wait(ctx, slices.Clone(receipt.pending)))
}

func (d *Desk) runFor(receipt *Receipt) submitRun {
	return submitRun{d.service, Submission{Batch: receipt.batch, Patience: deskPatience, Wait: true, Listener: hearing{report: receipt.keep}}}
}

func (r *Receipt) keep(outcome Outcome) { r.Outcomes[outcome.Index] = outcome }

// clerk stores what lies in the tray, a chunk at a time.
func (s submitRun) clerk(ctx context.Context, tray <-chan *handover) {
	for {
		select {
		case <-ctx.Done():
			return
		case first := <-tray:
			s.publishTogether(ctx, gather(first, tray))
		}
	}
}

// gather adds those that wait already, as long as there is room.
func gather(first *handover, tray <-chan *handover) []*handover {
	group := []*handover{first}
	jobs, size := len(first.messages), first.size
	for jobs < queue.BatchMessages && size < queue.BatchBytes {
		select {
		case next := <-tray:
			group = append(group, next)
			jobs += len(next.messages)
			size += next.size
		default:
			return group
		}
	}
	return group
}

func (s submitRun) publishTogether(ctx context.Context, group []*handover) {
	var all chunk
	for _, h := range group {
		all.entries = append(all.entries, h.entries...)
		all.messages = append(all.messages, h.messages...)
	}
	err := s.publish(ctx, all, s.newRecorder())
	rest := all.entries
	for _, h := range group {
		rest = rest[copy(h.entries, rest):]
		h.done <- err
	}
}

// hearing is a Listener made of functions, either of which may be nil.
type hearing struct {
	report func(Outcome)
	notice func(error)
}

func (h hearing) Report(outcome Outcome) {
	if h.report != nil {
		h.report(outcome)
	}
}

func (hearing) Waiting(int) {}

func (h hearing) Notice(err error) {
	if h.notice != nil {
		h.notice(err)
	}
}
