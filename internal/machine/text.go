package machine

import "strings"

// statementEnd takes the place of a line end in a profile of one line.
const statementEnd = ";"

// String is the canonical text: every value in force, as TOML on one line. It goes
// into a job's id, its message and its row.
func (p *Profile) String() string {
	statements := sections[0].pairs(p, 0, "=")
	for _, s := range sections[1:] {
		var tables []string
		for i := range s.count(p) {
			tables = append(tables, "{"+strings.Join(s.pairs(p, i, "="), ",")+"}")
		}
		switch {
		case len(tables) == 0:
		case s.repeats:
			statements = append(statements, s.name+"=["+strings.Join(tables, ",")+"]")
		default:
			statements = append(statements, s.name+"="+tables[0])
		}
	}
	return strings.Join(statements, statementEnd)
}

// TOML is the same as a file to edit.
func (p *Profile) TOML() string {
	lines := sections[0].pairs(p, 0, " = ")
	for _, s := range sections[1:] {
		for i := range s.count(p) {
			lines = append(append(lines, "", s.heading()), s.pairs(p, i, " = ")...)
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

func (s *section) pairs(p *Profile, index int, equals string) (pairs []string) {
	for _, k := range s.open(p, index) {
		if text := k.write(); text != "" {
			pairs = append(pairs, k.name+equals+text)
		}
	}
	return pairs
}
