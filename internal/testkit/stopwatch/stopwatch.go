// Package stopwatch times G-code from its text alone, as a check on the product's
// clock. It shares no code with that, and finds the time of a move by a search
// rather than by a formula.
package stopwatch

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Machine has the limits of X, Y and Z in mm/min and mm/s², and the seconds of a tool change.
type Machine struct {
	Speed, Acceleration [3]float64
	Change              float64
	// Deviation is GRBL's $11. At 0 every move ends at rest.
	Deviation float64
}

// Move is a stretch of the tool's path. An arc counts as the line between its ends.
type Move struct {
	From, To [3]float64
	IsRapid  bool

	length, fastest, acceleration float64
	// heading is the direction at the end, and entry the speed at the start.
	heading [3]float64
	entry   float64
}

// Run is what a program did.
type Run struct {
	Machine
	Seconds float64
	Changes int
	Moves   []Move

	at [3]float64
	// modal has the last value of each letter.
	modal             map[byte]float64
	inCycle, isMoving bool
}

var (
	comment = regexp.MustCompile(`\(.*\)`)
	word    = regexp.MustCompile(`[A-Z]-?[0-9.]+`)
)

// Time runs a program from the origin. It knows the codes that hulltour writes, but for probing.
func (m Machine) Time(program string) *Run {
	r := &Run{Machine: m, modal: map[byte]float64{}}
	for line := range strings.Lines(comment.ReplaceAllString(program, "")) {
		r.line(word.FindAllString(line, -1))
	}
	r.addUp()
	return r
}

func (r *Run) line(words []string) {
	has := func(code string) bool { return slices.Contains(words, code) }
	to := r.at
	for _, w := range words {
		r.modal[w[0]], _ = strconv.ParseFloat(w[1:], 64)
		if axis := strings.IndexByte("XYZ", w[0]); axis >= 0 {
			to[axis] = r.modal[w[0]]
		}
	}
	r.inCycle = has("G81") || r.inCycle && !has("G80")
	r.isMoving = r.isMoving && !has("M0") && !has("M6") && !has("G4") && !has("M5")
	switch {
	case has("M0"), has("M6"):
		r.Seconds += r.Change
		r.Changes++
	case has("G4"):
		r.Seconds += r.modal['P']
	case r.inCycle && len(words) > 0:
		r.cycle(to, has("G99"))
	case has("G0"):
		r.straight(to, math.Inf(1))
	case has("G1"):
		r.straight(to, r.modal['F'])
	case has("G2"), has("G3"):
		r.arc(to, has("G2"))
	}
}

func (r *Run) cycle(to [3]float64, staysLow bool) {
	back := r.at[2]
	if staysLow {
		back = r.modal['R']
	}
	rapid := math.Inf(1)
	r.straight([3]float64{to[0], to[1], r.at[2]}, rapid)
	r.straight([3]float64{to[0], to[1], r.modal['R']}, rapid)
	r.straight([3]float64{to[0], to[1], r.modal['Z']}, r.modal['F'])
	r.straight([3]float64{to[0], to[1], back}, rapid)
}

func (r *Run) straight(to [3]float64, feed float64) {
	travel := [3]float64{to[0] - r.at[0], to[1] - r.at[1], to[2] - r.at[2]}
	length := math.Sqrt(dot(travel, travel))
	heading := times(1/length, travel)
	r.move(to, length, feed, heading, heading, heading)
}

func dot(a, b [3]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func times(factor float64, v [3]float64) [3]float64 {
	return [3]float64{factor * v[0], factor * v[1], factor * v[2]}
}

func (r *Run) arc(to [3]float64, isClockwise bool) {
	i, j := r.modal['I'], r.modal['J']
	angle := math.Atan2(to[1]-r.at[1]-j, to[0]-r.at[0]-i) - math.Atan2(-j, -i)
	if isClockwise {
		angle = -angle
	}
	if angle <= 0 {
		angle += 2 * math.Pi
	}
	flat, rise := angle*math.Hypot(i, j), to[2]-r.at[2]
	length := math.Hypot(flat, rise)
	if isClockwise {
		angle = -angle
	}
	first := [3]float64{j * angle, -i * angle, rise}
	last := [3]float64{-(to[1] - r.at[1] - j) * angle, (to[0] - r.at[0] - i) * angle, rise}
	r.move(to, length, r.modal['F'], times(1/length, [3]float64{flat, flat, rise}), times(1/length, first), times(1/length, last))
}

// within is the most of something along a direction that each axis's limit allows.
func within(limits, direction [3]float64) float64 {
	return min(limits[0]/math.Abs(direction[0]), limits[1]/math.Abs(direction[1]), limits[2]/math.Abs(direction[2]))
}

// move takes the share of the path's speed that each axis must bear, and the headings at both ends.
func (r *Run) move(to [3]float64, length, feed float64, shares, first, last [3]float64) {
	if length == 0 {
		return
	}
	m := Move{From: r.at, To: to, IsRapid: math.IsInf(feed, 1), length: length, heading: last}
	m.fastest = min(feed, within(r.Speed, shares)) / 60
	m.acceleration = within(r.Acceleration, shares)
	if r.isMoving && r.Deviation > 0 {
		before := r.Moves[len(r.Moves)-1]
		m.entry = min(before.fastest, m.fastest, r.round(before.heading, first))
	}
	r.Moves = append(r.Moves, m)
	r.at, r.isMoving = to, true
}

// round is the speed on the circle in a corner that misses it by the deviation.
func (r *Run) round(in, out [3]float64) float64 {
	halfTurn := math.Acos(max(-1, min(1, dot(in, out)))) / 2
	if halfTurn < 1e-3 {
		return math.Inf(1)
	}
	inward := [3]float64{out[0] - in[0], out[1] - in[1], out[2] - in[2]}
	radius := r.Deviation / (1/math.Cos(halfTurn) - 1)
	return math.Sqrt(radius * within(r.Acceleration, times(1/math.Sqrt(dot(inward, inward)), inward)))
}

// addUp lowers each corner's speed to what can be reached and braked from, and times the moves.
func (r *Run) addUp() {
	speeds := make([]float64, len(r.Moves)+1)
	for i, m := range slices.Backward(r.Moves) {
		speeds[i] = min(m.entry, math.Hypot(speeds[i+1], math.Sqrt(2*m.acceleration*m.length)))
	}
	for i, m := range r.Moves {
		speeds[i+1] = min(speeds[i+1], math.Hypot(speeds[i], math.Sqrt(2*m.acceleration*m.length)))
		r.Seconds += m.seconds(speeds[i], speeds[i+1])
	}
}

// seconds searches for the highest speed that there is room to reach and to brake from.
func (m Move) seconds(entry, exit float64) float64 {
	ramps := func(speed float64) float64 { return (2*speed*speed - entry*entry - exit*exit) / (2 * m.acceleration) }
	low, high := max(entry, exit), m.fastest
	for range 40 {
		if speed := (low + high) / 2; ramps(speed) <= m.length {
			low = speed
		} else {
			high = speed
		}
	}
	return (2*low-entry-exit)/m.acceleration + (m.length-ramps(low))/low
}
