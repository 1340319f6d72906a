package heldkarp

import "time"

// What the steps take, for a counted budget.
const (
	// A round of the complete tree takes roundTime for each node, cellTime for each box
	// that is measured, and leafTime for a node's edges into a leaf.
	roundTime = 30 * time.Nanosecond
	cellTime  = 11 * time.Nanosecond
	leafTime  = 50 * time.Nanosecond
	// An iteration takes edgeTime for each sparse edge and nodeTime for each node.
	edgeTime = 9 * time.Nanosecond
	nodeTime = 40 * time.Nanosecond
	// outOfCache is how many times longer that takes on a huge graph.
	outOfCache = 2
	// Before and after the iterations, these go to each node.
	prepareTime = 600 * time.Nanosecond
	guideTime   = 400 * time.Nanosecond
)

// leavesPerLook is how many leaves search between two looks at the budget.
const leavesPerLook = 128

// leastAscent is what each node needs for iterations that are worth their check.
const leastAscent = 2500 * time.Nanosecond

// The ascent.
const (
	// In an ascent of usualIterations, the step falls geometrically between these shares of a unit's width.
	usualIterations     = 30
	firstStep, lastStep = 0.3, 0.03
	// In one that is k times as long, the first step is k^firstFall times smaller, and the last k^lastFall.
	firstFall, lastFall = 0.25, 0.65
	// More iterations than this raise no bound noticeably.
	maxIterations = 2000
	// The iterations get this many times the work of the complete trees that check them.
	ascentPerCheck = 5
	// Penalties make a check about this much dearer than the one before.
	checkMargin = 1.4
)

// The sparse edges.
const (
	// sparseDegree is how many of its neighbours a node starts with. It also gets those
	// that cost farLink times as much as the last of these, which lead to another cluster.
	sparseDegree = 8
	farLink      = 2
	// guideDegree is how many of its edges a node keeps in the guide. A huge graph saves memory.
	guideDegree, hugeGuideDegree = 8, 5
)

// The steps of the units.
const (
	// A step follows the running mean of a unit's excess, and is smaller where
	// the running mean of its square is large. These weigh their pasts.
	momentum, memory float32 = 0.5, 0.99
	// leastSquare keeps the steps of a quiet unit from growing without end.
	leastSquare = 0.1
	// A cluster counts if its moat is this share of its own longest link, and its width is this share of the moat.
	leastMoat, moatScale = 0.2, 0.3
	// A branch's width is this share of its border's resistance.
	branchScale = 0.9
	// leastResistance stands for the cost of an edge between two nodes at one place.
	leastResistance = 1 << 10
)
