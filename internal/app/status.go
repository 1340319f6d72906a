package app

import (
	"context"
	"time"

	"github.com/hulltour/hulltour/internal/store"
)

// workerMemory is how long a worker that has gone is still listed.
const workerMemory = time.Hour

// Status is the state of the whole service.
type Status struct {
	// Waiting counts messages, so a job that was submitted twice counts twice. If
	// NATS has lost some, it counts the rows.
	Waiting int64 `json:"waiting"`
	// Urgent is the part of Waiting that has high priority.
	Urgent int64 `json:"waiting_high"`
	store.Counts
	// Workers are those alive or seen within the last hour, the living first.
	Workers []store.SeenWorker `json:"workers"`
	// Rate is what the living workers have finished per second, of late.
	Rate float64 `json:"jobs_per_second"`
	// SecondsLeft is nil while jobs are left and none has finished of late.
	SecondsLeft *float64 `json:"seconds_left"`
	// Replicas is how many copies of the queue NATS keeps.
	Replicas int `json:"replicas"`
	// Clustered says that NATS could keep more than one.
	Clustered bool `json:"clustered"`
	// Fragile is the warning that a cluster keeps one copy although nobody chose that, or nil.
	Fragile error `json:"-"`
}

// Status counts the jobs and lists the workers.
func (s *Service) Status(ctx context.Context) (Status, error) {
	depth, err := s.Queue.Depth(ctx)
	if err != nil {
		return Status{}, err
	}
	status := Status{Urgent: depth.Urgent, Replicas: s.Queue.Replicas(), Clustered: s.Queue.Clustered(), Fragile: s.Queue.CheckReplicas()}
	if status.Counts, err = s.Store.Counts(ctx, ""); err != nil {
		return Status{}, err
	}
	if status.Workers, err = s.Store.Workers(ctx, workerMemory); err != nil {
		return Status{}, err
	}
	status.Waiting = max(max(depth.Unfinished, status.Unfinished)-status.Running, 0)
	status.Rate = rateOf(status.Workers)
	status.SecondsLeft = secondsFor(status.Waiting+status.Running, status.Rate)
	return status, nil
}

func rateOf(workers []store.SeenWorker) (jobsPerSecond float64) {
	for _, w := range workers {
		if w.State == store.WorkerAlive {
			jobsPerSecond += w.Rate
		}
	}
	return jobsPerSecond
}

// secondsFor is nil where there is no telling.
func secondsFor(jobs int64, rate float64) *float64 {
	switch {
	case jobs == 0:
		return new(0.0)
	case rate > 0:
		return new(float64(jobs) / rate)
	}
	return nil
}

// Idle reports whether jobs wait while no worker runs.
func (s Status) Idle() bool {
	return s.Waiting > 0 && (len(s.Workers) == 0 || s.Workers[0].State != store.WorkerAlive)
}
