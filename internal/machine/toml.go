package machine

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/spelling"
)

// tomlReader fills in a profile from the library's syntax tree, which alone knows
// the line of each key.
type tomlReader struct {
	parser  unstable.Parser
	profile *Profile
	tables  []*table
}

// table is one of a section's, as far as it has been read.
type table struct {
	*section
	index, line int
	// lines has that of each key given.
	lines map[string]int
}

func parseTOML(text []byte) (*Profile, error) {
	if err := checkSyntax(text); err != nil {
		return nil, err
	}
	r := tomlReader{profile: newProfile()}
	r.parser.Reset(text)
	top := &table{section: &sections[0], line: 1, lines: map[string]int{}}
	for current := top; r.parser.NextExpression(); {
		var err error
		if node := r.parser.Expression(); node.Kind == unstable.KeyValue {
			err = r.assign(current, node)
		} else {
			path, line := r.keyOf(node)
			current, err = r.enter(strings.Join(path, "."), line, node.Kind == unstable.ArrayTable)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(r.parser.Error(), r.checkWhole()); err != nil {
		return nil, err
	}
	slices.SortStableFunc(r.profile.Program.Bits, func(a, b gcode.Bit) int { return cmp.Compare(a.UpTo, b.UpTo) })
	return r.profile, nil
}

// checkSyntax also finds a key that is given twice.
func checkSyntax(text []byte) error {
	var anything map[string]any
	err := toml.Unmarshal(text, &anything)
	if fault, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := fault.Position()
		return format.Errorf(line, "not a profile in TOML, a GRBL $$ listing or a LinuxCNC INI file: %s", strings.TrimPrefix(fault.Error(), "toml: "))
	}
	return err
}

func (r *tomlReader) keyOf(node *unstable.Node) (path []string, line int) {
	for parts := node.Key(); parts.Next(); {
		path = append(path, string(parts.Node().Data))
		line = r.parser.Shape(parts.Node().Raw).Start.Line
	}
	return path, line
}

// enter returns the table of a name, or with isNext one more of them.
func (r *tomlReader) enter(name string, line int, isNext bool) (*table, error) {
	at := slices.IndexFunc(sections, func(s section) bool { return s.name == name })
	if at <= 0 {
		return nil, format.Errorf(line, "%s is no part of a profile%s", format.Quote([]byte(name)), suggest(name, sectionNames()))
	}
	s := &sections[at]
	if s.repeats != isNext {
		return nil, format.Errorf(line, "write %s as %s", name, s.heading())
	}
	index := 0
	for _, t := range r.tables {
		if t.section == s && !isNext {
			return t, nil
		} else if t.section == s {
			index++
		}
	}
	if index == maxRepeats {
		return nil, format.Errorf(line, "more than %d of %s", maxRepeats, s.heading())
	}
	t := &table{section: s, index: index, line: line, lines: map[string]int{}}
	r.tables = append(r.tables, t)
	s.open(r.profile, index)
	return t, nil
}

func sectionNames() (names []string) {
	for _, s := range sections[1:] {
		names = append(names, s.name)
	}
	return names
}

func (s *section) heading() string {
	if s.repeats {
		return "[[" + s.name + "]]"
	}
	return "[" + s.name + "]"
}

func suggest(typed string, names []string) string {
	if near, found := spelling.Nearest(typed, names); found {
		return "; did you mean " + near + "?"
	}
	return "; want one of " + strings.Join(names, ", ")
}

// assign reads one key and its value. At the top, that may be a whole table.
func (r *tomlReader) assign(t *table, node *unstable.Node) (err error) {
	path, line := r.keyOf(node)
	if t.name == "" && len(path) > 1 {
		if t, err = r.enter(path[0], line, false); err != nil {
			return err
		}
		path = path[1:]
	}
	name := strings.Join(path, ".")
	keys := t.open(r.profile, t.index)
	at := slices.IndexFunc(keys, func(k key) bool { return k.name == name })
	switch {
	case at < 0 && t.name == "" && slices.Contains(sectionNames(), name):
		return r.assignTables(name, line, node.Value())
	case at < 0:
		return format.Errorf(line, "%s is no key%s", format.Quote([]byte(name)), whereItBelongs(t, name, keys))
	}
	t.lines[name] = line
	if err := keys[at].read(valueOf(node.Value())); err != nil {
		return format.Errorf(line, "%s %w", name, err)
	}
	return nil
}

// whereItBelongs explains a key that a table does not have.
func whereItBelongs(t *table, name string, keys []key) string {
	of := " of " + t.heading()
	if t.name == "" {
		of = " before the first table"
	}
	for i := range sections {
		switch {
		case !slices.Contains(keyNames(sections[i].open(newProfile(), 0)), name):
		case i == 0:
			return of + ": it belongs before the first table"
		default:
			return of + ": it belongs under " + sections[i].heading()
		}
	}
	return of + suggest(name, keyNames(keys))
}

func keyNames(keys []key) (names []string) {
	for _, k := range keys {
		names = append(names, k.name)
	}
	return names
}

// assignTables reads a table in braces, or an array of them.
func (r *tomlReader) assignTables(name string, line int, node *unstable.Node) error {
	if node.Kind != unstable.Array {
		return r.assignInline(name, line, node, false)
	}
	for items := node.Children(); items.Next(); {
		if err := r.assignInline(name, line, items.Node(), true); err != nil {
			return err
		}
	}
	return nil
}

func (r *tomlReader) assignInline(name string, line int, node *unstable.Node, isNext bool) error {
	if node.Kind != unstable.InlineTable {
		return format.Errorf(line, "%s must be a table", name)
	}
	t, err := r.enter(name, line, isNext)
	for pairs := node.Children(); err == nil && pairs.Next(); {
		err = r.assign(t, pairs.Node())
	}
	return err
}

func valueOf(node *unstable.Node) value {
	v := value{kind: node.Kind, text: string(node.Data)}
	switch node.Kind {
	case unstable.Integer, unstable.Float:
		number, err := strconv.ParseFloat(strings.ReplaceAll(v.text, "_", ""), 64)
		if err != nil { // such as 0x10, which no span holds
			number = math.NaN()
		}
		v.kind, v.number = unstable.Float, number
	case unstable.Array:
		for items := node.Children(); items.Next(); {
			v.list = append(v.list, valueOf(items.Node()))
		}
	default:
	}
	return v
}

// checkWhole finds what is missing, and keys that contradict each other.
func (r *tomlReader) checkWhole() error {
	if !slices.ContainsFunc(r.tables, func(t *table) bool { return t.name == "axes" }) {
		return errors.New("it has no [axes] with their speed and acceleration, and is no GRBL $$ listing or LinuxCNC INI file")
	}
	for _, t := range r.tables {
		for _, k := range t.open(r.profile, t.index) {
			if k.isNeeded && t.lines[k.name] == 0 {
				return format.Errorf(t.line, "%s needs %s", t.heading(), k.name)
			}
		}
		if err := r.checkTable(t); err != nil {
			return err
		}
	}
	return nil
}

func (r *tomlReader) checkTable(t *table) error {
	o := &r.profile.Program
	switch {
	case t.name == "cycle" && t.lines["approach_height"] == 0:
		o.ApproachHeight = min(o.ApproachHeight, o.SafeHeight)
	case t.name == "cycle" && o.ApproachHeight > o.SafeHeight:
		return format.Errorf(t.lines["approach_height"], "approach_height is above safe_height, which is %g", o.SafeHeight)
	case t.name == "probe" && o.Probe.Height+gcode.ProbeBackOff >= o.ChangeHeight:
		return format.Errorf(t.lines["height"], "the probe's height leaves no room below change_height, which is %g", o.ChangeHeight)
	case t.name == "bit":
		isSame := func(other gcode.Bit) bool { return other.UpTo == o.Bits[t.index].UpTo }
		if slices.ContainsFunc(o.Bits[:t.index], isSame) {
			return format.Errorf(t.lines["up_to"], "an earlier [[bit]] has the same up_to")
		}
	}
	return nil
}
