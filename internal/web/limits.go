package web

import (
	"context"
	"net/http"
	"time"

	"golang.org/x/sync/semaphore"
)

// Limits bound what clients can make the server hold and do. docs/http.md states the defaults.
type Limits struct {
	// Body is the bytes of one upload, and Unpacked those that it may unpack to.
	Body, Unpacked int64
	// Jobs is how many one upload may hold.
	Jobs int
	// TimeLimit is the longest solve that may be asked for.
	TimeLimit time.Duration
	// Waiting is how many requests may wait for their jobs at once, each for up to Wait.
	Waiting int64
	Wait    time.Duration
	// Silence is how long a client may take over the headers, and over each piece of a body or an answer.
	Silence time.Duration
	// Queueing is how long a request waits for memory that others hold.
	Queueing time.Duration
	// Grace is how long requests get to finish in a shutdown.
	Grace time.Duration
}

// DefaultLimits returns those of hulltour serve.
func DefaultLimits() Limits {
	return Limits{
		Body:      64 * megabyte,
		Unpacked:  128 * megabyte,
		Jobs:      10_000,
		TimeLimit: 10 * time.Minute,
		Waiting:   256,
		Wait:      15 * time.Minute,
		Silence:   10 * time.Second,
		Queueing:  5 * time.Second,
		Grace:     20 * time.Second,
	}
}

const (
	megabyte = 1 << 20
	// piece is what a client must send or take within Limits.Silence. A body or an
	// answer of no more than that needs no room: maxConnections bounds those.
	piece          = 64 << 10
	maxConnections = 1024
	idleTimeout    = 30 * time.Second
	// maxHeaderBytes leaves room for a machine's profile in the query.
	maxHeaderBytes = 128 << 10
	// heavyTasks is how many uploads are unpacked at once, and how many outputs are made.
	heavyTasks = 2
)

// room is what the requests share. None waits for a stock while it holds a later
// one in this order, so they cannot block each other for good.
type room struct {
	waiting, bodies, unpacking, rendering, inputs, answers stock
}

func newRoom(limits Limits) room {
	of := func(size int64) stock { return stock{semaphore.NewWeighted(size), size, limits.Queueing} }
	return room{
		waiting:   of(limits.Waiting),
		bodies:    of(limits.Body),
		unpacking: of(heavyTasks),
		rendering: of(heavyTasks),
		inputs:    of(limits.Unpacked),
		answers:   of(limits.Unpacked),
	}
}

// stock is bytes or places.
type stock struct {
	free     *semaphore.Weighted
	size     int64
	patience time.Duration
}

// take waits a little for its turn. More than there is takes all.
func (s stock) take(ctx context.Context, amount int64) (release func(), err error) {
	amount = min(amount, s.size)
	ctx, cancel := context.WithTimeout(ctx, s.patience)
	defer cancel()
	if err := s.free.Acquire(ctx, amount); err != nil {
		return nil, problemf(http.StatusServiceUnavailable, "the server is busy with other large requests: try again")
	}
	return func() { s.free.Release(amount) }, nil
}

// takeBytes is take, but lets a small amount pass those that wait.
func (s stock) takeBytes(ctx context.Context, size int64) (release func(), err error) {
	if size <= piece {
		return func() {}, nil
	}
	return s.take(ctx, size)
}
