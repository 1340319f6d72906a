package branchcut

import (
	"cmp"
	"math"
	"slices"

	"github.com/hulltour/hulltour/internal/solve/graph"
	"github.com/hulltour/hulltour/internal/solve/simplex"
)

// branch is a part of the search: its parent's, with one more question settled. The root has no parent.
type branch struct {
	parent *branch
	question
	// answer is 0 or 1.
	answer int
	bound  float64
	// estimate is the objective that its trial reached.
	estimate float64
}

// question is whether the tour has an edge, or else whether it enters a set more than
// once. Among clustered points, many edges can stand in for one, and only the second helps.
type question struct {
	edge graph.Edge
	set  *cut
}

// key is the same for the same question.
func (q question) key() uint64 {
	if q.set != nil {
		return q.set.key
	}
	return uint64(q.edge.A)<<32 | uint64(q.edge.B)
}

// tree is the state of the search.
type tree struct {
	// open has the parts that are left, the next one last.
	open []*branch
	// current is the one whose edges are fixed in the programme.
	current *branch
	// unsettled is the least bound of the parts that rounding has left undecided.
	unsettled float64
	saved     simplex.Snapshot
	// history has, for the key of each question that was tried, what its answers gained for each unit of flow.
	history map[uint64][2]float64
}

// branch takes the open parts until none is left or the budget is spent.
func (p *Proof) branch() {
	t := &p.tree
	if t.history == nil {
		p.eliminate()
		t.history = map[uint64][2]float64{}
		t.open, t.unsettled = []*branch{{bound: p.bound}}, math.Inf(1)
	}
	for len(t.open) > 0 && !p.budget.Spent() {
		b := t.open[len(t.open)-1]
		if b.bound >= p.cutoff() {
			t.open = t.open[:len(t.open)-1]
			continue
		}
		p.moveTo(b)
		outcome := p.tighten(&b.bound, new([]float64), branchPatience)
		if outcome == simplex.Unfinished {
			break
		}
		t.open = t.open[:len(t.open)-1]
		if outcome == simplex.CutOff || !p.split(b) {
			t.unsettled = min(t.unsettled, b.bound)
		}
	}
	least := t.unsettled
	for _, b := range t.open {
		least = min(least, b.bound)
	}
	p.bound = max(p.bound, least)
}

// moveTo drops the answers of the current branch, and takes those of another.
func (p *Proof) moveTo(to *branch) {
	for b := p.tree.current; b != nil && b.parent != nil; b = b.parent {
		p.reopen(b.question)
	}
	var edges []graph.Edge
	var sets []*cut
	for b := to; b.parent != nil; b = b.parent {
		if b.set == nil {
			edges = append(edges, b.edge)
		} else if !slices.Contains(p.cuts, b.set) {
			sets = append(sets, b.set)
		}
	}
	p.addEdges(edges)
	p.addCuts(sets)
	for b := to; b.parent != nil; b = b.parent {
		p.settle(b.question, b.answer)
		if b.set != nil {
			b.set.isBranch = true
		}
	}
	p.tree.current = to
}

func (p *Proof) rowOf(c *cut) int { return p.g.Len() + slices.Index(p.cuts, c) }

// settle holds the programme to an answer. A tour crosses a border twice, or at least four times.
func (p *Proof) settle(q question, answer int) {
	switch {
	case q.set == nil:
		p.lp.SetRange(p.columnOf[q.edge], float64(answer), float64(answer))
	case answer == 0:
		p.lp.SetSurplus(p.rowOf(q.set), 0, 0)
	default:
		p.lp.SetSurplus(p.rowOf(q.set), 2, simplex.MaxSurplus)
	}
}

func (p *Proof) reopen(q question) {
	if q.set == nil {
		p.lp.SetRange(p.columnOf[q.edge], 0, 1)
		return
	}
	p.lp.SetSurplus(p.rowOf(q.set), 0, simplex.MaxSurplus)
	q.set.isBranch = false
}

// split opens two parts of the branch that has just been solved. It reports false if no flow is fractional.
func (p *Proof) split(b *branch) bool {
	edges := p.shortlist(p.edgeCandidates(), edgeTrials)
	if len(edges) == 0 {
		return false
	}
	base := p.lp.Objective()
	best, gains := p.strongest(append(edges, p.shortlist(p.setCandidates(), setTrials)...))
	for answer, gain := range gains {
		part := &branch{parent: b, question: best, answer: answer, bound: b.bound, estimate: base + gain}
		at, _ := slices.BinarySearchFunc(p.tree.open, part, func(a, b *branch) int {
			return cmp.Or(cmp.Compare(b.bound, a.bound), cmp.Compare(b.estimate, a.estimate))
		})
		p.tree.open = slices.Insert(p.tree.open, at, part)
	}
	return true
}
