package branchcut

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// teether grows teeth for a handle.
//
// A tooth's slack is what flows out of it beyond 2. A comb of k teeth is violated by
// k+1, less the flow out of its handle and the slack of its teeth. So it takes about as
// many tight teeth as the handle has flow, and each should use up no more than 1 of that.
type teether struct {
	g                      *support
	inHandle, taken, inner marks
	// tried has a key for each handle of this graph that has had its teeth.
	tried  map[uint64]bool
	across []flow
	teeth  []tooth
	// storage holds the teeth's nodes. Pull is the flow from the growing tooth to each of its neighbours.
	storage, neighbours []int32
	pull                []float64
}

// tooth begins with a node inside the handle and one outside.
type tooth struct {
	nodes []int32
	slack float64
}

func newTeether(n int) teether {
	return teether{inHandle: newMarks(n), taken: newMarks(n), inner: newMarks(n), tried: map[uint64]bool{}, pull: make([]float64, n)}
}

// begin forgets the handles of the last graph.
func (t *teether) begin() { clear(t.tried) }

// teethFor returns the teeth of a comb that is violated or nearly so, and its violation,
// or nil. They are valid until the next call.
func (t *teether) teethFor(g *support, handle []int32, work *time.Duration) ([]tooth, float64) {
	*work += nodeTime * time.Duration(len(handle))
	t.g = g
	border, key := t.measure(handle)
	// The most that an odd number of teeth could make of that flow.
	hope := 2 - math.Mod(border+1+nearMiss/2, 2) + nearMiss/2 - 1
	if border < 2 || border > maxTeeth || hope < -nearMiss/2 || t.tried[key] {
		return nil, 0
	}
	t.tried[key] = true
	slices.SortFunc(t.across, func(a, b flow) int { return cmp.Compare(b.amount, a.amount) })
	t.teeth, t.storage = t.teeth[:0], t.storage[:0]
	t.taken.set(nil)
	for _, f := range t.across {
		if !t.taken.has(f.A) && !t.taken.has(f.B) {
			t.teeth = append(t.teeth, t.grow(f, work))
		}
	}
	slices.SortFunc(t.teeth, func(a, b tooth) int { return cmp.Compare(a.slack, b.slack) })
	count, best, violation := 0, -nearMiss, 1-border
	for i, tooth := range t.teeth[:min(len(t.teeth), maxTeeth)] {
		violation += 1 - tooth.slack
		if i >= 2 && i%2 == 0 && violation > best {
			count, best = i+1, violation
		}
	}
	if count == 0 {
		return nil, 0
	}
	return t.teeth[:count], best
}

// measure marks the handle and lists the flows across its border, from the inside.
func (t *teether) measure(handle []int32) (border float64, key uint64) {
	t.inHandle.set(handle)
	t.across = t.across[:0]
	for _, node := range handle {
		for _, a := range t.g.at(node) {
			if !t.inHandle.has(a.to) {
				t.across = append(t.across, flow{graph.Edge{A: node, B: a.to}, a.amount})
				border += a.amount
				key += graph.Scramble(uint64(a.edge) + 1)
			}
		}
	}
	return border, key
}

// grow starts a tooth from an edge, adds whichever neighbour has the most flow to it,
// and keeps the best stage.
func (t *teether) grow(seed flow, work *time.Duration) tooth {
	start := len(t.storage)
	t.inner.set(nil)
	t.neighbours = t.neighbours[:0]
	best, leastWaste := tooth{}, math.Inf(1)
	// used is the flow across the handle's border within the tooth.
	border, used := 0.0, 0.0
	for next := seed.A; next != graph.None && len(t.storage)-start < 2+maxToothGrowth; {
		t.storage = append(t.storage, next)
		t.inner.add(next)
		for _, a := range t.g.at(next) {
			if !t.inner.has(a.to) {
				border += a.amount
				t.attract(a)
				continue
			}
			border -= a.amount
			if t.inHandle.has(a.to) != t.inHandle.has(next) {
				used += a.amount
			}
		}
		if next == seed.A {
			next = seed.B
			continue
		}
		if waste := border - 2 + max(0, used-1); waste < leastWaste-slight {
			best, leastWaste = tooth{t.storage[start:], border - 2}, waste
		}
		if leastWaste < slight || used-1 > leastWaste {
			break
		}
		next = t.strongestNeighbour()
		*work += 3 * nodeTime
	}
	for _, node := range t.neighbours {
		t.pull[node] = 0
	}
	for _, node := range best.nodes {
		t.taken.add(node)
	}
	*work += 5 * nodeTime
	return best
}

func (t *teether) attract(a arc) {
	if t.pull[a.to] == 0 {
		t.neighbours = append(t.neighbours, a.to)
	}
	t.pull[a.to] += a.amount
}

// strongestNeighbour returns None if all are taken.
func (t *teether) strongestNeighbour() int32 {
	best, strongest := int32(graph.None), 0.0
	for _, node := range t.neighbours {
		if t.pull[node] > strongest && !t.inner.has(node) && !t.taken.has(node) {
			best, strongest = node, t.pull[node]
		}
	}
	return best
}
