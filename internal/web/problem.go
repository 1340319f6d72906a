package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/queue"
	"github.com/hulltour/hulltour/internal/render"
)

const (
	problemType = "application/problem+json"
	// retryAfter is in seconds.
	retryAfter = "2"
)

// Problem is an error as RFC 9457 has it.
type Problem struct {
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
	// Parameter, or File and Line, are there where one is at fault.
	Parameter string `json:"parameter,omitempty"`
	File      string `json:"file,omitempty"`
	Line      int    `json:"line,omitempty"`
}

func (p *Problem) Error() string { return p.Detail }

func problemf(status int, format string, args ...any) *Problem {
	return &Problem{Title: http.StatusText(status), Status: status, Detail: fmt.Sprintf(format, args...)}
}

func badParameter(name string, cause error) *Problem {
	problem := problemf(http.StatusBadRequest, "%s: %v", name, cause)
	problem.Parameter = name
	return problem
}

// badFile finds the line in the text, as that is all that is stored of a job's failure.
func badFile(name string, cause error) *Problem {
	problem := problemf(http.StatusUnprocessableEntity, "%v", cause)
	problem.File = name
	_, reason, _ := strings.Cut(problem.Detail, name+": ")
	if match := regexp.MustCompile(`^line (\d+)\b`).FindStringSubmatch(reason); match != nil {
		problem.Line, _ = strconv.Atoi(match[1])
	}
	return problem
}

// problemOf returns nil for an error that is the server's own.
func problemOf(err error) *Problem {
	if problem, ok := errors.AsType[*Problem](err); ok {
		return problem
	}
	if bad, ok := errors.AsType[*render.RequestError](err); ok {
		return badParameter(bad.Option, bad.Cause)
	}
	if refusal, ok := errors.AsType[*app.RefusalError](err); ok {
		return badFile(refusal.Name, refusal)
	}
	if missing, ok := errors.AsType[*app.NotFoundError](err); ok {
		return problemf(http.StatusNotFound, "no job has the id %q", missing.Text)
	}
	if _, ok := errors.AsType[*app.StateError](err); ok {
		return problemf(http.StatusConflict, "%v", err)
	}
	if errors.Is(err, queue.ErrFull) {
		return problemf(http.StatusServiceUnavailable, "%v: try again when the workers have caught up", queue.ErrFull)
	}
	return nil
}

// refuse answers with an error. The server's own are only logged, as they name its hosts and users.
func (s *server) refuse(w http.ResponseWriter, r *http.Request, err error) {
	problem := problemOf(err)
	if problem == nil {
		problem = problemf(http.StatusInternalServerError, "the server failed; its log has the reason")
		if app.IsUnreachable(err) {
			problem = problemf(http.StatusServiceUnavailable, "NATS or Postgres does not answer; the server's log has the reason")
		}
		if r.Context().Err() == nil {
			s.Log.Error("request failed", "route", r.Pattern, "error", err)
		}
	}
	switch problem.Status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		w.Header().Set("Retry-After", retryAfter)
	}
	if r.ContentLength != 0 { // or the rest of the body would be waited for
		w.Header().Set("Connection", "close")
	}
	body, _ := json.Marshal(problem) // it has only text and integers
	s.send(w, answer{status: problem.Status, contentType: problemType, body: append(body, '\n')})
}
