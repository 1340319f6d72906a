// Package stopwatch times G-code from its text alone, as a check on the product's
// clock. It shares no code with that, and finds the time of a move by a search
// rather than by a formula. Every move ends at rest.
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
}

// Move is a stretch of the tool's path. An arc counts as the line between its ends.
type Move struct {
	From, To [3]float64
	IsRapid  bool
}

// Run is what a program did.
type Run struct {
	Machine
	Seconds float64
	Changes int
	Moves   []Move

	at [3]float64
	// modal has the last value of each letter.
	modal   map[byte]float64
	inCycle bool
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
	r.move(to, travel, math.Sqrt(travel[0]*travel[0]+travel[1]*travel[1]+travel[2]*travel[2]), feed)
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
	r.move(to, [3]float64{flat, flat, rise}, math.Hypot(flat, rise), r.modal['F'])
}

// move takes the least time that any cruising speed within the limits gives.
func (r *Run) move(to, travel [3]float64, length, feed float64) {
	if length == 0 {
		return
	}
	fastest, acceleration := feed/60, math.Inf(1)
	for axis, distance := range travel {
		fastest = min(fastest, r.Speed[axis]/60*length/math.Abs(distance))
		acceleration = min(acceleration, r.Acceleration[axis]*length/math.Abs(distance))
	}
	low, high := 0.0, fastest
	for range 60 {
		if speed := (low + high) / 2; speed*speed/acceleration <= length { // there is room to reach it and to brake
			low = speed
		} else {
			high = speed
		}
	}
	r.Seconds += 2*low/acceleration + (length-low*low/acceleration)/low
	r.Moves = append(r.Moves, Move{From: r.at, To: to, IsRapid: math.IsInf(feed, 1)})
	r.at = to
}
