package host

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/config"
	"github.com/hulltour/hulltour/internal/queue"
	"github.com/hulltour/hulltour/internal/store"
	"github.com/hulltour/hulltour/internal/worker"
)

// Work solves jobs from the queue until ctx ends. Neither server has to be up yet.
func (s *Servers) Work(ctx context.Context, logs io.Writer) error {
	return s.work(ctx, s.Settings.Logger(logs), func(*worker.Worker) {})
}

func (s *Servers) work(ctx context.Context, log *slog.Logger, adjust func(*worker.Worker)) error {
	database, err := store.New(s.Settings)
	if err != nil {
		return &app.SettingError{Cause: err}
	}
	defer database.Close()
	broker, err := queue.New(s.Settings, log)
	if err != nil {
		return &app.SettingError{Cause: err}
	}
	defer broker.Close()
	w, err := worker.New(broker, database, s.Settings, log)
	if err != nil {
		return err
	}
	adjust(w)
	if s.Settings.MetricsAddr != "" {
		stop, err := w.Serve(s.Settings.MetricsAddr)
		if err != nil {
			return &app.SettingError{Cause: fmt.Errorf("HULLTOUR_METRICS_ADDR: %w", err)}
		}
		defer stop()
	}
	if err := w.Run(ctx); err != nil {
		return &app.UnreachableError{Cause: err}
	}
	return nil
}

// CheckWorker asks the worker at the settings' metrics address whether it is ready.
func CheckWorker(ctx context.Context, settings config.Config) error {
	if settings.MetricsAddr == "" {
		return &app.SettingError{Cause: errors.New("a check needs HULLTOUR_METRICS_ADDR")}
	}
	if err := worker.CheckReady(ctx, settings.MetricsAddr); err != nil {
		return &app.UnreachableError{Cause: err}
	}
	return nil
}
