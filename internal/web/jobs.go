package web

import (
	"mime"
	"net/http"
	"path"
	"strings"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/human"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/render"
	"github.com/hulltour/hulltour/internal/report"
	"github.com/hulltour/hulltour/internal/store"
)

const (
	fileType, svgType = "application/octet-stream", "image/svg+xml"
	dispositionHeader = "Content-Disposition"
)

// Job is a stored job, as hulltour list --json has it.
type Job struct {
	store.Record
	// SizeUnit is that of the extents and the diameters.
	SizeUnit format.Unit `json:"size_unit"`
	// Progress is there while the server's own worker solves the job.
	Progress *Progress `json:"progress,omitempty"`
}

// Progress is the best that a running job has found so far.
type Progress struct {
	Tool        string      `json:"tool"`
	Length      float64     `json:"length"`
	LowerBound  float64     `json:"lower_bound"`
	Unit        format.Unit `json:"unit"`
	SecondsLeft float64     `json:"seconds_left"`
}

// JobPage is a page of jobs.
type JobPage struct {
	Jobs []Job `json:"jobs"`
	// Next is nil on the last page.
	Next *store.Cursor `json:"next_cursor"`
}

// Candidates are the boards that a drill file may be.
type Candidates struct {
	Candidates []report.Candidate `json:"candidates"`
}

func (s *server) present(record store.Record) Job {
	presented := Job{Record: record, SizeUnit: record.SizeUnit()}
	if p, found := s.Progress(record.ID); found && !record.Status.Ended() {
		presented.Progress = &Progress{Tool: p.Tool, Length: p.Length, LowerBound: p.LowerBound, Unit: p.Unit, SecondsLeft: p.Left.Seconds()}
	}
	return presented
}

func (s *server) listJobs(c *call) (JobPage, error) {
	scope := app.Scope{Batch: c.batch(inBatchParameter, ""), Latest: take(c, latestParameter, false, job.ParseSwitch)}
	status := take(c, statusParameter, "", job.ParseStatus)
	page := c.page()
	if c.fault != nil {
		return JobPage{}, c.fault
	}
	records, next, err := s.Service.JobPage(c.Context(), scope, status, page)
	jobs := make([]Job, len(records))
	for i, record := range records {
		jobs[i] = s.present(record)
	}
	return JobPage{Jobs: jobs, Next: next}, err
}

func (s *server) getJob(c *call) (Job, error) {
	record, err := s.Service.Job(c.Context(), c.id)
	return s.present(record), err
}

func (s *server) cancelJob(c *call) (Job, error) {
	record, err := s.Service.CancelJob(c.Context(), c.id)
	return s.present(record), err
}

func (s *server) retryJob(c *call) (Job, error) {
	priority := c.priority()
	if c.fault != nil {
		return Job{}, c.fault
	}
	record, err := s.Service.RetryJob(c.Context(), c.id, priority)
	return s.present(record), err
}

func (s *server) getOutput(c *call) (answer, error) {
	request, err := render.ParseRequest(c.query)
	if err != nil {
		return answer{}, err
	}
	if err := c.hold(s.room.rendering.take(c.Context(), 1)); err != nil {
		return answer{}, err
	}
	file, err := s.Service.Output(c.Context(), c.id, request.Form)
	if err != nil {
		return answer{}, err
	}
	c.writer.Header().Set(dispositionHeader, attachment(file.Name))
	a := answer{status: http.StatusOK, contentType: fileType, body: file.Content}
	if request.Form.As == render.AsSVG {
		a.contentType = svgType
	}
	return a, nil
}

// attachment names a download without its folders, and never as a hidden file.
func attachment(name string) string {
	base := path.Base(strings.ReplaceAll(name, `\`, "/"))
	return mime.FormatMediaType("attachment", map[string]string{"filename": human.Text(strings.TrimLeft(base, "."))})
}

func (s *server) getPicture(c *call) (report.Card, error) {
	if err := c.hold(s.room.rendering.take(c.Context(), 1)); err != nil {
		return report.Card{}, err
	}
	return s.Service.Picture(c.Context(), c.id)
}

func (s *server) listCandidates(c *call) (Candidates, error) {
	if err := c.hold(s.room.rendering.take(c.Context(), 1)); err != nil {
		return Candidates{}, err
	}
	candidates, err := s.Service.Candidates(c.Context(), c.id)
	return Candidates{candidates}, err
}
