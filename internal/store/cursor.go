package store

import (
	"encoding/base64"
	"errors"
	"strings"
	"time"
	"unicode/utf8"
)

// Cursor is a place in a list that is newest first. The zero value is before its start.
type Cursor struct {
	at time.Time
	// key orders the rows of one time.
	key string
}

// before is the time for a query, which is NULL at the start.
func (c Cursor) before() *time.Time {
	if c.key == "" {
		return nil
	}
	return &c.at
}

// MarshalText writes what needs no escaping in a URL.
func (c Cursor) MarshalText() ([]byte, error) {
	return base64.RawURLEncoding.AppendEncode(nil, []byte(c.at.UTC().Format(time.RFC3339Nano)+" "+c.key)), nil
}

// ParseCursor is the inverse of MarshalText.
func ParseCursor(text string) (Cursor, error) {
	plain, encodingErr := base64.RawURLEncoding.DecodeString(text)
	stamp, key, _ := strings.Cut(string(plain), " ")
	at, timeErr := time.Parse(time.RFC3339Nano, stamp)
	if encodingErr != nil || timeErr != nil || key == "" || !utf8.ValidString(key) || strings.ContainsRune(key, 0) {
		return Cursor{}, errors.New("it is not the cursor of an earlier page")
	}
	return Cursor{at: at, key: key}, nil
}
