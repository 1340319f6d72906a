package lk

import "time"

const (
	// MaxDepth is the most steps that a move can have.
	MaxDepth = 50
	// maxBreadth is the most choices that a step can try, and shiftBreadth how many
	// a move tries that begins as Or-opt.
	maxBreadth   = 5
	shiftBreadth = 3
)

// The random walk that finds a kick's edges.
const (
	// maxWalk is the most steps from one edge to the next. Longer kicks reach further, but take longer to mend.
	maxWalk = 40
	// maxWalks ends a kick that keeps meeting ties or its own edges.
	maxWalks = 12
	// The free node is near to all, so only one step in so many that lead there is taken.
	freeOneIn = 64
)

// nodesPerLook is how many nodes are tried between two looks at the budget.
const nodesPerLook = 64

// What the steps take, for a counted budget.
const (
	loadTime   = 5 * time.Nanosecond
	linkTime   = 20 * time.Nanosecond
	stepTime   = 60 * time.Nanosecond
	commitTime = 200 * time.Nanosecond
	kickTime   = 600 * time.Nanosecond
)
