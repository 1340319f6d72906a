package fleet

import (
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/testkit/rig"
)

// Serve starts hulltour serve on a free port of loopback, and returns its URL.
func (e Env) Serve(tb testing.TB, flags ...string) (*Process, string) {
	tb.Helper()
	server := e.Start(tb, "hulltour", append([]string{"serve", "--addr", "127.0.0.1:0"}, flags...)...)
	rig.Eventually(func() bool { return server.Ended() || strings.HasSuffix(server.Stdout(), "\n") })
	url, found := strings.CutPrefix(strings.TrimSpace(server.Stdout()), "serving on ")
	if !found {
		tb.Fatalf("%s does not serve:\n%s", server, server.Stderr())
	}
	return server, url
}
