package host

import (
	"context"
	"log/slog"
	"sync"

	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/worker"
)

// Solving is the jobs that a worker in this process is at. The zero value is ready for use.
type Solving struct {
	mu   sync.Mutex
	jobs map[job.ID]job.Progress
}

// Progress returns how far a job has come, if it is being solved here.
func (s *Solving) Progress(id job.ID) (progress job.Progress, found bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	progress, found = s.jobs[id]
	return progress, found
}

func (s *Solving) solve(ctx context.Context, j job.Job, cores func() int) (job.Result, error) {
	id := j.ID()
	defer func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.jobs, id)
	}()
	note := func(progress job.Progress) {
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.jobs == nil {
			s.jobs = map[job.ID]job.Progress{}
		}
		s.jobs[id] = progress
	}
	return job.Runner{Cores: cores, Progress: note}.Run(ctx, j)
}

// WorkInView is Work, and keeps solving up to date.
func (s *Servers) WorkInView(ctx context.Context, log *slog.Logger, solving *Solving) error {
	return s.work(ctx, log, func(w *worker.Worker) { w.Solve = solving.solve })
}
