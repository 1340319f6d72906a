package branchcut

import (
	"math/bits"
	"slices"
	"time"
)

// tightener moves single nodes into and out of a comb's sets while that lowers the flow
// across their borders. A pin moves only if a neighbour can take its place.
type tightener struct {
	whole *support
	// in has a bit for each set that a node is in, and nodes lists all that have had one.
	in     []uint64
	nodes  []int32
	listed marks
	sets   int
	pins   []int32
	isPin  marks
	// pending has the nodes at the border that may move, and moved those that have.
	pending, moved []int32
	// handovers has the pins that have passed to another node, to be undone with the moves.
	handovers []handover
	work      *time.Duration
}

// handover says which node was the pin before the move of that number.
type handover struct {
	move, pin int
	from      int32
}

func newTightener(n int) tightener {
	return tightener{in: make([]uint64, n), listed: newMarks(n), isPin: newMarks(n)}
}

// tighten returns by how much it has lowered the crossings. It changes no argument.
func (t *tightener) tighten(whole *support, sets [][]int32, pins []int32, work *time.Duration) (gain float64) {
	for _, node := range t.nodes {
		t.in[node] = 0
	}
	t.whole, t.work, t.sets = whole, work, len(sets)
	t.nodes, t.pins = t.nodes[:0], append(t.pins[:0], pins...)
	t.listed.set(nil)
	t.isPin.set(pins)
	for i, set := range sets {
		for _, node := range set {
			t.toggle(node, 1<<i)
		}
	}
	for i, set := range sets {
		gain += t.tightenSet(set, 1<<i)
	}
	return gain
}

func (t *tightener) toggle(node int32, bit uint64) {
	t.in[node] ^= bit
	if !t.listed.has(node) {
		t.listed.add(node)
		t.nodes = append(t.nodes, node)
	}
}

// tightenSet first lets the set grow at no cost and then shrink, as either may uncover
// a move that gains. It keeps the moves up to the last that did.
func (t *tightener) tightenSet(set []int32, bit uint64) (gain float64) {
	*t.work += nodeTime * time.Duration(len(set))
	t.pending, t.moved, t.handovers = t.pending[:0], t.moved[:0], t.handovers[:0]
	for _, node := range set {
		for _, a := range t.whole.at(node) {
			if t.in[a.to]&bit == 0 {
				t.pending = append(t.pending, node, a.to)
			}
		}
	}
	kept := 0
	for _, mayLeave := range [2]bool{false, true} {
		idleMoves := 0
		// The second round goes over the whole list again, with what the first has added.
		for next := 0; next < len(t.pending); next++ {
			node := t.pending[next]
			saving := t.saving(node, bit)
			isIdle := saving < slight
			if saving < -slight || isIdle && (idleMoves == maxIdleMoves || (t.in[node]&bit != 0) != mayLeave) || !t.release(node) {
				continue
			}
			t.move(node, bit)
			if isIdle {
				idleMoves++
			} else {
				gain, kept = gain+saving, len(t.moved)
			}
		}
		*t.work += nodeTime * time.Duration(len(t.pending))
	}
	t.undo(kept, bit)
	return gain
}

// saving is what moving a node across a set's border takes off the flow there.
func (t *tightener) saving(node int32, bit uint64) (saving float64) {
	for _, a := range t.whole.at(node) {
		if (t.in[a.to]^t.in[node])&bit != 0 {
			saving += a.amount
		} else {
			saving -= a.amount
		}
	}
	return saving
}

// release reports whether a node may move, for which a pin needs a neighbour in just the same sets.
func (t *tightener) release(node int32) bool {
	if !t.isPin.has(node) {
		return true
	}
	for _, a := range t.whole.at(node) {
		if t.in[a.to] == t.in[node] {
			pin := slices.Index(t.pins, node)
			t.handovers = append(t.handovers, handover{move: len(t.moved), pin: pin, from: node})
			t.setPin(pin, a.to)
			return true
		}
	}
	return false
}

func (t *tightener) setPin(pin int, node int32) {
	t.isPin.remove(t.pins[pin])
	t.isPin.add(node)
	t.pins[pin] = node
}

func (t *tightener) move(node int32, bit uint64) {
	t.toggle(node, bit)
	t.moved = append(t.moved, node)
	for _, a := range t.whole.at(node) {
		if (t.in[a.to]^t.in[node])&bit != 0 {
			t.pending = append(t.pending, a.to, node)
		}
	}
}

// undo takes back all but the first moves.
func (t *tightener) undo(kept int, bit uint64) {
	for _, node := range t.moved[kept:] {
		t.in[node] ^= bit
	}
	for _, h := range slices.Backward(t.handovers) {
		if h.move >= kept {
			t.setPin(h.pin, h.from)
		}
	}
}

// cut returns the comb as the last tighten left it.
func (t *tightener) cut() *cut {
	sets := make([][]int32, t.sets)
	for _, node := range t.nodes {
		for in := t.in[node]; in != 0; in &= in - 1 {
			set := bits.TrailingZeros64(in)
			sets[set] = append(sets[set], node)
		}
	}
	return newCut(len(t.in), sets, slices.Clone(t.pins))
}
