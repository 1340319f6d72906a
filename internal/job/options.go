package job

import (
	"fmt"
	"iter"
	"net/url"
	"strings"
	"time"

	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/format/csv"
	"github.com/hulltour/hulltour/internal/format/excellon"
	"github.com/hulltour/hulltour/internal/geom"
)

// Path says whether a tour returns to its start.
type Path string

// The kinds of path.
const (
	Open   Path = "open"
	Closed Path = "closed"
)

// Options say how to read and solve a job. A zero field leaves the choice to
// the file. Fill them through Set, which checks each value.
type Options struct {
	Metric    *geom.Metric
	AxisSpeed geom.Point
	Path      Path
	// Home is in millimetres for a drill file, else in the file's own unit.
	Home      *geom.Point
	TimeLimit time.Duration
	Seed      uint64
	Exact     bool
	Format    catalog.Format
	// DrillFormat overrides what a drill file states. DrillHint, from the user
	// or an nc_param.txt, only fills in what the file does not state.
	DrillFormat, DrillHint excellon.NumberFormat
	// DrillEvidence and DrillSizes are what the other files of its package show.
	DrillEvidence excellon.Evidence
	DrillSizes    excellon.ToolSizes
	CSV           csv.Options
	Shop
}

// Reading returns the options that the readers take.
func (o Options) Reading() catalog.ReadOptions {
	return catalog.ReadOptions{
		Drill: excellon.Options{Override: o.DrillFormat, Hint: o.DrillHint, Evidence: o.DrillEvidence, Sizes: o.DrillSizes},
		CSV:   o.CSV,
	}
}

// Set parses the value of the option of that name.
func (o *Options) Set(name, value string) error {
	for i := range OptionTable {
		if option := &OptionTable[i]; option.Name == name {
			return option.Set(o, value)
		}
	}
	return fmt.Errorf("unknown option %q", name)
}

// All yields the options that are set, in the table's order, with values that
// Set reads back. The values hold no control characters.
func (o Options) All() iter.Seq2[*Option, string] {
	return func(yield func(*Option, string) bool) {
		if o == (Options{}) {
			return
		}
		for i := range OptionTable {
			option := &OptionTable[i]
			if value := option.Get(o); value != "" && !yield(option, value) {
				return
			}
		}
	}
}

var valueEscaper = strings.NewReplacer("%", "%25", " ", "%20")

// String is the canonical text, such as "metric=manhattan home=0,0", and empty
// for the defaults.
func (o Options) String() string {
	var pairs []string
	for option, value := range o.All() {
		pairs = append(pairs, option.Name+"="+valueEscaper.Replace(value))
	}
	return strings.Join(pairs, " ")
}

// identity is the text that job ids are derived from. It keeps the first
// release's spelling of an infinite exponent.
func (o Options) identity() string {
	text := o.String()
	if rest, infinite := strings.CutPrefix(text, "metric=lp:inf"); infinite {
		return "metric=lp:+Inf" + rest
	}
	return text
}

// ParseOptions is the inverse of Options.String.
func ParseOptions(text string) (Options, error) {
	var options Options
	if text == "" {
		return options, nil
	}
	for pair := range strings.SplitSeq(text, " ") {
		name, escaped, _ := strings.Cut(pair, "=")
		value, err := url.PathUnescape(escaped)
		if err == nil {
			err = options.Set(name, value)
		}
		if err != nil {
			return Options{}, fmt.Errorf("option %s: %w", name, err)
		}
	}
	return options, nil
}
