package command

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/app/host"
	"github.com/hulltour/hulltour/internal/config"
	"github.com/hulltour/hulltour/internal/queue"
	"github.com/hulltour/hulltour/internal/web"
)

const defaultAddress = "127.0.0.1:8080"

var serveHelp = help{
	name:  "serve",
	args:  "[flags]",
	brief: "serve a page for people and an HTTP API for programs",
	summary: "Serve a page that solves boards and shows the queue, and the API that /openapi.json describes,\n" +
		"until SIGINT or SIGTERM.",
	details: "With neither URL set it uses the embedded servers, and solves the jobs itself. With both it joins\n" +
		"a fleet, whose workers do. An address beyond loopback needs " + config.APITokenVariable + ",\n" +
		"which clients then send as a bearer token. hulltour worker --help lists all variables.",
	examples: []string{
		"hulltour serve",
		config.APITokenVariable + "=$(cat token) hulltour serve --addr :8443 --tls-cert cert.pem --tls-key key.pem",
	},
}

type serveFlags struct {
	address, certificate, key string
	hosts                     []string
}

func (c *console) serveCommand() *cobra.Command {
	var f serveFlags
	cmd := c.newCommand(serveHelp, func(ctx context.Context, _ []string) error { return c.serve(ctx, &f) })
	cmd.Args = atMost(0)
	cmd.ValidArgsFunction = cobra.NoFileCompletions
	cmd.Flags().StringVar(&f.address, "addr", defaultAddress, "listen on `HOST:PORT`; port 0 takes a free one")
	cmd.Flags().StringVar(&f.certificate, "tls-cert", "", "serve HTTPS with the PEM certificate in `FILE`")
	cmd.Flags().StringVar(&f.key, "tls-key", "", "the `FILE` with that certificate's PEM key")
	addHost := func(name string) error {
		if name == "" || strings.ContainsAny(name, "/ ") || strings.Count(name, ":") == 1 {
			return errors.New("want a name such as drill.example.com, without a scheme or a port")
		}
		f.hosts = append(f.hosts, name)
		return nil
	}
	textFlag{name: "host", arg: "NAME", usage: "answer to this name and those of loopback only; may be repeated", set: addHost}.addTo(cmd)
	return cmd
}

func (c *console) serve(ctx context.Context, f *serveFlags) error {
	settings, err := c.loadSettings()
	if err != nil {
		return err
	}
	access := web.Access{Token: settings.APIToken, Hosts: f.hosts}
	listener, err := f.listen(access)
	if err != nil {
		return err
	}
	defer listener.Close()
	if listener.IsExposed() {
		c.warn("warning: without --tls-cert, the token and the boards cross the network in the clear")
	}
	return c.withServers(ctx, settings, app.ToOperate, app.DefaultPatience, func(servers *host.Servers, service *app.Service) error {
		log := settings.Logger(c.stderr)
		news, err := queue.NewNews(servers.Settings)
		if err != nil {
			return &app.SettingError{Cause: err}
		}
		defer news.Close()
		desk := service.OpenDesk(news, func(err error) { log.Warn(err.Error()) })
		defer desk.Close()

		var solving host.Solving
		group, ctx := errgroup.WithContext(ctx)
		// The worker outlasts the requests, which may be waiting for it.
		working, stopWorking := context.WithCancel(context.WithoutCancel(ctx))
		if servers.Embedded() {
			group.Go(func() error { return servers.WorkInView(working, log, &solving) })
		}
		fmt.Fprintln(c.stdout, "serving on", listener.URL())
		group.Go(func() error {
			defer stopWorking()
			return web.Serve(ctx, listener, web.Options{
				Service: service, Desk: desk, Progress: solving.Progress, Access: access, Limits: web.DefaultLimits(), Log: log,
			})
		})
		return group.Wait()
	})
}

func (f *serveFlags) listen(access web.Access) (*web.Listener, error) {
	if err := access.CheckToken(); err != nil {
		return nil, &app.SettingError{Cause: fmt.Errorf("%s: %w", config.APITokenVariable, err)}
	}
	if (f.certificate == "") != (f.key == "") {
		return nil, usagef("give both --tls-cert and --tls-key, or neither")
	}
	var certificate *tls.Certificate
	if f.certificate != "" {
		loaded, err := tls.LoadX509KeyPair(f.certificate, f.key)
		if err != nil {
			return nil, usagef("--tls-cert and --tls-key: %w", err)
		}
		certificate = &loaded
	}
	listener, err := web.Listen(f.address, access, certificate)
	switch {
	case errors.Is(err, web.ErrNeedsToken):
		return nil, usagef("--addr %s: %w: set %s", f.address, err, config.APITokenVariable)
	case err != nil:
		return nil, usagef("--addr: %w", err)
	}
	return listener, nil
}
