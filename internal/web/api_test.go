package web

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/queue"
	"github.com/hulltour/hulltour/internal/render"
	"github.com/hulltour/hulltour/internal/report"
	"github.com/hulltour/hulltour/internal/testkit/rig"
	"github.com/hulltour/hulltour/internal/testkit/services"
)

// page is a JobPage or a BatchPage, as a client reads it.
type page struct {
	Jobs    []Job
	Batches []app.Batch
	Next    *string `json:"next_cursor"`
}

// outcomes is an app.Listener that keeps what is reported.
type outcomes []app.Outcome

func (o *outcomes) Report(outcome app.Outcome) { *o = append(*o, outcome) }
func (*outcomes) Waiting(int)                  {}
func (*outcomes) Notice(error)                 {}

func TestIDsAndBytesAreThoseOfReorder(t *testing.T) {
	s := newSite(t)
	s.StartWorker("w", nil)
	for _, c := range []struct{ file, query string }{
		{"examples/board.drl", ""},
		{"examples/three-rows.csv", "as=svg&metric=manhattan&home=0,0"},
		{"docs/fab.zip", "as=gcode&machine=desktop-grbl&mirror=true&depth=2"},
		{"docs/fab.zip", "as=gcode&file-per-bit=true&merge=true"},
	} {
		content := readFile(t, c.file)
		request := get(render.ParseRequest(get(url.ParseQuery(c.query))(t)))(t)
		var want bytes.Buffer
		var local outcomes
		reordering := app.Reordering{Batch: "b", Listener: &local, Outlet: &app.Outlet{Destination: app.Destination{Form: request.Form, Stream: &want}}}
		must(t, reordering.Run(t.Context(), request.Finder().FindIn(c.file, []byte(content))))

		jobs := decode[Submitted](s.do("POST /v1/jobs?batch=b&wait=true&name="+c.file+"&"+c.query, content).is(http.StatusOK)).Jobs
		expect(t, "jobs", len(jobs), len(local))
		var got string
		for i, j := range jobs {
			expect(t, "id", *j.ID, local[i].ID)
			expect(t, "passed over", j.PassedOver != "", local[i].NotHoles != nil)
			expect(t, "length", j.Length, local[i].Length)
			if j.Output != "" {
				got += s.do("GET "+j.Output, "").is(http.StatusOK).body
			}
		}
		if got == "" || got != want.String() {
			t.Errorf("%v: the output differs from that of reorder", c)
		}
	}
}

func TestManyClientsPostingTheSameMakeOneJobEach(t *testing.T) {
	const names, copies = 10, 4
	s := newSite(t)
	s.StartWorker("w", nil)
	var clients sync.WaitGroup
	for i := range names * copies {
		clients.Go(func() {
			name, batch := fmt.Sprintf("%d.csv", i%names), fmt.Sprint("b", i%2)
			got := decode[Submitted](s.do("POST /v1/jobs?wait=true&name="+name+"&batch="+batch, square)).Jobs
			if len(got) != 1 || got[0].Name != name || got[0].Batch != batch || got[0].Length != 14 {
				t.Errorf("%s in %s: got %+v", name, batch, got)
			}
		})
	}
	clients.Wait()
	s.Expect("select count(*) from hulltour.jobs", fmt.Sprint(names))
	again := decode[Submitted](s.do("POST /v1/jobs?name=0.csv&batch=b0", square).is(http.StatusOK))
	expect(t, "without waiting, the earlier result", again.Jobs[0].Length, 14)
}

func TestAWaitEndsThoughNoAnnouncementIsHeard(t *testing.T) {
	r := rig.New(t)
	elsewhere := r.Config
	elsewhere.NATSURL = services.StartNATS(t).URL
	silence := get(queue.NewNews(elsewhere))(t)
	defer silence.Close()
	s := siteOn(t, r, func(o *Options) {
		o.Desk = o.Service.OpenDesk(silence, nil)
		t.Cleanup(o.Desk.Close)
	})
	s.StartWorker("w", nil)
	s.submit("name=a.csv&wait=true", square, http.StatusOK)
}

func TestListsArePagedAndFiltered(t *testing.T) {
	s := newSite(t)
	expect(t, "no jobs", s.do("GET /v1/jobs", "").body, `{"jobs":[],"next_cursor":null}`+"\n")
	expect(t, "no batches", s.do("GET /v1/batches", "").body, `{"batches":[],"next_cursor":null}`+"\n")
	s.StartWorker("w", nil)
	s.submit("name=p.zip&batch=one&wait=true", zipOf(t, "a.csv", square, "b.csv", square, "c.csv", broken), http.StatusOK)
	s.submit("name=d.csv&batch=two&wait=true", square, http.StatusOK)
	s.submit("name=d.csv&batch=two&wait=true&seed=2", square, http.StatusOK)
	s.submit("name=e.csv&batch=three&wait=true", square, http.StatusOK)
	walk := func(target string) string {
		var names []string
		for cursor := ""; ; {
			p := decode[page](s.do("GET "+target+cursor, "").is(http.StatusOK))
			for _, j := range p.Jobs {
				names = append(names, j.Name)
			}
			for _, b := range p.Batches {
				names = append(names, fmt.Sprintf("%s:%d/%d", b.Name, b.Done, b.Jobs))
			}
			if p.Next == nil {
				return strings.Join(names, " ")
			}
			names = append(names, "|")
			cursor = "&cursor=" + *p.Next
		}
	}
	for target, want := range map[string]string{
		"/v1/jobs?limit=2":               "e.csv d.csv | d.csv p.zip/c.csv | p.zip/b.csv p.zip/a.csv",
		"/v1/jobs?batch=two&latest=true": "d.csv",
		"/v1/jobs?status=failed":         "p.zip/c.csv",
		"/v1/batches?limit=2":            "three:1/1 two:2/2 | one:2/3",
	} {
		expect(t, target, walk(target), want)
	}
	status := decode[app.Status](s.do("GET /v1/status", "").is(http.StatusOK))
	expect(t, "status", fmt.Sprint(status.Done, status.Failed, len(status.Workers)), "5 1 1")
}

func TestCancelAndRetry(t *testing.T) {
	s := newSite(t)
	statusAfter := func(line string) job.Status { return decode[Job](s.do(line, "").is(http.StatusOK)).Status }
	one := s.submit("name=a.csv&batch=b", square, http.StatusAccepted)
	s.submit("name=b.csv&batch=b", square, http.StatusAccepted)
	s.submit("name=c.csv&batch=other", square, http.StatusAccepted)
	s.do("GET "+one+"/output", "").problem(http.StatusConflict, "is queued")
	s.do("POST "+one+"/retry", "").problem(http.StatusConflict, "is queued")
	expect(t, "cancel", statusAfter("POST "+one+"/cancel"), job.Cancelled)
	expect(t, "cancel again", statusAfter("POST "+one+"/cancel"), job.Cancelled)
	s.Expect("select name from hulltour.jobs where status = 'cancelled'", "a.csv")
	expect(t, "retry", statusAfter("POST "+one+"/retry"), job.Queued)
	expect(t, "cancel the batch", decode[Cancelled](s.do("POST /v1/batches/cancel?batch=b", "")).Cancelled, 2)
	s.do("POST /v1/batches/cancel?batch=", "").problem(http.StatusBadRequest, "batch")

	s.StartWorker("w", nil)
	posted := decode[Submitted](s.do("POST /v1/jobs?name=a.csv&batch=b&wait=true", square))
	expect(t, "a cancelled job that is posted again", posted.Jobs[0].Status, job.Done)
	expect(t, "retry the batch", decode[app.Retried](s.do("POST /v1/batches/retry?batch=b", "")).Queued, 1)
	s.Await("select count(*) from hulltour.jobs where status = 'done'", "3")
	s.do("POST "+one+"/cancel", "").problem(http.StatusConflict, "is done")
}

func TestProblemsNameWhatIsWrong(t *testing.T) {
	s := newSite(t)
	s.StartWorker("w", nil)
	done := s.submit("name=a.csv&wait=true", square, http.StatusOK)
	const post = "POST /v1/jobs?name=a.csv&"
	for line, parameter := range map[string]string{
		"POST /v1/jobs":                          "name",
		"POST /v1/jobs?name=..":                  "name",
		post + "metric=crow":                     "metric",
		post + "mirorr=true":                     "mirorr",
		post + "mirror=true":                     "mirror",
		post + "seed=1&seed=2":                   "seed",
		post + "batch=%00":                       "batch",
		post + "wait=soon":                       "wait",
		post + "time-limit=11m":                  "time-limit",
		post + "out=x":                           "out",
		"GET /v1/jobs?limit=0":                   "limit",
		"GET /v1/jobs?cursor=x":                  "cursor",
		"GET /v1/jobs?status=fine":               "status",
		"GET " + done + "/output?as=pdf":         "as",
		"GET " + done + "/output?seed=3":         "seed",
		"POST " + done + "/settle?drill-format=": "drill-format",
		// A profile that is there to be read, were the value taken for a path.
		post + "machine=" + url.QueryEscape(inCheckout(t, "internal/machine/examples/desktop-grbl.toml")): "machine",
	} {
		expect(t, line, s.do(line, square).problem(http.StatusBadRequest, parameter).Parameter, parameter)
	}
	s.do("GET /v1/jobs/"+strings.Repeat("0", 32), "").problem(http.StatusNotFound, "no job")
	s.do("GET /v1/jobs/a.csv/output", "").problem(http.StatusNotFound, "no job")
	s.do("GET /v1/sql", "").problem(http.StatusNotFound, "no route")
	s.do("GET "+done+"/cancel", "").problem(http.StatusMethodNotAllowed, "POST")
	s.do(post, "").problem(http.StatusUnprocessableEntity, "empty")
	s.do("POST /v1/jobs?name=p.zip", zipOf(t, "notes.txt", "hello")).problem(http.StatusUnprocessableEntity, "p.zip: found no drill file")
	s.with("Content-Type", "multipart/form-data; boundary=x").do(post, square).problem(http.StatusUnsupportedMediaType, "--data-binary")
	s.Expect("select count(*) from hulltour.jobs", "1")

	failed := s.submit("name=bad.csv&wait=true", broken, http.StatusOK)
	problem := s.do("GET "+failed+"/output", "").problem(http.StatusUnprocessableEntity, "oops")
	expect(t, "the place", fmt.Sprint(problem.File, ":", problem.Line), "bad.csv:3")

	mixed := decode[Submitted](s.do("POST /v1/jobs?name=p.zip", zipOf(t, "cut.zip", "PK\x03\x04", "a.csv", square, "notes.txt", "hello")))
	if len(mixed.Jobs) != 2 || mixed.Jobs[0].ID != nil || mixed.Jobs[0].Error == "" || mixed.Jobs[1].ID == nil || len(mixed.Skipped) != 1 {
		t.Errorf("an archive with a damaged member: got %+v", mixed)
	}
}

func TestAnOutageIsATemporaryProblemThatNamesNoServer(t *testing.T) {
	broker := services.StartNATS(t)
	s := siteOn(t, rig.On(t, broker.URL, services.Database(t)))
	broker.Stop()
	if !rig.Eventually(func() bool { return s.Queue.Connected() != nil }) {
		t.Fatal("the broker is still there")
	}
	refused := s.do("POST /v1/jobs?name=a.csv", square)
	if problem := refused.problem(http.StatusServiceUnavailable, "does not answer"); strings.Contains(problem.Detail, "127.0.0.1") {
		t.Error(problem.Detail)
	}
	expect(t, "Retry-After", refused.header.Get("Retry-After"), retryAfter)
	broker.Start()
	if !rig.Eventually(func() bool { return s.do("POST /v1/jobs?name=a.csv", square).status == http.StatusAccepted }) {
		t.Error("the server does not recover")
	}
}

func TestAGuessedFormatGivesNoGCodeUntilItIsSettled(t *testing.T) {
	s := newSite(t)
	s.StartWorker("w", nil)
	guessed := s.submit("name=a.drl&wait=true", doubtful, http.StatusOK)
	s.do("GET "+guessed+"/output?as=gcode", "").problem(http.StatusUnprocessableEntity, "guessed number format")
	candidates := decode[Candidates](s.do("GET "+guessed+"/candidates", "").is(http.StatusOK)).Candidates
	large := slices.IndexFunc(candidates, func(c report.Candidate) bool { return fmt.Sprintf("%.1f", c.Width) == "254.0" })
	if large < 0 || large > 1 {
		t.Fatalf("the board of 254 mm is candidate %d", large)
	}
	answer := s.do("POST "+guessed+"/settle?wait=true&drill-format="+candidates[large].NumberFormat, "").is(http.StatusOK)
	settled := decode[Submitted](answer).Jobs[0]
	expect(t, "the width", settled.Size().X, candidates[large].Width)
	if program := s.do("GET "+settled.Output+"?as=gcode", "").is(http.StatusOK).body; !strings.Contains(program, "X279.4") {
		t.Errorf("the program has another scale:\n%s", program)
	}
	expect(t, "candidates once settled", s.do("GET /v1/jobs/"+settled.ID.String()+"/candidates", "").body, `{"candidates":[]}`+"\n")
	expect(t, "the guess is the latest", decode[Job](s.do("GET "+guessed, "")).Latest, false)
}

func TestNamesStayTextInHeadersAndPictures(t *testing.T) {
	s := newSite(t)
	s.StartWorker("w", nil)
	const name = "../é\"; x=1\r\nSet-Cookie: a=b<script>.csv"
	path := s.submit("wait=true&name="+url.QueryEscape(name), square, http.StatusOK)
	picture := s.do("GET "+path+"/output?as=svg", "").is(http.StatusOK)
	_, parameters, err := mime.ParseMediaType(picture.header.Get(dispositionHeader))
	must(t, err)
	if len(parameters) != 1 || strings.ContainsAny(parameters["filename"], "/\r\n") || !strings.HasSuffix(parameters["filename"], "<script>.svg") {
		t.Errorf("the disposition has %q", parameters)
	}
	expect(t, "a cookie", picture.header.Get("Set-Cookie"), "")
	expect(t, "the policy", picture.header.Get("Content-Security-Policy"), dataPolicy)
	expect(t, "markup", strings.Contains(picture.body, "<script>"), false)
	for _, panel := range decode[report.Card](s.do("GET "+path+"/picture", "").is(http.StatusOK)).Panels {
		expect(t, "the name in a panel", strings.Contains(panel.SVG, "script"), false)
	}
}

// held returns a solver whose jobs run until they are let go, or stopped.
func held() (solve rig.Solver, letGo func()) {
	gate := make(chan struct{})
	return func(ctx context.Context, j job.Job, cores func() int) (job.Result, error) {
		select {
		case <-gate:
		case <-ctx.Done():
		}
		return job.Run(ctx, j, cores)
	}, sync.OnceFunc(func() { close(gate) })
}

func TestAJobHasTheFieldsOfTheCommandsJSON(t *testing.T) {
	s := newSite(t)
	s.StartWorker("w", nil)
	path := s.submit("name=b.drl&wait=true&machine=desktop-grbl", readFile(t, "examples/board.drl"), http.StatusOK)
	fields := decode[map[string]json.RawMessage](s.do("GET "+path, "").is(http.StatusOK))
	for record, err := range (&app.Service{Store: s.Store}).List(t.Context(), app.Scope{}, "") {
		must(t, err)
		for name, want := range decode[map[string]json.RawMessage](reply{tb: t, body: string(get(json.Marshal(record))(t))}) {
			expect(t, name, string(fields[name]), string(want))
		}
	}
	expect(t, "a machine's time", fields["machine_seconds"] != nil, true)
}
