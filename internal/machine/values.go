package machine

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/geom"
)

// value is what a key is given.
type value struct {
	// kind is Float for any number.
	kind   unstable.Kind
	number float64
	text   string
	list   []value
}

// key reads and writes one field of a profile.
type key struct {
	name     string
	isNeeded bool
	// read's error follows the key's name.
	read func(value) error
	// write gives TOML, or "" for a key that is left out.
	write func() string
}

// span is the range of a number.
type span struct{ least, most float64 }

var (
	positive    = span{gcode.Least, gcode.Most}
	notNegative = span{0, gcode.Most}
	signed      = span{-gcode.Most, gcode.Most}
	deviation   = span{0, 10}
	step        = span{gcode.LeastStep, gcode.Most}
)

func (s span) holds(x float64) bool { return s.least <= x && x <= s.most }

func (s span) String() string { return "from " + numberText(s.least) + " to " + numberText(s.most) }

func numberText(x float64) string { return strconv.FormatFloat(x+0, 'f', -1, 64) } // adding 0 drops the sign of -0

func (k key) needed() key {
	k.isNeeded = true
	return k
}

// unlessZero is for a number whose 0 means none.
func (k key) unlessZero() key {
	read, write := k.read, k.write
	k.read = func(v value) error {
		if v.kind == unstable.Float && v.number == 0 {
			return nil
		}
		return read(v)
	}
	k.write = func() string {
		if text := write(); text != "0" {
			return text
		}
		return ""
	}
	return k
}

// after has the value adjusted before it is read.
func (k key) after(adjust func(*value)) key {
	read := k.read
	k.read = func(v value) error {
		adjust(&v)
		return read(v)
	}
	return k
}

// optional is the key of a field that is nil until it is given.
func optional[T any](field **T, bind func(*T) key) key {
	target := *field
	if target == nil {
		target = new(T)
	}
	bound := bind(target)
	k := key{name: bound.name, write: func() string { return "" }}
	k.read = func(v value) error {
		*field = target
		return bound.read(v)
	}
	if *field != nil {
		k.write = bound.write
	}
	return k
}

func number(name string, within span, field *float64) key {
	read := func(v value) error {
		if v.kind != unstable.Float || !within.holds(v.number) {
			return fmt.Errorf("must be a number %s", within)
		}
		*field = v.number
		return nil
	}
	return key{name: name, read: read, write: func() string { return numberText(*field) }}
}

func count(name string, field *int) key {
	read := func(v value) error {
		if v.kind != unstable.Float || !notNegative.holds(v.number) || v.number != math.Trunc(v.number) {
			return fmt.Errorf("must be a whole number %s", notNegative)
		}
		*field = int(v.number)
		return nil
	}
	return key{name: name, read: read, write: func() string { return strconv.Itoa(*field) }}.unlessZero()
}

func numbers(name, meaning string, within span, fields ...*float64) key {
	read := func(v value) error {
		isWrong := func(item value) bool { return item.kind != unstable.Float || !within.holds(item.number) }
		if len(v.list) != len(fields) || slices.ContainsFunc(v.list, isWrong) {
			return fmt.Errorf("must be %d numbers in brackets, each %s: %s", len(fields), within, meaning)
		}
		for i, field := range fields {
			*field = v.list[i].number
		}
		return nil
	}
	write := func() string {
		var texts []string
		for _, field := range fields {
			texts = append(texts, numberText(*field))
		}
		return "[" + strings.Join(texts, ",") + "]"
	}
	return key{name: name, read: read, write: write}
}

func place(name string, field *geom.Point) key {
	return numbers(name, "X and Y in mm", signed, &field.X, &field.Y)
}

func interval(name string, least, most *float64) key {
	k := numbers(name, "the least and the greatest, in mm", signed, least, most)
	read := k.read
	k.read = func(v value) error {
		if err := read(v); err != nil || *least < *most {
			return err
		}
		return errors.New("must have its lesser number first")
	}
	return k
}

func toggle(name string, field *bool) key {
	read := func(v value) error {
		if v.kind != unstable.Bool {
			return errors.New("must be true or false")
		}
		*field = v.text == "true"
		return nil
	}
	return key{name: name, read: read, write: func() string { return strconv.FormatBool(*field) }}
}

func choice[T ~string](name string, field *T, choices ...T) key {
	read := func(v value) error {
		chosen := T(strings.ToLower(v.text))
		if v.kind != unstable.String || !slices.Contains(choices, chosen) {
			return fmt.Errorf("is %s: want one of %s, in quotes", format.Quote([]byte(v.text)), format.List(choices))
		}
		*field = chosen
		return nil
	}
	return key{name: name, read: read, write: func() string { return quoted(string(*field)) }}
}

func label(name string, field *string) key {
	const longest = 100
	read := func(v value) error {
		if v.kind != unstable.String || len(v.text) > longest || strings.ContainsFunc(v.text, unicode.IsControl) {
			return fmt.Errorf("must be one line of text in quotes, of at most %d bytes", longest)
		}
		*field = v.text
		return nil
	}
	return key{name: name, read: read, write: func() string { return quoted(*field) }}
}

// quoted keeps to ASCII and hides statementEnd, as the text may go into a header.
func quoted(text string) string {
	if text == "" {
		return ""
	}
	return strings.ReplaceAll(strconv.QuoteToASCII(text), statementEnd, `\u003B`)
}
