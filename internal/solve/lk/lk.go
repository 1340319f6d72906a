// Package lk improves tours by Lin-Kernighan moves (Operations Research 21, 1973) and Or-opt.
//
// A move is tried without touching the tour. Cutting one edge leaves a path,
// and each step of a move only splits one stretch of the old tour and reorders
// the stretches. So the path is a short list of ranges of the tour's array, a
// step costs as much as that list is long, and the array is rewritten only for
// a move that gains. path.go has that list, move.go the search for a move, and
// kick.go the iterated search.
package lk

import (
	"time"

	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
)

// Search holds a tour and improves it. It can be used for one tour after another.
type Search struct {
	// g is the guide of plain, if that has one. A move gains the same in both.
	g, plain *graph.Graph
	Reach
	// Trusted, if set, has each node's neighbours in a good tour. No move begins at one of its edges.
	Trusted [][2]int32
	// Length is the tour's cost.
	Length int64

	// position is the inverse of order, and moved is scratch space.
	order, position, moved []int32
	// queue is a ring of the nodes at which a move may gain.
	queue        []int32
	queued       []bool
	head, length int
	move
	// rewritten lists the parts of order that changed since a kick.
	rewritten []part
	work      time.Duration
}

// New returns a search on a graph whose neighbours have been found.
func New(g *graph.Graph, reach Reach) *Search {
	n := g.Len()
	return &Search{
		g: g.Guided(), plain: g, Reach: reach, order: make([]int32, n), position: make([]int32, n), moved: make([]int32, n),
		queue: make([]int32, n), queued: make([]bool, n),
	}
}

// Load starts from a copy of a tour.
func (s *Search) Load(order []int32) {
	copy(s.order, order)
	for i, node := range order {
		s.position[node] = int32(i)
	}
	clear(s.queued)
	s.Length, s.head, s.length = s.plain.Length(order), 0, 0
	s.work += loadTime * time.Duration(len(order))
}

// Order returns the tour, which the search goes on changing.
func (s *Search) Order() []int32 { return s.order }

// Improve makes moves from the given nodes, and from those that the moves
// touch, until none gains or the budget is interrupted.
func (s *Search) Improve(nodes []int32, budget *effort.Budget) {
	for _, node := range nodes {
		s.wake(node)
	}
	for s.length > 0 && !budget.Interrupted() {
		s.descend(nodesPerLook)
		s.rewritten = s.rewritten[:0]
	}
	s.charge(budget)
}

func (s *Search) charge(budget *effort.Budget) {
	budget.Spend(s.work)
	s.work = 0
}

// descend tries up to limit nodes of the queue.
func (s *Search) descend(limit int) {
	for ; s.length > 0 && limit > 0; limit-- {
		node := s.queue[s.head]
		s.queued[node] = false
		s.head = s.wrap(s.head + 1)
		s.length--
		if !s.improveFrom(node, 1) {
			s.improveFrom(node, -1)
		}
	}
}

func (s *Search) wake(node int32) {
	if !s.queued[node] {
		s.queue[s.wrap(s.head+s.length)] = node
		s.queued[node] = true
		s.length++
	}
}

// wrap is i modulo the number of nodes, for i from -n to 2n-1. A number shifted by
// 63 is all ones if it is negative and else 0, which spares two branches that are hard to predict.
func (s *Search) wrap(i int) int {
	n := len(s.order)
	i += n & (i >> 63)
	return i - n&((n-1-i)>>63)
}
