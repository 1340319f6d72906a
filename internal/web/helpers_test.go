package web

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/legacy"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/queue"
	"github.com/hulltour/hulltour/internal/testkit/rig"
	"github.com/hulltour/hulltour/internal/testkit/services"
	"github.com/hulltour/hulltour/internal/testkit/shareddata"
)

func TestMain(m *testing.M) {
	openapi3filter.RegisterBodyDecoder(svgType, openapi3filter.FileBodyDecoder)
	os.Exit(services.Run(m))
}

const (
	square = "x,y\n0,0\n4,3\n4,0\n0,3\n"
	broken = "x,y\n1,2\n3,oops\n"
	// doubtful is 25.4 or 254 mm wide.
	doubtful = "M48\nINCH,TZ\nT1C0.032\n%\nT1\nX10000Y10000\nX110000Y60000\nX43000Y27000\nX81000Y14000\nM30\n"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func get[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		must(tb, err)
		return value
	}
}

func expect[T comparable](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if got != want {
		tb.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func inCheckout(tb testing.TB, name string) string {
	return filepath.Join(shareddata.ModuleRoot(tb), name)
}

func readFile(tb testing.TB, name string) string {
	return string(get(os.ReadFile(inCheckout(tb, name)))(tb))
}

// zipOf takes names and contents in turn.
func zipOf(tb testing.TB, members ...string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for i := 0; i < len(members); i += 2 {
		get(io.WriteString(get(archive.Create(members[i]))(tb), members[i+1]))(tb)
	}
	must(tb, archive.Close())
	return packed.String()
}

// site is a server on loopback, with a queue and a database of its own and no worker.
type site struct {
	*rig.Rig
	tb  testing.TB
	url string
	// header goes with every request.
	header http.Header
	// stop is SIGTERM, and returns when the server has stopped.
	stop func()
}

func newSite(tb testing.TB, adjust ...func(*Options)) *site {
	return siteOn(tb, rig.New(tb), adjust...)
}

func siteOn(tb testing.TB, r *rig.Rig, adjust ...func(*Options)) *site {
	service := &app.Service{Queue: r.Queue, Store: r.Store}
	news := get(queue.NewNews(r.Config))(tb)
	tb.Cleanup(news.Close)
	options := Options{
		Service:  service,
		Desk:     service.OpenDesk(news, func(err error) { tb.Log(err) }),
		Progress: func(job.ID) (job.Progress, bool) { return job.Progress{}, false },
		Limits:   DefaultLimits(),
		Log:      r.Config.Logger(tb.Output()),
	}
	tb.Cleanup(options.Desk.Close)
	for _, change := range adjust {
		change(&options)
	}
	listener := get(Listen("127.0.0.1:0", options.Access, nil))(tb)
	ctx, cancel := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(func() { expect(tb, "Serve", Serve(ctx, listener, options), nil) })
	stop := func() {
		http.DefaultClient.CloseIdleConnections()
		cancel()
		serving.Wait()
	}
	tb.Cleanup(stop)
	return &site{Rig: r, tb: tb, url: listener.URL(), header: http.Header{}, stop: stop}
}

// with returns a client that sends one more header.
func (s *site) with(name, value string) *site {
	other := *s
	other.header = s.header.Clone()
	other.header.Set(name, value)
	return &other
}

// contract is the description, with no room for a field that it does not name.
var contract = sync.OnceValues(func() (routers.Router, error) {
	document, err := openapi3.NewLoader().LoadFromData(description)
	if err != nil {
		return nil, err
	}
	for _, schema := range document.Components.Schemas {
		schema.Value.WithoutAdditionalProperties()
	}
	return legacy.NewRouter(document)
})

type reply struct {
	tb     testing.TB
	status int
	header http.Header
	body   string
}

// do sends a line such as "GET /v1/jobs", and holds the answer to the description.
func (s *site) do(line, body string) reply {
	s.tb.Helper()
	return s.stream(line, strings.NewReader(body))
}

func (s *site) stream(line string, body io.Reader) reply {
	s.tb.Helper()
	method, target, _ := strings.Cut(line, " ")
	request := get(http.NewRequestWithContext(s.tb.Context(), method, s.url+target, body))(s.tb)
	request.Header = s.header.Clone()
	request.Host = s.header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	must(s.tb, err)
	defer response.Body.Close()
	content := get(io.ReadAll(response.Body))(s.tb)
	if route, _, err := get(contract())(s.tb).FindRoute(request); err == nil {
		input := &openapi3filter.ResponseValidationInput{
			RequestValidationInput: &openapi3filter.RequestValidationInput{Request: request, Route: route},
			Status:                 response.StatusCode,
			Header:                 response.Header,
		}
		if err := openapi3filter.ValidateResponse(s.tb.Context(), input.SetBodyBytes(content)); err != nil {
			s.tb.Errorf("%s breaks the contract: %v", line, err)
		}
	}
	return reply{tb: s.tb, status: response.StatusCode, header: response.Header, body: string(content)}
}

func (r reply) is(status int) reply {
	r.tb.Helper()
	if r.status != status {
		r.tb.Fatalf("got %d %.500s, want %d", r.status, r.body, status)
	}
	return r
}

func decode[T any](r reply) (value T) {
	r.tb.Helper()
	must(r.tb, json.Unmarshal([]byte(r.body), &value))
	return value
}

// problem insists on a status and some words.
func (r reply) problem(status int, words string) Problem {
	r.tb.Helper()
	problem := decode[Problem](r.is(status))
	if r.header.Get("Content-Type") != problemType || problem.Status != status || !strings.Contains(problem.Detail, words) {
		r.tb.Errorf("got %s %+v, want a problem with %q", r.header.Get("Content-Type"), problem, words)
	}
	return problem
}

// submit returns the path of the first job.
func (s *site) submit(query, body string, status int) string {
	s.tb.Helper()
	return "/v1/jobs/" + decode[Submitted](s.do("POST /v1/jobs?"+query, body).is(status)).Jobs[0].ID.String()
}
