package lk

import "github.com/hulltour/hulltour/internal/solve/graph"

// stretch is a piece of the tour, walked from one rank to another. A rank counts
// nodes along the tour from the move's first node, away from the edge it cuts.
type stretch struct{ from, to int32 }

func (t stretch) turned() stretch { return stretch{t.to, t.from} }

// step is 1 or -1, from one rank to the next.
func (t stretch) step() int32 { return (t.to-t.from)>>31 | 1 }

func (t stretch) size() int { return int((t.to-t.from)*t.step()) + 1 }

// path is a tour with one edge cut. The edges between its stretches are new.
type path []stretch

// find returns the stretch that holds a rank: the one whose ends are not both on one side of it.
func (p path) find(rank int32) int {
	i := len(p) - 1
	for int64(rank-p[i].from)*int64(rank-p[i].to) > 0 {
		i--
	}
	return i
}

// flip cuts p after a rank in its i'th stretch, and turns the rest round.
func (p path) flip(i int, rank int32, out path) path {
	out = out[:len(p)+1]
	copy(out, p[:i])
	out[i] = stretch{p[i].from, rank}
	for k, t := range p[i+1:] {
		out[len(p)-1-k] = t.turned()
	}
	out[len(p)] = stretch{p[i].to, rank + p[i].step()}
	return out
}

// rank, place and node convert between nodes, ranks and positions in the array.
func (s *Search) rank(node int32) int32 {
	rank := (s.position[node] - s.origin) * s.direction
	return rank + int32(len(s.order))&(rank>>31)
}

func (s *Search) place(rank int32) int { return s.wrap(int(s.origin + rank*s.direction)) }

func (s *Search) node(rank int32) int32 { return s.order[s.place(rank)] }

// part is a range of the tour's array, which may wrap round its end.
type part struct{ from, size int }

// commit closes a path into the new tour. Its longest stretch stays in place.
func (s *Search) commit(p path) {
	longest := 0
	for i, t := range p {
		s.wake(s.node(t.from))
		s.wake(s.node(t.to))
		if t.size() > p[longest].size() {
			longest = i
		}
	}
	// If the path runs through it against the array, the path is walked backward.
	kept, next := p[longest], 1
	if kept.step() != s.direction {
		kept, next = kept.turned(), len(p)-1
	}
	moved := s.moved[:0]
	for i := (longest + next) % len(p); i != longest; i = (i + next) % len(p) {
		t := p[i]
		if kept != p[longest] {
			t = t.turned()
		}
		moved = s.appendStretch(moved, t)
	}
	from := s.wrap(s.place(kept.to) + 1)
	first := min(len(moved), len(s.order)-from)
	s.write(from, moved[:first])
	s.write(0, moved[first:])
	s.rewritten = append(s.rewritten, part{from, len(moved)})
	s.work += commitTime + graph.MoveTime(len(moved))
}

// appendStretch appends a stretch's nodes from its first rank to its last.
func (s *Search) appendStretch(nodes []int32, t stretch) []int32 {
	from, to := s.place(t.from), s.place(t.to)
	if t.step() == s.direction {
		if to < from {
			nodes, from = append(nodes, s.order[from:]...), 0
		}
		return append(nodes, s.order[from:to+1]...)
	}
	if to > from {
		nodes, from = appendReversed(nodes, s.order[:from+1]), len(s.order)-1
	}
	return appendReversed(nodes, s.order[to:from+1])
}

func appendReversed(nodes, more []int32) []int32 {
	tail := nodes[len(nodes) : len(nodes)+len(more)]
	for i, node := range more {
		tail[len(tail)-1-i] = node
	}
	return nodes[:len(nodes)+len(more)]
}

func (s *Search) write(from int, nodes []int32) {
	copy(s.order[from:], nodes)
	position := s.position
	for i, node := range nodes {
		position[node] = int32(from + i)
	}
}
