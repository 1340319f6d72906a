package eax

import (
	"math/bits"
	"math/rand/v2"
)

// failures counts how often the loops of a cycle could not be joined at a gain. As a
// population converges, the same few such cycles turn up in pair after pair, and would take
// most of its time. Cycles that share a slot by chance only lose some of their tries.
type failures []uint8

func newFailures(nodes int) failures { return make(failures, 1<<bits.Len(uint(slotsPerNode*nodes))) }

// slotOf does not depend on where the cycle begins, or on which way it runs.
func (f failures) slotOf(cycle *Change) uint32 {
	var sum uint64
	for i, out := range cycle.Out {
		sum += out.Hash() - cycle.In[i].Hash()
	}
	return uint32(sum) & uint32(len(f)-1)
}

// isWorthATry gives any cycle some chance, as its loops depend on the rest of the tour.
func (f failures) isWorthATry(slot uint32, rng *rand.Rand) bool {
	return f[slot] == 0 || rng.IntN(1+int(f[slot])) == 0
}

// note counts the failures of a round, and forgets those of a cycle that has succeeded.
func (f failures) note(report *report) {
	for _, slot := range report.failed {
		f[slot] = min(f[slot]+1, maxFailures)
	}
	for _, slot := range report.repaired {
		f[slot] = 0
	}
}

// report is what one pair has done in a round.
type report struct {
	Change
	// failed and repaired have the slots of the cycles that were tried.
	failed, repaired []uint32
}

func (r *report) reset() {
	r.Change.reset()
	r.failed, r.repaired = r.failed[:0], r.repaired[:0]
}
