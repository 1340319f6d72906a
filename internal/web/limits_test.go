package web

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/testkit/rig"
)

func tight(o *Options) {
	o.Limits.Body = megabyte
	o.Limits.Unpacked = 2 * megabyte
	o.Limits.Jobs = 3
	o.Limits.Waiting = 1
	o.Limits.Queueing = 50 * time.Millisecond
}

// padded is a quick job of exactly that size.
func padded(size int) string { return square + strings.Repeat("\n", size-len(square)) }

func gzipped(tb testing.TB, text string) string {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	get(io.WriteString(writer, text))(tb)
	must(tb, writer.Close())
	return packed.String()
}

// dial sends the start of a request, and leaves the connection open.
func (s *site) dial(start string) net.Conn {
	conn := get(net.Dial("tcp", strings.TrimPrefix(s.url, "http://")))(s.tb)
	s.tb.Cleanup(func() { conn.Close() })
	must(s.tb, conn.SetDeadline(time.Now().Add(rig.Patience)))
	get(io.WriteString(conn, start))(s.tb)
	return conn
}

func uploadOf(size int) string {
	return fmt.Sprintf("POST /v1/jobs?name=a.csv HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n", size)
}

func statusOn(tb testing.TB, conn net.Conn) int {
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	must(tb, err)
	defer response.Body.Close()
	return response.StatusCode
}

func TestUploadsPastALimitLeaveNoJob(t *testing.T) {
	s := newSite(t, tight)
	const post = "POST /v1/jobs?name=a.csv"
	unstated := func(body string) io.Reader { return io.MultiReader(strings.NewReader(body)) }
	expect(t, "before any of the body is sent", statusOn(t, s.dial(uploadOf(megabyte+1))), http.StatusRequestEntityTooLarge)
	s.stream(post, unstated(padded(megabyte+1))).problem(http.StatusRequestEntityTooLarge, "limit of 1 MB")
	large := padded(megabyte)
	for _, bomb := range []string{
		gzipped(t, padded(2*megabyte+1)),
		zipOf(t, "a.csv", square, "b.csv", large, "c.csv", large),
		zipOf(t, "a.csv", square, "notes.bin", strings.Repeat("\x00", 3*megabyte)),
		zipOf(t, "a.zip", zipOf(t, "a.csv", large), "b.csv.gz", gzipped(t, large)),
	} {
		s.do(post, bomb).problem(http.StatusRequestEntityTooLarge, "unpacks to more than the limit of 2 MB")
		s.do(post+"&merge=true", bomb).problem(http.StatusRequestEntityTooLarge, "unpacks to more")
	}
	s.do("POST /v1/jobs?name=a.jsonl", strings.Repeat("[[0,0],[1,1]]\n", 4)).problem(http.StatusRequestEntityTooLarge, "3 jobs")
	s.Expect("select count(*) from hulltour.jobs", "0")

	for _, size := range []int{piece, piece + 1, megabyte} {
		s.do(post, padded(size)).is(http.StatusAccepted)
		s.stream(post, unstated(padded(size))).is(http.StatusAccepted)
	}
	s.do(post, gzipped(t, padded(2*megabyte))).is(http.StatusAccepted)
	s.Expect("select count(*) from hulltour.jobs", "4")
}

func TestLargeUploadsTakeTurnsAndSmallOnesPass(t *testing.T) {
	s := newSite(t, tight, func(o *Options) { o.Limits.Queueing = time.Second })
	body := padded(megabyte)
	first := s.dial(uploadOf(megabyte) + body[:2*piece])
	isRefused := func() bool {
		second := s.dial(uploadOf(piece+2) + body[:piece+2])
		defer second.Close()
		return statusOn(t, second) == http.StatusServiceUnavailable
	}
	if !rig.Eventually(isRefused) {
		t.Fatal("a second large upload found room")
	}
	s.submit("name=small.csv", square, http.StatusAccepted)
	get(io.WriteString(first, body[2*piece:]))(t)
	expect(t, "the first", statusOn(t, first), http.StatusAccepted)
	s.submit("name=b.csv", body, http.StatusAccepted)
}

func TestSlowClientsAreDroppedButNotThoseThatWait(t *testing.T) {
	const silence = 500 * time.Millisecond
	s := newSite(t, func(o *Options) { o.Limits.Silence = silence })
	var waiting sync.WaitGroup
	waiting.Go(func() { s.submit("name=w.csv&wait=true", square, http.StatusOK) })
	s.Await("select count(*) from hulltour.jobs", "1")

	headers := s.dial("GET /v1/jobs HTTP/1.1\r\nHost: loc")
	dripping := s.dial(uploadOf(megabyte))
	go func() {
		for err := error(nil); err == nil; time.Sleep(silence / 10) {
			_, err = dripping.Write([]byte("1"))
		}
	}()
	expect(t, "a body that drips", statusOn(t, dripping), http.StatusRequestTimeout)
	if _, err := io.ReadAll(headers); err != nil {
		t.Errorf("headers that never end: %v, want the connection closed", err)
	}
	s.StartWorker("w", nil)
	waiting.Wait()
}

func TestOnlySoManyWaitAndOnlySoLong(t *testing.T) {
	s := newSite(t, tight)
	first := s.dial(strings.Replace(uploadOf(len(square)), "a.csv", "a.csv&wait=true", 1) + square)
	s.Await("select count(*) from hulltour.jobs", "1")
	s.do("POST /v1/jobs?name=b.csv&wait=true", square).problem(http.StatusTooManyRequests, "wait already")
	s.Expect("select count(*) from hulltour.jobs", "1")
	first.Close()
	if !rig.Eventually(func() bool {
		return s.do("POST /v1/jobs?name=b.csv&wait=true", "").status != http.StatusTooManyRequests
	}) {
		t.Error("a client that has gone keeps its place")
	}

	brief := siteOn(t, s.Rig, func(o *Options) { o.Limits.Wait = 50 * time.Millisecond })
	jobs := decode[Submitted](brief.do("POST /v1/jobs?name=c.csv&wait=true", square).is(http.StatusAccepted)).Jobs
	expect(t, "after the longest wait", jobs[0].Status, job.Queued)
}

func TestAShutdownLetsRequestsFinish(t *testing.T) {
	for grace, want := range map[time.Duration]int{rig.Patience: http.StatusOK, 2 * time.Second: http.StatusAccepted} {
		s := newSite(t, func(o *Options) { o.Limits.Grace = grace })
		solve, letGo := held()
		s.StartWorker("w", solve)
		var requests sync.WaitGroup
		requests.Go(func() { s.submit("name=a.csv&wait=true", square, want) })
		s.Await("select count(*) from hulltour.jobs", "1")
		requests.Go(s.stop)
		isClosed := func() bool {
			conn, err := net.Dial("tcp", strings.TrimPrefix(s.url, "http://"))
			return err != nil || conn.Close() != nil
		}
		expect(t, "the listener is closed", rig.Eventually(isClosed), true)
		if want == http.StatusOK {
			letGo()
		}
		requests.Wait()
		letGo()
	}
}
