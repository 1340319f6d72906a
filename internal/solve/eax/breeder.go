package eax

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
)

// breeder crosses one pair of tours after another, on one goroutine.
type breeder struct {
	*Editor
	tracer
	source rand.PCG
	rng    *rand.Rand
	brood  []*child
}

type child struct {
	Change
	merit float64
}

func newBreeder(g *graph.Graph) *breeder {
	b := &breeder{Editor: NewEditor(g), tracer: tracer{nodes: make([]traced, g.Len())}}
	b.rng = rand.New(&b.source)
	return b
}

func (b *breeder) charge(budget *effort.Budget) {
	budget.Spend(b.work)
	b.work = 0
}

// nextChild puts the next cycle, not yet repaired, at that place of the brood.
// It reports false if there is none.
func (b *breeder) nextChild(place int) bool {
	if place == len(b.brood) {
		b.brood = append(b.brood, &child{})
	}
	c := &b.brood[place].Change
	if !b.next(c, b.rng, &b.work) {
		return false
	}
	for i, out := range c.Out {
		c.Gain += b.g.Cost(out.A, out.B) - b.g.Cost(c.In[i].A, c.In[i].B)
	}
	return true
}

// cross improves t by the best of its children with a donor, and adds what it
// changed to total.
func (b *breeder) cross(t, donor *Tour, p *Population, total *report) {
	b.begin(t, donor)
	children, count := max(leastChildren, len(t.Order)/nodesPerChild), 0
	for tried := 0; tried < children && b.nextChild(count); tried++ {
		c := b.brood[count]
		if c.Gain <= 0 {
			continue
		}
		slot := p.failures.slotOf(&c.Change)
		if !p.failures.isWorthATry(slot, b.rng) {
			continue
		}
		if !b.repair(t, &c.Change, 1) {
			total.failed = append(total.failed, slot)
			continue
		}
		total.repaired = append(total.repaired, slot)
		// A child as long as the donor is most likely a copy of it.
		if t.Length-c.Gain != donor.Length {
			c.merit = p.census.merit(&c.Change)
			count++
		}
	}
	brood := b.brood[:count]
	slices.SortFunc(brood, func(x, y *child) int { return cmp.Compare(y.merit, x.merit) })
	for _, c := range brood[:min(children/childrenPerKept, count)] {
		if b.Apply(t, &c.Change, 1) {
			total.Out = append(total.Out, c.Out...)
			total.In = append(total.In, c.In...)
			total.Gain += c.Gain
		}
	}
}

func (b *breeder) absorb(t, other *Tour, budget *effort.Budget) {
	b.source.Seed(uint64(t.Length), uint64(other.Length))
	b.begin(t, other)
	count := 0
	for b.nextChild(count) {
		if b.brood[count].Gain > 0 {
			count++
		}
	}
	for i := 0; i < count && !budget.Interrupted(); i++ {
		b.Apply(t, &b.brood[i].Change, 1)
	}
	b.charge(budget)
}
