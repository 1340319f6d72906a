// Package json reads and reorders point lists in JSON: an array of [x, y] pairs
// or of objects with x and y, alone or as the "points" of an object.
package json

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// listKeys are the names under which an object may hold its points.
var listKeys = []string{"points", "holes", "coordinates", "coords", "nodes", "cities"}

var errShape = errors.New(`want [[x, y], …], [{"x": …, "y": …}, …], or an object with such a list as "points"`)

// Looks reports whether text begins as JSON does, remarks aside.
func Looks(text []byte) bool {
	text = format.SkipRemarks(text)
	if len(text) == 0 || text[0] != '{' && text[0] != '[' {
		return false
	}
	// A title such as "[Board 1]" above a table is no JSON.
	inner := bytes.TrimLeft(text[1:], " \t\r\n")
	return text[0] == '{' || len(inner) == 0 || bytes.IndexByte([]byte(`[]{"-0123456789`), inner[0]) >= 0
}

// Sniff reports whether the start of a file's text is likely a point list.
func Sniff(head []byte) bool {
	if !Looks(head) {
		return false
	}
	head = format.SkipRemarks(head)
	points, _, err := findPoints(head)
	if err != nil {
		return false
	}
	for first := range points {
		return isPoint(first)
	}
	return valueAt(head, 0).kind() == '{'
}

// IsInstance reports whether a line of JSON Lines is a whole point list, rather
// than a single point or a part of a longer value.
func IsInstance(line []byte) bool { return Looks(line) && json.Valid(line) && !IsPoint(line) }

// IsPoint reports whether a line is a single point.
func IsPoint(line []byte) bool { return isPoint(valueAt(line, 0)) }

type document struct{ *format.PointList }

// Read reads a point list.
func Read(data []byte) (format.Document, error) {
	text, encoding := format.Decode(data)
	if err := checkSyntax(text); err != nil {
		return nil, err
	}
	elements, unit, err := findPoints(text)
	if err != nil {
		return nil, err
	}
	count := 0
	for range elements {
		if count++; count > format.MaxPoints {
			return nil, format.ErrTooManyPoints
		}
	}
	list := format.NewPointList(text, encoding, count)
	board := list.Board()
	if board.Unit = format.ParseUnit(string(unit.content())); board.Unit == format.NoUnit && unit.kind() == '"' && len(unit.content()) > 0 {
		board.Warnings = append(board.Warnings, fmt.Sprintf("the unit %s is not known, so lengths have none", format.Quote(unit.content())))
	}
	survey := memberSurvey{columnOf: map[string]int{}}
	for element := range elements {
		if err := add(list, element, &survey); err != nil {
			return nil, format.Errorf(element.line(), "%w", err)
		}
		survey.notePoint(element)
	}
	survey.describe(board, text)
	return document{list}, nil
}

func (document) ReadBack(output []byte) (*format.Board, error) {
	again, err := Read(output)
	if err != nil {
		return nil, err
	}
	return again.Board(), nil
}

// checkSyntax accepts one JSON value, or one point after another.
func checkSyntax(text []byte) error {
	if json.Valid(text) {
		return nil
	}
	first := valueAt(text, 0)
	if format.IsRemark(text[first.start:]) {
		return format.Errorf(first.line(), "JSON has no comments or Markdown fences: remove this line")
	}
	if !isPoint(first) {
		if json.Valid(first.raw()) && Looks(text[first.end:]) {
			return format.Errorf(valueAt(text, first.end).line(), "a second instance in one job: submit JSON Lines with one instance a line")
		}
		return syntaxError(value{text, 0, len(text)})
	}
	for v := range sequence(text, 0) {
		if first = v; !json.Valid(v.raw()) {
			return syntaxError(v)
		}
	}
	if len(bytes.TrimSpace(text[first.end:])) > 0 {
		return syntaxError(value{text, first.end, len(text)})
	}
	return nil
}

func syntaxError(v value) error {
	err := json.Unmarshal(v.raw(), &struct{}{})
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		v.start += max(int(syntax.Offset)-1, 0)
		if rest := v.raw(); format.HasPrefix(rest, "NaN") || format.HasPrefix(rest, "Inf") {
			return format.Errorf(v.line(), "NaN or Infinity %w", format.ErrNotFinite)
		}
	}
	return format.Errorf(v.line(), "not valid JSON: %w", err)
}

// findPoints returns the values that should be points, and their unit.
func findPoints(text []byte) (points iter.Seq[value], unit value, err error) {
	top := valueAt(text, 0)
	switch {
	case isPoint(top) && (top.kind() == '{' || valueAt(text, top.end).kind() != 0):
		return sequence(text, 0), unit, nil
	case top.kind() == '[':
		return top.elements(), unit, nil
	case top.kind() != '{':
		return nil, unit, format.Errorf(top.line(), "%w", errShape)
	}
	var list value
	for key, member := range top.members() {
		switch {
		case key == "unit" || key == "units":
			unit = member
		case !slices.Contains(listKeys, key) || member.kind() != '[':
		case list.kind() != 0:
			return nil, unit, format.Errorf(member.line(), "a second list of points, %q: keep one", key)
		default:
			list = member
		}
	}
	if list.kind() == 0 {
		return nil, unit, format.Errorf(top.line(), "found no points: %w", errShape)
	}
	return list.elements(), unit, nil
}

// fields are the parts of a point.
type fields struct {
	x, y, tool, diameter value
	// isGeographic means that x and y are named as a longitude and a latitude.
	isGeographic bool
}

func fieldsOf(v value) (found fields, err error) {
	switch v.kind() {
	case '[':
		found.x = valueAt(v.text, v.start+1)
		found.y = valueAt(v.text, found.x.end)
		if found.y.kind() == 0 || valueAt(v.text, found.y.end).kind() != 0 {
			return found, fmt.Errorf("%s is not a pair [x, y]", format.Quote(v.raw()))
		}
		return found, nil
	case '{':
		return objectFields(v)
	}
	return found, fmt.Errorf("%s is not a point: %w", format.Quote(v.raw()), errShape)
}

func objectFields(v value) (found fields, err error) {
	for key, member := range v.members() {
		var field *value
		switch key {
		case "x":
			field = &found.x
		case "y":
			field = &found.y
		case "tool":
			field = &found.tool
		case "diameter":
			field = &found.diameter
		default:
			if slices.Contains(listKeys, key) && member.kind() == '[' && isNested(member) {
				return fields{}, fmt.Errorf("a point holds a list %q of its own: submit JSON Lines with one instance a line", key)
			}
			continue
		}
		if field.kind() != 0 {
			return found, fmt.Errorf("a point has %q twice", key)
		}
		*field = member
	}
	if found.x.kind() == 0 && found.y.kind() == 0 {
		err = geographicFields(v, &found)
	}
	switch {
	case err != nil || found.x.kind() != 0 && found.y.kind() != 0:
		return found, err
	case found.isGeographic:
		return found, fmt.Errorf("%s lacks a latitude or a longitude", format.Quote(v.raw()))
	}
	return found, fmt.Errorf(`%s lacks "x" or "y"`, format.Quote(v.raw()))
}

// isPoint goes by the shape alone, so that a bad number gets its own message.
func isPoint(v value) bool {
	scalar := func(v value) bool { return v.kind() != 0 && v.kind() != '[' && v.kind() != '{' }
	if v.kind() == '[' && isNested(v) {
		return false
	}
	found, err := fieldsOf(v)
	return err == nil && scalar(found.x) && scalar(found.y)
}

func isNested(array value) bool { return bytes.ContainsAny(array.raw()[1:], "[{") }

func add(list *format.PointList, element value, survey *memberSurvey) error {
	found, err := fieldsOf(element)
	if err != nil {
		return err
	}
	if len(list.Board().Groups) > 0 && found.isGeographic != survey.isGeographic {
		return errors.New("some points have x and y, and some a latitude and a longitude: keep one kind")
	}
	survey.isGeographic = found.isGeographic
	if found.x.kind() == '[' {
		return errors.New("a list of lists in place of a point: submit JSON Lines with one instance a line")
	}
	x, errX := coordinate("x", found.x)
	y, errY := coordinate("y", found.y)
	if err := cmp.Or(errX, errY); err != nil {
		return err
	}
	tool := ""
	if found.tool.kind() != 0 && found.tool.kind() != 'n' {
		tool = format.Label(found.tool.content())
	}
	diameter, err := format.ParseCoordinate(found.diameter.content())
	if err != nil || diameter < 0 {
		diameter = 0
	}
	return list.Add(geom.Point{X: x, Y: y}, tool, diameter, format.Span{Start: int32(element.start), End: int32(element.end)})
}

// coordinate also takes a number in quotes.
func coordinate(axis string, v value) (float64, error) {
	number, err := format.ParseCoordinate(bytes.TrimSpace(v.content()))
	if err != nil {
		return 0, fmt.Errorf("%s %s %w", axis, format.Quote(v.content()), err)
	}
	return number, nil
}
