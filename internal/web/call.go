package web

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/spelling"
)

// call is a request on its way through a route.
type call struct {
	*http.Request
	writer http.ResponseWriter
	// query has only parameters of the route, each once.
	query url.Values
	// id is that in the path, if there is one.
	id job.ID
	// status is that of a successful answer.
	status int
	// fault is the first parameter that could not be read.
	fault    error
	releases []func()
}

func newCall(w http.ResponseWriter, r *http.Request, known []parameter) (*call, error) {
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, problemf(http.StatusBadRequest, "the query cannot be read: %v", err)
	}
	if err := checkQuery(query, known); err != nil {
		return nil, err
	}
	c := &call{Request: r, writer: w, query: query, status: http.StatusOK}
	if text := r.PathValue("id"); text != "" {
		c.id, err = job.ParseID(text)
		if err != nil {
			return nil, &app.NotFoundError{Text: text}
		}
	}
	return c, nil
}

// checkQuery ignores nothing: a misspelt mirror would ruin a board.
func checkQuery(query url.Values, known []parameter) error {
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if !slices.ContainsFunc(known, func(p parameter) bool { return p.name == name }) {
			return badParameter(name, unknownParameter(name, known))
		}
		if len(query[name]) > 1 {
			return badParameter(name, errors.New("it is given more than once"))
		}
	}
	for _, p := range known {
		if p.required && query.Get(p.name) == "" {
			return badParameter(p.name, fmt.Errorf("it is missing: %s", p.usage))
		}
	}
	return nil
}

func unknownParameter(name string, known []parameter) error {
	var names []string
	for _, p := range known {
		names = append(names, p.name)
	}
	if near, found := spelling.Nearest(name, names); found {
		return fmt.Errorf("this route has no such parameter: did you mean %s?", near)
	}
	return errors.New("this route has no such parameter: see /openapi.json")
}

// take parses a parameter and removes it from the query. A fault is kept in c.fault.
func take[T any](c *call, p parameter, otherwise T, parse func(string) (T, error)) T {
	if !c.query.Has(p.name) {
		return otherwise
	}
	value, err := parse(c.query.Get(p.name))
	if err != nil && c.fault == nil {
		c.fault = badParameter(p.name, err)
	}
	c.query.Del(p.name)
	return value
}

// hold keeps what was taken from a stock until release, which comes with the answer at the latest.
func (c *call) hold(release func(), err error) error {
	if err == nil {
		c.releases = append(c.releases, release)
	}
	return err
}

func (c *call) release() {
	for _, release := range c.releases {
		release()
	}
	c.releases = nil
}
