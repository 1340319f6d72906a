package lk

// Reach says how far a search looks for a move.
type Reach struct {
	// Depth is the most steps in a move, up to MaxDepth.
	Depth int
	// Breadth is how many choices each of the first steps tries. Later ones try one.
	Breadth [MaxDepth + 1]uint8
}

// move is the state of the search from one cut edge.
type move struct {
	// first is the end of the path that stays. Ranks count from its position, the origin,
	// up the array for a direction of 1 and down for -1.
	first             int32
	origin, direction int32
	// paths[d] is the storage of the path after d steps.
	paths [MaxDepth + 2][MaxDepth + 2]stretch
	// best is the path that closes with the greatest gain so far.
	best        path
	bestStorage [MaxDepth + 2]stretch
	gain        int64
}

// choice is a next step: join the path's end to a rank, and cut the edge after it.
type choice struct {
	// gain is what the cut edges cost, less the joined ones.
	gain int64
	rank int32
	// stretch is the index of the one that holds the rank. In a shift it is the rank at which
	// the loop begins, negated if the loop is opened before the rank and not after it.
	stretch int32
	// end is the path's new end.
	end int32
}

// choices keeps the few greatest gains, in descending order.
type choices struct {
	list         [maxBreadth]choice
	count, limit int
}

func (c *choices) offer(option choice) {
	if c.count < c.limit {
		c.count++
	} else if option.gain <= c.list[c.count-1].gain {
		return
	}
	at := c.count - 1
	for ; at > 0 && c.list[at-1].gain < option.gain; at-- {
		c.list[at] = c.list[at-1]
	}
	c.list[at] = option
}

// improveFrom cuts one of the two edges at last, and makes a move if one gains.
func (s *Search) improveFrom(last, direction int32) bool {
	s.origin, s.direction = int32(s.wrap(int(s.position[last]+direction))), direction
	s.first = s.order[s.origin]
	if s.g.Mate[last] == s.first || s.isTrusted(last, s.first) {
		return false
	}
	whole := append(s.paths[0][:0], stretch{0, int32(len(s.order) - 1)})
	gain := s.g.Cost(s.first, last)
	s.gain = 0
	s.extend(whole, last, gain)
	if s.gain == 0 {
		s.shift(last, gain)
	}
	if s.gain == 0 {
		return false
	}
	s.commit(s.best)
	s.Length -= s.gain
	return true
}

func (s *Search) isTrusted(a, b int32) bool {
	return s.Trusted != nil && (s.Trusted[a][0] == b || s.Trusted[a][1] == b)
}

// extend takes Lin-Kernighan steps from a path that ends at last, and has that gain
// before it is closed. A step must leave more than the best move so far gains.
func (s *Search) extend(p path, last int32, gain int64) {
	g, depth, lastRank := s.g, len(p)-1, p[len(p)-1].to
	options := choices{limit: max(1, int(s.Breadth[depth]))}
	for _, link := range g.Near(last) {
		left := gain - link.Cost
		if left <= s.gain {
			break
		}
		s.work += linkTime
		rank := s.rank(link.To)
		if rank == 0 || rank == lastRank-1 || rank == lastRank+1 {
			continue
		}
		i := p.find(rank)
		if rank == p[i].to {
			continue // the edge after it is a new one, which is not cut again
		}
		end := s.node(rank + p[i].step())
		if g.Mate[link.To] != end {
			options.offer(choice{left + g.Cost(link.To, end), rank, int32(i), end})
		}
	}
	s.work += stepTime
	for _, c := range options.list[:options.count] {
		s.follow(p.flip(int(c.stretch), c.rank, s.paths[depth+1][:]), c.end, c.gain)
		if s.gain > 0 {
			return
		}
	}
}

// follow notes what closing a path would gain, and goes on from it.
func (s *Search) follow(p path, last int32, gain int64) {
	closed := gain - s.g.Cost(last, s.first)
	if closed > s.gain {
		s.gain, s.best = closed, append(s.bestStorage[:0], p...)
	}
	if len(p) <= s.Depth {
		s.extend(p, last, gain)
	}
}

// shift starts with the 3-opt moves that no series of flips reaches with a gain
// at each step, Or-opt among them. Joining the end to a node and cutting the
// edge before it leaves a loop, which a second new edge opens again.
func (s *Search) shift(last int32, gain int64) {
	g, lastRank := s.g, int32(len(s.order)-1)
	options := choices{limit: shiftBreadth}
	for _, link := range g.Near(last) {
		if gain <= link.Cost {
			break
		}
		loop := s.rank(link.To)
		if loop == 0 || loop == lastRank-1 {
			continue
		}
		stem := s.node(loop - 1)
		if g.Mate[stem] == link.To {
			continue
		}
		looped := gain - link.Cost + g.Cost(stem, link.To)
		for _, second := range g.Near(stem) {
			if looped <= second.Cost {
				break
			}
			s.work += linkTime
			rank := s.rank(second.To)
			if rank <= loop {
				continue
			}
			for _, endRank := range [2]int32{rank - 1, rank + 1} {
				end := s.node(endRank)
				if endRank <= lastRank && g.Mate[end] != second.To {
					options.offer(choice{looped - second.Cost + g.Cost(second.To, end), rank, loop * (endRank - rank), end})
				}
			}
		}
	}
	for _, c := range options.list[:options.count] {
		p := s.paths[2][:0]
		if loop := c.stretch; loop > 0 {
			p = append(p, stretch{0, loop - 1}, stretch{c.rank, loop}, stretch{lastRank, c.rank + 1})
		} else {
			p = append(p, stretch{0, -loop - 1}, stretch{c.rank, lastRank}, stretch{-loop, c.rank - 1})
		}
		s.follow(p, c.end, c.gain)
		if s.gain > 0 {
			return
		}
	}
}
