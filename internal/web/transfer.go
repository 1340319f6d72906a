package web

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"os"
	"slices"
	"strconv"
	"time"
)

const jsonType = "application/json"

// answer is a response that is ready to be sent.
type answer struct {
	status      int
	contentType string
	body        []byte
}

func jsonAnswer[T any](status int, value T) (answer, error) {
	body, err := json.Marshal(value)
	return answer{status: status, contentType: jsonType, body: append(body, '\n')}, err
}

// send drops a client that takes too long over a piece.
func (s *server) send(w http.ResponseWriter, a answer) {
	w.Header().Set("Content-Type", a.contentType)
	w.Header().Set("Content-Length", strconv.Itoa(len(a.body)))
	w.WriteHeader(a.status)
	connection := http.NewResponseController(w)
	for part := range slices.Chunk(a.body, piece) {
		_ = connection.SetWriteDeadline(time.Now().Add(s.Limits.Silence)) // the write fails too then
		if _, err := w.Write(part); err != nil {
			return
		}
	}
}

// readBody takes room for a large body before it reads more than a piece of it.
func (s *server) readBody(c *call) (body []byte, err error) {
	size := c.ContentLength
	if size > s.Limits.Body {
		return nil, s.bodyTooLarge()
	}
	if size < 0 {
		size = s.Limits.Body
	}
	// The byte beyond shows the end, or that there is none.
	body = make([]byte, 0, min(size, piece)+1)
	body, ended, err := s.readPieces(c, body)
	if err != nil || ended {
		return body, err
	}
	if err := c.hold(s.room.bodies.take(c.Context(), size)); err != nil {
		return nil, err
	}
	body, ended, err = s.readPieces(c, append(make([]byte, 0, size+1), body...))
	if err == nil && !ended {
		return nil, s.bodyTooLarge()
	}
	return body, err
}

// readPieces reads until the body ends or the buffer is full.
func (s *server) readPieces(c *call, buffer []byte) (filled []byte, ended bool, err error) {
	connection := http.NewResponseController(c.writer)
	for due := len(buffer); len(buffer) < cap(buffer); {
		if len(buffer) >= due {
			due = len(buffer) + piece
			_ = connection.SetReadDeadline(time.Now().Add(s.Limits.Silence)) // the read fails too then
		}
		n, err := c.Body.Read(buffer[len(buffer):cap(buffer)])
		buffer = buffer[:len(buffer)+n]
		switch {
		case errors.Is(err, io.EOF):
			return buffer, int64(len(buffer)) <= s.Limits.Body, connection.SetReadDeadline(time.Time{})
		case errors.Is(err, os.ErrDeadlineExceeded):
			return nil, false, problemf(http.StatusRequestTimeout, "the body came slower than %d kB in %s", piece>>10, s.Limits.Silence)
		case err != nil:
			return nil, false, problemf(http.StatusBadRequest, "the body is cut short: %v", err)
		}
	}
	return buffer, false, nil
}

func (s *server) bodyTooLarge() error {
	return problemf(http.StatusRequestEntityTooLarge, "the body is larger than the limit of %d MB", s.Limits.Body/megabyte)
}
