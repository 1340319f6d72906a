package lk

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
)

// Iterate kicks the tour and improves it again, keeping each outcome that is no
// longer. It ends after that many kicks, with the budget, or at the goal's length.
func (s *Search) Iterate(kicks int, goal int64, rng *rand.Rand, budget *effort.Budget) {
	saved := slices.Clone(s.order)
	for kick := 0; kick < kicks && s.Length > goal && !budget.Spent(); kick++ {
		before := s.Length
		s.rewritten = s.rewritten[:0]
		s.kick(rng)
		s.descend(math.MaxInt)
		for _, changed := range s.changes() {
			from, to := changed.from, changed.from+changed.size
			if s.Length <= before {
				copy(saved[from:to], s.order[from:to])
			} else {
				s.write(from, saved[from:to])
				s.work += graph.MoveTime(changed.size)
			}
		}
		if s.Length < before {
			s.g.Show(s.order)
		}
		s.Length = min(s.Length, before)
		s.charge(budget)
	}
}

// changes returns the rewritten parts, split at the array's end and without overlaps.
func (s *Search) changes() []part {
	for i, p := range s.rewritten {
		if over := p.from + p.size - len(s.order); over > 0 {
			s.rewritten[i].size -= over
			s.rewritten = append(s.rewritten, part{0, over})
		}
	}
	slices.SortFunc(s.rewritten, func(a, b part) int { return a.from - b.from })
	merged := s.rewritten[:0]
	for _, p := range s.rewritten {
		if last := len(merged) - 1; last >= 0 && p.from <= merged[last].from+merged[last].size {
			merged[last].size = max(merged[last].size, p.from+p.size-merged[last].from)
		} else {
			merged = append(merged, p)
		}
	}
	return merged
}

// kick makes a double bridge on four edges that lie close together. No sequential move
// undoes it (Martin, Otto and Felten, Complex Systems 5, 1991).
func (s *Search) kick(rng *rand.Rand) {
	s.work += kickTime
	at := int32(rng.IntN(len(s.order)))
	s.origin, s.direction = s.position[at], 1
	// Each cut is the edge that leads to a rank.
	var storage [4]int32
	cuts := storage[:0]
	steps := 1 + rng.IntN(maxWalk)
	for walks := 0; len(cuts) < len(storage); walks++ {
		if walks == maxWalks {
			return
		}
		rank := s.rank(at)
		if !slices.Contains(cuts, rank) && s.g.Mate[at] != s.node(rank-1) {
			cuts = append(cuts, rank)
		}
		at = s.walk(at, steps, rng)
	}
	slices.Sort(cuts)
	s.origin = int32(s.place(cuts[0]))
	b, c, d, n := cuts[1]-cuts[0], cuts[2]-cuts[0], cuts[3]-cuts[0], int32(len(s.order))
	bridged := append(s.paths[0][:0], stretch{0, b - 1}, stretch{d, n - 1}, stretch{c, d - 1}, stretch{b, c - 1})
	for i, t := range bridged {
		tail, head := s.node(t.to), s.node(bridged[(i+1)%len(bridged)].from)
		s.Length += s.g.Cost(tail, head) - s.g.Cost(tail, s.node(t.to+1))
	}
	s.commit(bridged)
}

// walk takes random steps from neighbour to neighbour.
func (s *Search) walk(at int32, steps int, rng *rand.Rand) int32 {
	for range steps {
		near := s.g.Near(at)
		if len(near) == 0 {
			at = int32(rng.IntN(len(s.order)))
			continue
		}
		to := near[rng.IntN(len(near))].To
		if to != s.g.Free || rng.IntN(freeOneIn) == 0 {
			at = to
		}
	}
	return at
}
