// Package web is the way into the application over HTTP: it parses a request,
// calls a use case and presents the outcome. It also serves the page.
package web

import (
	"context"
	"crypto/tls"
	"log/slog"
	"net"
	"net/http"
	"runtime"
	"time"

	"golang.org/x/net/netutil"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/job"
)

const ballastBytes = 16 * megabyte

// Options say what a server works with.
type Options struct {
	// Service needs both servers.
	Service *app.Service
	Desk    *app.Desk
	// Progress tells of the jobs that this process solves.
	Progress func(job.ID) (job.Progress, bool)
	Access   Access
	Limits   Limits
	Log      *slog.Logger
}

// server is one run of Serve.
type server struct {
	Options
	room room
	// leaving ends when a shutdown can let requests wait for their jobs no longer.
	leaving context.Context
}

// Serve answers until ctx ends, and then lets the requests under way finish.
func Serve(ctx context.Context, listener *Listener, options Options) error {
	leaving, leave := context.WithCancel(context.Background())
	defer leave()
	// Small requests would otherwise have the garbage collected every few hundred. The pages are never touched.
	ballast := make([]byte, ballastBytes)
	defer runtime.KeepAlive(ballast)
	limits := options.Limits
	s := &server{Options: options, room: newRoom(limits), leaving: leaving}
	httpServer := &http.Server{
		Handler:           s.guard(s.router(), listener.isLoopback),
		ReadHeaderTimeout: limits.Silence,
		// Bodies and answers that make progress move these two on.
		ReadTimeout:    limits.Silence,
		WriteTimeout:   limits.Silence,
		IdleTimeout:    idleTimeout,
		MaxHeaderBytes: maxHeaderBytes,
		ErrorLog:       slog.NewLogLogger(options.Log.Handler(), slog.LevelWarn),
	}
	accepting := netutil.LimitListener(listener, maxConnections)
	if listener.tls != nil {
		accepting = tls.NewListener(accepting, listener.tls)
	}
	failed := make(chan error, 1)
	go func() { failed <- httpServer.Serve(accepting) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}

	// The last quarter of the grace is for the answers to requests that waited in vain.
	defer time.AfterFunc(limits.Grace*3/4, leave).Stop()
	grace, cancel := context.WithTimeout(context.Background(), limits.Grace)
	defer cancel()
	if err := httpServer.Shutdown(grace); err != nil {
		options.Log.Warn("some requests did not finish in time", "grace", limits.Grace)
		return httpServer.Close()
	}
	return nil
}

// Listener is an address that is safe to serve on.
type Listener struct {
	net.Listener
	tls        *tls.Config
	isLoopback bool
}

// URL is where a browser on this machine finds the page.
func (l *Listener) URL() string {
	address := *l.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	if l.tls != nil {
		return "https://" + address.String()
	}
	return "http://" + address.String()
}

// IsExposed reports whether the token would cross a network in the clear.
func (l *Listener) IsExposed() bool { return !l.isLoopback && l.tls == nil }

// Listen refuses an address beyond loopback unless there is a token. The certificate may be nil.
func Listen(address string, access Access, certificate *tls.Certificate) (*Listener, error) {
	resolved, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, err
	}
	listener := &Listener{isLoopback: resolved.IP.IsLoopback()}
	if !listener.isLoopback && access.Token == "" {
		return nil, ErrNeedsToken
	}
	if certificate != nil {
		// HTTP/1.1 only, where the limit on connections is one on requests too.
		listener.tls = &tls.Config{Certificates: []tls.Certificate{*certificate}, MinVersion: tls.VersionTLS12}
	}
	listener.Listener, err = net.ListenTCP("tcp", resolved)
	if err != nil {
		return nil, err
	}
	return listener, nil
}
