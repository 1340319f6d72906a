package search

import (
	"time"

	"github.com/hulltour/hulltour/internal/solve/lk"
)

// How far a Lin-Kernighan search looks.
var (
	// quick is for the first tour, which only has to hold until the bound has been raised.
	quick = lk.Reach{Depth: 3, Breadth: [lk.MaxDepth + 1]uint8{2, 1}}
	// shallow is for founders: a population needs many tours more than it needs good ones.
	shallow = lk.Reach{Depth: 15, Breadth: [lk.MaxDepth + 1]uint8{3, 2}}
	deep    = lk.Reach{Depth: 25, Breadth: [lk.MaxDepth + 1]uint8{5, 3}}
)

// maxArray is the size above which a move is slow, as it rewrites part of an array.
const maxArray = 100_000

// Founding a population.
const (
	// With less than this for each node, a population would be too small to beat kicks.
	leastToBreed = 22 * time.Microsecond
	// Making the founders takes about as long as breeding them.
	foundingShare = 0.55
	// A population has at most so many tours, and so many nodes in all, of 16 bytes each.
	maxTours = 400
	maxNodes = 8 << 20
	// Fewer founders than this are joined by the best tour so far.
	leastWithoutBest = 20
	// A batch of founders adds one for so many that there are.
	toursPerNewFounder = 8
	// Founders join their pieces by very noisy costs, so that they differ in the order of the clusters.
	costNoise = 20
	// The first ones keep close to the guide, which suits a small population. Each later
	// one strays further, or a large population would lack the edges that the guide doubts.
	firstDoubtNoise, doubtNoisePerTour, mostDoubtNoise = 0.05, 0.015, 2.0
)

// Breeding it.
const (
	// A population has converged when so many rounds in a row change no tour.
	patience = 6
	// It is stale when its best has stood for so many rounds, and this share of those before.
	staleRounds, staleShare = 20, 0.3
	// The first so many rounds must fit the time, or one tour in so many is dropped.
	leastRounds, toursPerDropped = 30, 8
	// Merging begins with this share of the time left, and ends with fewer than leastToHalve tours.
	mergeShare   = 0.12
	leastToHalve = 4
)

// Windows.
const (
	// The most nodes in a window.
	kickedWindow = 4000
	bredWindow   = 16000
	// With less than this for each node, windows are kicked.
	leastToBreedWindows = 120 * time.Microsecond
	// A window cannot change the edges that leave it, so breeding takes several
	// rounds with other borders, each with this share of what is left.
	roundShare = 0.35
	// Without a clock, a batch has one in so many of the windows, up to maxBatch.
	windowsPerBatched, maxBatch = 4, 16
	// tileTime is what cutting the plane takes for each node, for a counted budget.
	tileTime = 200 * time.Nanosecond
)

// The order of the clusters.
const (
	// Below this size, breeding soon finds it.
	leastToReorder = 1000
	// One edge in so many counts as long, but no more than a window holds.
	longEvery = 64
	// longEffort is what each of them gets.
	longEffort = 100 * time.Microsecond
	// The least cost of a long edge is judged from a sample that has about so many of them.
	longSample = 256
)
