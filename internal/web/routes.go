package web

import (
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/hulltour/hulltour/internal/panics"
)

// route is one operation of the API. openapi.json is generated from these.
type route struct {
	method, path string
	// operation names it in a generated client.
	operation, summary string
	parameters         []parameter
	// takesFile means that the body is a file, and mayAccept that 202 is an answer too.
	takesFile, mayAccept bool
	handler
}

// handler makes a route's answer.
type handler struct {
	// shape is the type of the JSON, or nil for a file.
	shape  reflect.Type
	answer func(*call) (answer, error)
}

func inJSON[T any](handle func(*call) (T, error)) handler {
	return handler{shape: reflect.TypeFor[T](), answer: func(c *call) (answer, error) {
		value, err := handle(c)
		if err != nil {
			return answer{}, err
		}
		return jsonAnswer(c.status, value)
	}}
}

func (s *server) routes() []route {
	const get, post = http.MethodGet, http.MethodPost
	return []route{{
		method: post, path: "/v1/jobs", operation: "submit", handler: inJSON(s.submit), takesFile: true, mayAccept: true,
		summary:    "Submit a file, or each drill file and point list of an archive. The same again makes no second job.",
		parameters: slices.Concat([]parameter{nameParameter, batchParameter, priorityParameter, waitParameter}, jobParameters(), formParameters()),
	}, {
		method: get, path: "/v1/jobs", operation: "listJobs", handler: inJSON(s.listJobs),
		summary:    "List jobs, newest first.",
		parameters: []parameter{inBatchParameter, statusParameter, latestParameter, limitParameter, cursorParameter},
	}, {
		method: get, path: "/v1/jobs/{id}", operation: "getJob", handler: inJSON(s.getJob),
		summary: "Read one job.",
	}, {
		method: get, path: "/v1/jobs/{id}/output", operation: "getOutput", handler: handler{answer: s.getOutput},
		summary:    "Fetch the reordered file, or an export.",
		parameters: append(formParameters(), machineParameter()),
	}, {
		method: get, path: "/v1/jobs/{id}/picture", operation: "getPicture", handler: inJSON(s.getPicture),
		summary: "Draw the board before and after, in parts for a page.",
	}, {
		method: get, path: "/v1/jobs/{id}/candidates", operation: "listCandidates", handler: inJSON(s.listCandidates),
		summary: "Draw a drill file in each number format that it may have. There are none if that is settled.",
	}, {
		method: post, path: "/v1/jobs/{id}/settle", operation: "settle", handler: inJSON(s.settle), mayAccept: true,
		summary:    "Submit a job's drill file again, with a number format that is taken on your word.",
		parameters: []parameter{formatParameter, priorityParameter, waitParameter},
	}, {
		method: post, path: "/v1/jobs/{id}/cancel", operation: "cancelJob", handler: inJSON(s.cancelJob),
		summary: "Cancel a job that is queued or running.",
	}, {
		method: post, path: "/v1/jobs/{id}/retry", operation: "retryJob", handler: inJSON(s.retryJob),
		summary:    "Queue a failed or cancelled job again.",
		parameters: []parameter{priorityParameter},
	}, {
		method: get, path: "/v1/batches", operation: "listBatches", handler: inJSON(s.listBatches),
		summary:    "List batches, those that began last first.",
		parameters: []parameter{limitParameter, cursorParameter},
	}, {
		method: post, path: "/v1/batches/cancel", operation: "cancelBatch", handler: inJSON(s.cancelBatch),
		summary:    "Cancel a batch's jobs that are queued or running.",
		parameters: []parameter{ofBatchParameter},
	}, {
		method: post, path: "/v1/batches/retry", operation: "retryBatch", handler: inJSON(s.retryBatch),
		summary:    "Queue a batch's failed and cancelled jobs again.",
		parameters: []parameter{ofBatchParameter, priorityParameter},
	}, {
		method: get, path: "/v1/status", operation: "getStatus", handler: inJSON(s.getStatus),
		summary: "Count the jobs, and list the workers.",
	}, {
		method: get, path: "/v1/machines", operation: "listMachines", handler: inJSON(listMachines),
		summary: "Name the profiles that are built in.",
	}}
}

// router answers a wrong path or method itself, so that those are problems too.
func (s *server) router() http.Handler {
	byPath := map[string]map[string]http.HandlerFunc{}
	for _, r := range s.routes() {
		if byPath[r.path] == nil {
			byPath[r.path] = map[string]http.HandlerFunc{}
		}
		byPath[r.path][r.method] = s.handle(r)
	}
	for path, file := range assets() {
		byPath[path] = map[string]http.HandlerFunc{http.MethodGet: s.serveAsset(file)}
	}
	mux := http.NewServeMux()
	for path, methods := range byPath {
		mux.HandleFunc(path, s.byMethod(methods))
	}
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		s.refuse(w, r, problemf(http.StatusNotFound, "there is no route %q: see /openapi.json", r.URL.Path))
	})
	return mux
}

func (s *server) byMethod(methods map[string]http.HandlerFunc) http.HandlerFunc {
	if get := methods[http.MethodGet]; get != nil {
		methods[http.MethodHead] = get
	}
	allowed := strings.Join(slices.Sorted(maps.Keys(methods)), ", ")
	return func(w http.ResponseWriter, r *http.Request) {
		if handle := methods[r.Method]; handle != nil {
			handle(w, r)
			return
		}
		w.Header().Set("Allow", allowed)
		s.refuse(w, r, problemf(http.StatusMethodNotAllowed, "this route takes %s", allowed))
	}
}

func (s *server) handle(r route) http.HandlerFunc {
	return func(w http.ResponseWriter, request *http.Request) {
		c, err := newCall(w, request, r.parameters)
		if err != nil {
			s.refuse(w, request, err)
			return
		}
		defer c.release()
		if caught := panics.Catch(func() { err = s.respond(c, r) }); caught != nil {
			err = caught
		}
		if err != nil {
			c.release()
			s.refuse(w, request, err)
		}
	}
}

// respond trades all that the call holds for the room of its answer, as a client may be slow to take that.
func (s *server) respond(c *call, r route) error {
	a, err := r.answer(c)
	if err != nil {
		return err
	}
	release, err := s.room.answers.takeBytes(c.Context(), int64(len(a.body)))
	if err != nil {
		c.writer.Header().Del(dispositionHeader)
		return err
	}
	defer release()
	c.release()
	s.send(c.writer, a)
	return nil
}
