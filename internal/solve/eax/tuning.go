package eax

import "time"

// A pair of tours has a child for so many nodes, and at least leastChildren, so that a round
// does as much to a large tour as to a small one. Keeping fewer saves variety, but takes more rounds.
const (
	leastChildren   = 30
	nodesPerChild   = 60
	childrenPerKept = 5
)

// nodesPerGuess says how often a node is guessed at which two tours differ, before all are listed.
const nodesPerGuess = 256

// The table of failures has so many slots for each node. A cycle that has failed k times gets
// one try in k+1, with k up to maxFailures.
const slotsPerNode, maxFailures = 32, 15

// What the steps take, for a counted budget.
const (
	// guessTime is for a guess, scanTime for each node of a listing and listTime for each that is listed.
	guessTime = 25 * time.Nanosecond
	scanTime  = 2 * time.Nanosecond
	listTime  = 8 * time.Nanosecond
	// traceTime is for each edge of a cycle, and cutTime for each that a change takes out.
	traceTime = 45 * time.Nanosecond
	cutTime   = 90 * time.Nanosecond
	// Joining a loop takes memberTime for each of its nodes, borderTime for each with a
	// neighbour outside, and joinTime for each such neighbour that is tried.
	memberTime = 20 * time.Nanosecond
	borderTime = 25 * time.Nanosecond
	joinTime   = 55 * time.Nanosecond
)
