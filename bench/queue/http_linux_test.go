package queue

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/testkit/fleet"
	"github.com/hulltour/hulltour/internal/testkit/rig"
	"github.com/hulltour/hulltour/internal/testkit/services"
	"github.com/hulltour/hulltour/internal/testkit/shareddata"
)

const httpClients = 100

func post(url string, body []byte) (status int, answer []byte, err error) {
	response, err := http.Post(url, "application/octet-stream", bytes.NewReader(body))
	if err != nil {
		return 0, nil, err
	}
	defer response.Body.Close()
	answer, err = io.ReadAll(response.Body)
	return response.StatusCode, answer, err
}

// BenchmarkHTTPWait posts one board after another to a server on the embedded servers,
// and reports what each takes beyond its solve. Its baseline is a post that does not wait.
func BenchmarkHTTPWait(b *testing.B) {
	const posts = 21
	_, url := fleet.Env{"HULLTOUR_DATA_DIR=" + b.TempDir()}.Serve(b)
	beyondSolve := func(query string, content []byte) (milliseconds []float64) {
		for i := range posts {
			started := time.Now()
			status, answer, err := post(fmt.Sprintf("%s/v1/jobs?batch=%d&%s", url, i, query), content)
			took := time.Since(started).Seconds()
			var submitted struct{ Jobs []job.Result }
			if err != nil || status > http.StatusAccepted || json.Unmarshal(answer, &submitted) != nil || submitted.Jobs[0].Error != "" {
				b.Fatalf("%d %s: %v", status, answer, err)
			}
			milliseconds = append(milliseconds, 1000*(took-submitted.Jobs[0].SolveSeconds))
		}
		return milliseconds
	}
	waits := map[string][]float64{}
	for _, file := range []string{"examples/board.drl", "docs/fab.zip"} {
		content, err := os.ReadFile(filepath.Join(shareddata.ModuleRoot(b), "..", "..", file))
		if err != nil {
			b.Fatal(err)
		}
		waits[filepath.Base(file)] = beyondSolve("wait=true&name="+file, content)
	}
	baseline := median(beyondSolve("name=a.csv", rig.Job("a.csv").Data))
	for name, times := range waits {
		b.ReportMetric(median(times), name+"-ms")
		b.ReportMetric(slices.Max(times), name+"-worst-ms")
		b.ReportMetric(median(times)/baseline, name+"-x-post")
	}
}

// BenchmarkHTTPRate has 100 clients post the jobs that submit reads from a folder. No worker runs.
func BenchmarkHTTPRate(b *testing.B) {
	const count = 20_000
	postgres, jobs := services.StartPostgres(b), exactJobs(count)
	files := fleet.WriteJobs(b, jobs...)
	var submitRates, httpRates []float64
	for range *rounds {
		t := newTrial(b, postgres)
		t.settle()
		took, _ := t.submit(files)
		submitRates = append(submitRates, count/took.Seconds())
		t.close()

		t = newTrial(b, postgres)
		server, url := t.env.Serve(b)
		c := t.measure(func() { postAll(b, url, jobs) })
		t.Expect("select count(*) from hulltour.jobs", fmt.Sprint(count))
		httpRates = append(httpRates, count/c.wall.Seconds())
		server.Kill()
		b.Logf("a post costs %.0f µs in the server, %.0f in NATS and %.0f in Postgres",
			microseconds(server.CPU(), count), microseconds(c.nats, count), microseconds(c.postgres, count))
		t.close()
	}
	b.Logf("submit: %.0f jobs/s; HTTP: %.0f jobs/s", submitRates, httpRates)
	reportRatio(b, "http/submit", median(httpRates)/median(submitRates), 0.5, math.Inf(1))
}

func postAll(b *testing.B, url string, jobs []job.Job) {
	var clients sync.WaitGroup
	for share := range slices.Chunk(jobs, len(jobs)/httpClients) {
		clients.Go(func() {
			if err := postInTurn(strings.TrimPrefix(url, "http://"), share); err != nil {
				b.Error(err)
			}
		})
	}
	clients.Wait()
}

// postInTurn does without http.Client, which would take a good part of the cores that the servers need.
func postInTurn(address string, jobs []job.Job) error {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		return err
	}
	defer conn.Close()
	answers := bufio.NewReader(conn)
	for _, j := range jobs {
		_, err := fmt.Fprintf(conn, "POST /v1/jobs?name=%s HTTP/1.1\r\nHost: %s\r\nContent-Length: %d\r\n\r\n%s", j.Name, address, len(j.Data), j.Data)
		if err != nil {
			return err
		}
		response, err := http.ReadResponse(answers, nil)
		if err != nil {
			return err
		}
		if err := response.Body.Close(); err != nil || response.StatusCode != http.StatusAccepted {
			return errors.Join(errors.New(response.Status), err)
		}
	}
	return nil
}

// BenchmarkHTTPMemory has many clients upload 16 MB each at once, and compares the
// server's peak with that under a tenth as many.
func BenchmarkHTTPMemory(b *testing.B) {
	const size = 16 << 20
	postgres, large := services.StartPostgres(b), rig.LargeJob("large.csv", size)
	peak := func(clients int) float64 {
		t := newTrial(b, postgres)
		defer t.close()
		server, url := t.env.Serve(b)
		defer server.Kill()
		var uploads sync.WaitGroup
		var accepted atomic.Int64
		for i := range clients {
			uploads.Go(func() {
				switch status, answer, err := post(fmt.Sprintf("%s/v1/jobs?name=%d.csv", url, i), large.Data); {
				case status == http.StatusAccepted:
					accepted.Add(1)
				case err != nil || !strings.Contains(string(answer), "busy"):
					b.Errorf("%d %s: %v", status, answer, err)
				}
			})
		}
		uploads.Wait()
		memory := peakMemory(server.Pid)
		b.Logf("%d uploads at once: %d accepted, the rest told to try again; a peak of %.0f MB", clients, accepted.Load(), memory/(1<<20))
		return memory
	}
	reportRatio(b, "200/20-uploads", peak(200)/peak(20), 0, 1.5)
}
