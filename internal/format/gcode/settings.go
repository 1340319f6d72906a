package gcode

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
)

// Setting is one of the Options, by the name that flags and queries give it.
type Setting struct {
	Name string
	// Arg stands for the value in help. It is empty for a switch.
	Arg   string
	Usage string
	// Choices lists the values, where they are few.
	Choices []string
	// Get returns the value as text.
	Get func(Options) string

	// set leaves it to Options.Check to judge the value.
	set func(*Options, string) error
}

// Settings lists them all. Job ids depend on its order: only append.
var Settings = []Setting{
	choice("dialect", "the controller that G-code is for", func(o *Options) *Dialect { return &o.Dialect }, LinuxCNC, GRBL),
	number("depth", "MM", "drill this far below the top of the board", func(o *Options) *float64 { return &o.Depth }),
	number("safe-height", "MM", "move between holes this far above the board", func(o *Options) *float64 { return &o.SafeHeight }),
	number("approach-height", "MM", "come down fast to this height, and only then feed", func(o *Options) *float64 { return &o.ApproachHeight }),
	number("change-height", "MM", "change tools this far above the board", func(o *Options) *float64 { return &o.ChangeHeight }),
	number("feed", "MM/MIN", "plunge at this speed", func(o *Options) *float64 { return &o.Feed }).
		forAllBits(func(bit *Bit) { bit.Feed = 0 }),
	number("peck", "MM", "come out to clear the bit each time it is this much deeper", func(o *Options) *float64 { return &o.Peck }).
		forAllBits(func(bit *Bit) { bit.Peck = 0 }),
	number("mill-feed", "MM/MIN", "cut along slots and helices at this speed", func(o *Options) *float64 { return &o.MillFeed }),
	number("mill-step", "MM", "sink this far in each turn of a helix", func(o *Options) *float64 { return &o.MillStep }),
	number("spindle-speed", "RPM", "0 leaves the spindle alone", func(o *Options) *float64 { return &o.SpindleSpeed }).
		forAllBits(func(bit *Bit) { bit.SpindleSpeed = 0 }),
	choice("tool-change", "how tools are changed (default: m6 on LinuxCNC, pause on GRBL)",
		func(o *Options) *ToolChange { return &o.ToolChange }, M6, Pause, NoChange),
	count("hit-limit", "ask for a fresh bit after this many holes", func(o *Options) *int { return &o.HitLimit }).
		forAllBits(func(bit *Bit) { bit.HitLimit = 0 }),
	toggle("file-per-bit", "write a program for each bit, in place of tool changes", func(o *Options) *bool { return &o.FilePerBit }),
	choice("slots", "how slots are cut; auto does as the file does", func(o *Options) *Slots { return &o.Slots }, AsInFile, Drilled, Milled),
	toggle("mirror", "mirror X, to drill from the back", func(o *Options) *bool { return &o.Mirror }),
	number("mirror-axis", "X", "mirror in the line at this X (default 0)", func(o *Options) *float64 { return &o.MirrorAxis }),
	choice("unit", "the unit of a point list that names none", func(o *Options) *format.Unit { return &o.Unit },
		format.Millimetre, format.Inch, format.Mil, format.Centimetre, format.Micrometre, format.Metre),
}

func choice[T ~string](name, usage string, field func(*Options) *T, choices ...T) Setting {
	texts := format.Texts(choices)
	asText := func(value T) string { return string(value) }
	s := setting(name, strings.Join(texts, "|"), usage, field, func(text string) (T, error) { return T(text), nil }, asText, "")
	s.Choices = texts
	return s
}

func number(name, arg, usage string, field func(*Options) *float64) Setting {
	parse := func(text string) (float64, error) { return strconv.ParseFloat(text, 64) }
	asText := func(value float64) string { return string(format.AppendNumber(nil, value)) }
	return setting(name, arg, usage, field, parse, asText, "not a number")
}

func count(name, usage string, field func(*Options) *int) Setting {
	return setting(name, "N", usage, field, strconv.Atoi, strconv.Itoa, "not a whole number")
}

func toggle(name, usage string, field func(*Options) *bool) Setting {
	return setting(name, "", usage, field, strconv.ParseBool, strconv.FormatBool, "neither true nor false")
}

func setting[T any](name, arg, usage string, field func(*Options) *T, parse func(string) (T, error), asText func(T) string, fault string) Setting {
	return Setting{
		Name:  name,
		Arg:   arg,
		Usage: usage,
		Get:   func(o Options) string { return asText(*field(&o)) },
		set: func(o *Options, text string) error {
			value, err := parse(text)
			if err != nil {
				return fmt.Errorf("%q is %s", text, fault)
			}
			*field(o) = value
			return nil
		},
	}
}

// forAllBits makes a setting win over a profile's table of bits.
func (s Setting) forAllBits(forget func(*Bit)) Setting {
	set := s.set
	s.set = func(o *Options, text string) error {
		o.Bits = slices.Clone(o.Bits)
		for i := range o.Bits {
			forget(&o.Bits[i])
		}
		return set(o, text)
	}
	return s
}

// Overrides are the settings that a user gave, by name. They go on top of a profile.
type Overrides map[string]string

// ErrUnknownSetting is Set's answer to a name that is not in Settings.
var ErrUnknownSetting = errors.New("unknown setting")

// Set parses the value of the setting of that name.
func (v *Overrides) Set(name, value string) error {
	at := slices.IndexFunc(Settings, func(s Setting) bool { return s.Name == name })
	if at < 0 {
		return ErrUnknownSetting
	}
	var scratch Options
	if err := Settings[at].set(&scratch, value); err != nil {
		return err
	}
	if *v == nil {
		*v = Overrides{}
	}
	(*v)[name] = Settings[at].Get(scratch)
	return nil
}

// Over returns base with the overrides in place.
func (v Overrides) Over(base Options) Options {
	for _, s := range Settings {
		if value, given := v[s.Name]; given {
			_ = s.set(&base, value) // Set has parsed it
		}
	}
	return base
}

// String is the canonical text, such as "depth=2,mirror=true".
func (v Overrides) String() string {
	var pairs []string
	for _, s := range Settings {
		if value, given := v[s.Name]; given {
			pairs = append(pairs, s.Name+"="+value)
		}
	}
	return strings.Join(pairs, ",")
}

// ParseOverrides is the inverse of Overrides.String, for values that pass Options.Check.
func ParseOverrides(text string) (Overrides, error) {
	var overrides Overrides
	for pair := range strings.SplitSeq(text, ",") {
		name, value, _ := strings.Cut(pair, "=")
		if err := overrides.Set(name, value); err != nil {
			return nil, fmt.Errorf("%q: %w", name, err)
		}
	}
	return overrides, overrides.Over(Defaults()).Check()
}
