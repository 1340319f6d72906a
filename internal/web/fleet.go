package web

import (
	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/machine"
	"github.com/hulltour/hulltour/internal/store"
)

// BatchPage is a page of batches.
type BatchPage struct {
	Batches []app.Batch `json:"batches"`
	// Next is nil on the last page.
	Next *store.Cursor `json:"next_cursor"`
}

// Cancelled counts the jobs that were.
type Cancelled struct {
	Cancelled int `json:"cancelled"`
}

// Machines names profiles.
type Machines struct {
	Machines []string `json:"machines"`
}

func (s *server) listBatches(c *call) (BatchPage, error) {
	page := c.page()
	if c.fault != nil {
		return BatchPage{}, c.fault
	}
	batches, next, err := s.Service.BatchPage(c.Context(), page)
	return BatchPage{Batches: batches, Next: next}, err
}

func (s *server) cancelBatch(c *call) (Cancelled, error) {
	which := store.Selection{Batch: c.batch(ofBatchParameter, "")}
	if c.fault != nil {
		return Cancelled{}, c.fault
	}
	jobs, err := s.Service.Cancel(c.Context(), which)
	return Cancelled{jobs}, err
}

func (s *server) retryBatch(c *call) (app.Retried, error) {
	retrying := app.Retrying{Selection: store.Selection{Batch: c.batch(ofBatchParameter, "")}, Priority: c.priority()}
	if c.fault != nil {
		return app.Retried{}, c.fault
	}
	return s.Service.Retry(c.Context(), retrying)
}

func (s *server) getStatus(c *call) (app.Status, error) { return s.Service.Status(c.Context()) }

func listMachines(*call) (Machines, error) { return Machines{machine.Examples()}, nil }
