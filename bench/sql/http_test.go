package sql

import (
	"encoding/json"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/hulltour/hulltour/internal/testkit/fleet"
)

// BenchmarkHTTPPages walks each list of hulltour serve, and reports the median time
// of a page of 100. Its baseline is the same among a thousand jobs.
func BenchmarkHTTPPages(b *testing.B) {
	serve := func(jobs int) string {
		_, url := fleet.Services(fleet.StartNATS(b).URL, newDatabase(b, jobs).url).Serve(b)
		return url
	}
	small, large := serve(1000), serve(1_000_000)
	for name, list := range map[string]string{
		"jobs":    "/v1/jobs?limit=100",
		"latest":  "/v1/jobs?latest=true",
		"done":    "/v1/jobs?status=done",
		"failed":  "/v1/jobs?status=failed",
		"batch":   "/v1/jobs?batch=batch-5",
		"batches": "/v1/batches?limit=100",
	} {
		took := walk(b, large+list)
		b.ReportMetric(took.Seconds()*1000, name+"-ms")
		b.ReportMetric(float64(took)/float64(walk(b, small+list)), name+"-x-small")
	}
}

// walk begins again at the end of a list.
func walk(b *testing.B, list string) time.Duration {
	const pages = 51
	var times []time.Duration
	for cursor := ""; len(times) < pages; {
		started := time.Now()
		response, err := http.Get(list + cursor)
		must(b, err)
		var page struct {
			Jobs, Batches []json.RawMessage
			Next          string `json:"next_cursor"`
		}
		must(b, json.NewDecoder(response.Body).Decode(&page))
		must(b, response.Body.Close())
		times = append(times, time.Since(started))
		if len(page.Jobs)+len(page.Batches) == 0 {
			b.Fatalf("%s: %s and an empty page", list, response.Status)
		}
		cursor = ""
		if page.Next != "" {
			cursor = "&cursor=" + page.Next
		}
	}
	return slices.Sorted(slices.Values(times))[pages/2]
}
