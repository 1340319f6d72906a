package gcode

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
)

const (
	// ProbeBackOff is how far a bit rises from the probe, in mm, to touch it a second time.
	ProbeBackOff = 1
	// probeCreep is the share of its feed at which it then comes, so that it overshoots less.
	probeCreep = 0.2
)

// bit is what the spindle holds.
type bit struct {
	// group is nil before the first.
	group  *format.Group
	number int
	label  string
	radius float64
	Cutting
	hits int
}

// fit changes to a group's tool, and starts the spindle.
func (w *writer) fit(group *format.Group, number int) {
	diameter := group.Diameter * w.Scale
	next := bit{group: group, number: number, radius: diameter / 2, Cutting: w.cuttingFor(diameter)}
	next.label = strings.TrimSpace("tool " + plainText(group.Tool))
	if diameter > 0 {
		next.label += fmt.Sprintf(", %.4g mm", diameter)
	}
	isFirst := w.bit.group == nil
	if w.ToolChange == NoChange && !isFirst {
		w.comment("holes of %s", next.label)
		w.bit.group = group
		w.bit.radius = next.radius
		return
	}
	if !isFirst {
		w.putAway()
	}
	w.bit = next
	switch {
	case w.FilePerBit:
		w.beginWithBit()
	case w.ToolChange == NoChange, isFirst && group.Tool == "": // a plain point list has no tool to change to
	case w.ToolChange == M6:
		w.changeByM6()
	default:
		w.changeByHand("fit " + w.bit.label)
	}
	w.startSpindle()
}

// renew asks for a fresh bit of the same size. A tool changer would ignore M6 for
// the tool that it holds, so that is always a pause.
func (w *writer) renew() {
	w.putAway()
	w.bit.hits = 0
	if w.FilePerBit {
		w.beginWithBit()
	} else {
		w.changeByHand("fit a fresh " + w.bit.label)
	}
	w.startSpindle()
}

// putAway ends the work of the fitted bit.
func (w *writer) putAway() {
	if !w.FilePerBit {
		w.withdraw()
		return
	}
	if w.ChangeAt != nil {
		w.withdraw()
		w.goToChange()
	}
	w.end()
	w.begin()
}

// beginWithBit is for a bit that the operator fits before starting its program.
func (w *writer) beginWithBit() {
	w.bitName = "T" + strconv.Itoa(w.bit.number)
	if w.bit.radius > 0 {
		w.bitName = fmt.Sprintf("%.4gmm", 2*w.bit.radius)
	}
	w.comment("fit %s", w.bit.label)
	if w.Probe == nil {
		w.comment("before you start this program, and zero Z")
		return
	}
	w.comment("before you start this program")
	w.probe()
}

func (w *writer) changeByM6() {
	w.goToChange()
	w.comment("fit %s", w.bit.label)
	w.line("T" + strconv.Itoa(w.bit.number) + " M6")
	if w.Dialect == LinuxCNC {
		w.line("G43")
	}
	w.resume()
	w.probe()
}

func (w *writer) changeByHand(request string) {
	w.goToChange()
	w.pause(request)
	w.resume()
	w.probe()
}

func (w *writer) pause(request string) {
	w.comment("MSG, %s", request)
	w.line("M0")
}

// goToChange takes the spindle to where the operator can reach it, if that is stated.
func (w *writer) goToChange() {
	if w.ChangeAt != nil {
		w.traverse(*w.ChangeAt)
	}
}

// resume undoes what probing or jogging during a tool change may have left.
func (w *writer) resume() {
	w.line("G21 G90")
	w.rise()
}

// probe sets Z from the new bit's contact with the probe, if there is one. The bit
// may be longer than the last, so all the way down is a probing move.
func (w *writer) probe() {
	p := w.Probe
	if p == nil {
		return
	}
	w.traverse(p.At)
	w.touch(p.Height-p.Overrun, p.Feed)
	w.rapidZ(p.Height + ProbeBackOff)
	w.touch(p.Height-min(p.Overrun, ProbeBackOff), p.Feed*probeCreep)
	w.rise()
	if p.Clip {
		w.pause("take the probe's clip off the bit")
	}
}

func (w *writer) touch(lowest, feed float64) {
	w.line("G38.2", word{'Z', lowest}, word{'F', feed})
	w.line("G10 L20 P0", word{'Z', w.Probe.Height})
}

func (w *writer) startSpindle() {
	if w.bit.SpindleSpeed == 0 {
		return
	}
	w.line("M3", word{'S', w.bit.SpindleSpeed})
	if w.SpinUp > 0 {
		w.line("G4", word{'P', w.SpinUp})
	}
}
