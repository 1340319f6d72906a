package geom

// Cheapest is Nearest in any direction, under any cost.
func (t *Tree) Cheapest(p Indexed, cost Cost, found []Neighbour) []Neighbour {
	search := cheapestSearch{Tree: t, from: p, cost: cost, found: found[:0], wanted: len(found)}
	search.visit(1, 0)
	return search.found
}

type cheapestSearch struct {
	*Tree
	from   Indexed
	cost   Cost
	found  []Neighbour
	wanted int
}

// visit looks into a cell, in which nothing costs less than least.
func (s *cheapestSearch) visit(cell int, least float64) {
	if !s.hasRoomFor(least) {
		return
	}
	if s.IsLeaf(cell) {
		for _, item := range s.Items[s.Cells[cell].From:s.Cells[cell].To] {
			s.offer(item)
		}
		return
	}
	left := s.cost.Least(s.from.Point, s.Cells[2*cell].Box)
	right := s.cost.Least(s.from.Point, s.Cells[2*cell+1].Box)
	if left <= right {
		s.visit(2*cell, left)
		s.visit(2*cell+1, right)
	} else {
		s.visit(2*cell+1, right)
		s.visit(2*cell, left)
	}
}

func (s *cheapestSearch) hasRoomFor(cost float64) bool {
	return len(s.found) < s.wanted || cost < s.found[s.wanted-1].Remoteness
}

func (s *cheapestSearch) offer(item Indexed) {
	cost := s.cost.Dist(s.from.Point, item.Point)
	if item.Index == s.from.Index || !s.hasRoomFor(cost) {
		return
	}
	s.found = s.found[:min(len(s.found)+1, s.wanted)]
	at := len(s.found) - 1
	for ; at > 0 && s.found[at-1].Remoteness > cost; at-- {
		s.found[at] = s.found[at-1]
	}
	s.found[at] = Neighbour{item.Index, cost}
}
