package branchcut

import "time"

// Flows and costs. A mean edge of a tour costs 1.
const (
	// slight is the least flow that counts, and the least by which one differs from 1.
	slight = 1e-6
	// leastViolation is what a cut must miss by to be worth a row.
	leastViolation = 2e-3
	// leastSaving is how far below 0 a reduced cost must be for its edge to become a column.
	leastSaving = 1e-11
)

// The size of the programme. Each pivot costs more the larger it is, and each row or
// column that has to come back costs pivots.
const (
	// The first columns are the edges that the guide doubts less than firstDoubt, or
	// without one so many neighbours of each node.
	firstDoubt, firstNeighbours = 0.2, 4
	// A round brings in up to one edge for so many nodes, and one cut for so many, but at least leastBatch of each.
	nodesPerNewEdge, nodesPerNewCut = 3, 6
	leastBatch                      = 40
	// newEdgesAtANode bounds those that the two ends of a new edge have got in the same round.
	newEdgesAtANode = 4
	// A row goes to the pool after so many solves in a row with no multiplier, or the second number if it is tight.
	maxIdleCut, maxIdleTight = 2, 4
	// A column goes after so many with a reduced cost above idleCost. Dropping them sooner costs more in pricing than it saves.
	maxIdleEdge = 4
	idleCost    = 2
	// The pool holds sets of so many nodes in all, for each node of the graph.
	poolPerNode = 300
	// maxListed is how many edges a node may survive elimination, for them to be priced from a list.
	maxListed = 30
)

// patience says when cutting ends: once so many rounds together have closed less than
// that share of the gap.
type patience struct {
	rounds int
	share  float64
}

var (
	rootPatience   = patience{rounds: 10, share: 0.01}
	branchPatience = patience{rounds: 2, share: 0.08}
)

// Before branching, so many edges and sets are each tried both ways for so many pivots.
const (
	edgeTrials, setTrials = 4, 4
	trialPivots           = 30
)

// The choice of a round's cuts.
const (
	// Combs are not looked for once subtours fill this share of the batch.
	enoughShare = 0.5
	// A cut is passed over unless leastFresh of the edges across its borders cross fewer than maxUses cuts before it.
	leastFresh = 0.5
	maxUses    = 2
)

// The search for combs. A comb's shortfall is its violation, negated.
const (
	// nearMiss is the greatest shortfall of a comb that is still tightened.
	nearMiss = 0.4
	// missesPerNode is how many near misses are remembered, before all get another try.
	missesPerNode = 20
	// maxTeeth leaves a bit of a uint64 for each tooth and the handle.
	maxTeeth = 63
	// maxToothGrowth is how many nodes are added to a tooth in search of a tighter one.
	maxToothGrowth = 12
	// maxIdleMoves is how many nodes may move to no gain while a set is tightened.
	maxIdleMoves = 150
	// Ever coarser graphs are searched while too few combs are found: at first leastShrinks
	// of them, and one more every so many rounds, up to maxShrinks.
	leastShrinks, roundsPerShrink, maxShrinks = 2, 8, 6
	// Every so many rounds add a search that starts from whole clusters, up to coarseSearches.
	roundsPerCoarse, coarseSearches = 20, 2
	// A search for handles looks at no more than so many nodes, for each of the graph's.
	handleWorkPerNode = 60
)

// What the steps take, for a counted budget.
const (
	// arcTime is for following an arc from a node, and nodeTime for a visit to a node of a set.
	arcTime  = 4 * time.Nanosecond
	nodeTime = 26 * time.Nanosecond
	// buildTime is for each node of a graph that is built, and priceTime for each edge or cell that is priced.
	buildTime = 150 * time.Nanosecond
	priceTime = 28 * time.Nanosecond
)

// pricingRounds is for how many rounds' time no more cuts are added, before the budget ends.
const pricingRounds = 2

// pivotsPerLook is how many pivots pass between two looks at the budget.
const pivotsPerLook = 25
