package queue

import (
	"log/slog"

	"github.com/nats-io/nats.go"

	"github.com/hulltour/hulltour/internal/config"
	"github.com/hulltour/hulltour/internal/job"
)

// News hears the announcements. It has a connection of its own, because a user
// who may not subscribe to them would otherwise fail every other call.
type News struct{ queue *Queue }

// NewNews returns at once. The broker need not be up.
func NewNews(c config.Config) (*News, error) {
	q, err := New(c, slog.New(slog.DiscardHandler))
	if err != nil {
		return nil, err
	}
	return &News{q}, nil
}

// Of signals when one of the jobs has ended, until stop is called. A signal may be lost.
func (n *News) Of(ids []job.ID) (ended <-chan struct{}, stop func()) {
	// Past this, one subscription to all is cheaper than a goroutine for each job.
	const mostSubscriptions = 16
	subjects := []string{doneSubject + "*"}
	wanted := make(map[string]bool, len(ids))
	if len(ids) <= mostSubscriptions {
		subjects = nil
	}
	for _, id := range ids {
		wanted[doneSubject+id.String()] = true
		if len(ids) <= mostSubscriptions {
			subjects = append(subjects, doneSubject+id.String())
		}
	}
	signal := make(chan struct{}, 1)
	hear := func(msg *nats.Msg) {
		if !wanted[msg.Subject] {
			return
		}
		select {
		case signal <- struct{}{}:
		default:
		}
	}
	var subscriptions []*nats.Subscription
	for _, subject := range subjects {
		if subscription, err := n.queue.conn.Subscribe(subject, hear); err == nil {
			subscriptions = append(subscriptions, subscription)
		}
	}
	return signal, func() {
		for _, subscription := range subscriptions {
			_ = subscription.Unsubscribe() // it fails only once the connection is closed
		}
	}
}

// Close disconnects.
func (n *News) Close() { n.queue.Close() }
