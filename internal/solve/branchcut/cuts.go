package branchcut

import (
	"slices"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// cut says that a tour crosses the borders of some sets of nodes at least so often in
// all: twice for a single set, and 3k+1 times for a handle, which comes first, and k teeth.
type cut struct {
	sets      [][]int32
	crossings float64
	// pins has two nodes of each tooth, one on either side of the handle's border, that
	// are in no other tooth. The cut is a comb on those, and other nodes can only add
	// crossings. So it stays true wherever the others are put.
	pins []int32
	// inward has a bit for each set whose border the cut's row states as twice its nodes,
	// less twice the flow inside it. For a small set that takes far fewer coefficients.
	inward uint64
	// key is the same for cuts with the same sets.
	key uint64
	// violation and promise are as of the last look, and idle counts the solves in a row that did without it.
	violation, promise float64
	idle               int
	// isBranch means that the current branch limits its crossings.
	isBranch bool
}

// newCut takes over the sets. It keeps the smaller side of each, which has the same border.
func newCut(n int, sets [][]int32, pins []int32) *cut {
	c := &cut{sets: sets, pins: pins, crossings: 2}
	if len(pins) > 0 {
		c.crossings = float64(3*(len(sets)-1) + 1)
	}
	for i, set := range sets {
		if 2*len(set) > n {
			sets[i] = complement(n, set)
		}
		sum := uint64(0)
		for _, node := range sets[i] {
			sum += graph.Scramble(uint64(node) + 1)
		}
		c.key += graph.Scramble(sum)
	}
	return c
}

func complement(n int, set []int32) []int32 {
	others := graph.Identity(n)
	for _, node := range set {
		others[node] = graph.None
	}
	return slices.Clone(slices.DeleteFunc(others, func(node int32) bool { return node == graph.None }))
}

// size counts the nodes of all its sets.
func (c *cut) size() (nodes int) {
	for _, set := range c.sets {
		nodes += len(set)
	}
	return nodes
}

// marks is a set of nodes that is emptied in no time: a node is in it if it has the current stamp.
type marks struct {
	stamps []uint32
	stamp  uint32
}

func newMarks(n int) marks { return marks{stamps: make([]uint32, n), stamp: 1} }

// set makes it hold just these nodes.
func (m *marks) set(nodes []int32) {
	m.stamp++
	if m.stamp == 0 {
		clear(m.stamps)
		m.stamp = 1
	}
	for _, node := range nodes {
		m.stamps[node] = m.stamp
	}
}

func (m *marks) has(node int32) bool { return m.stamps[node] == m.stamp }

func (m *marks) add(node int32) { m.stamps[node] = m.stamp }

func (m *marks) remove(node int32) { m.stamps[node] = 0 }
