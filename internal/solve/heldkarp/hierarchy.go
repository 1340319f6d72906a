package heldkarp

import "math"

const (
	// maxPenalty keeps sums over five million nodes within an int64.
	maxPenalty = 1 << 41
	// floorOfMeans keeps the running means from decaying into denormal numbers, which are slow.
	floorOfMeans = 1e-20
)

// hierarchy moves the penalties of nested sets of nodes. Steps at single nodes would take an
// age to shift a large set, so each unit has a direction and a step of its own, and a node
// moves by the sum over the units that it lies in.
type hierarchy struct {
	// units has each before the one it lies in, and last the whole, which never moves.
	units []unit
	// unitOf has the least unit of each node.
	unitOf []int32
}

type unit struct {
	parent int32
	// width scales the steps.
	width float32
	// excess is the sum of the nodes' degrees less two each, and shift the step.
	excess, shift float32
	// Running means of the excess and of its square.
	mean, square float32
}

// move takes one step: up where a tree has too many edges, down where too few.
func (h *hierarchy) move(penalties []int64, degrees []int32, step float32) {
	units := h.units
	for node, degree := range degrees {
		units[h.unitOf[node]].excess = float32(degree - 2)
	}
	for i := range units[:len(units)-1] {
		u := &units[i]
		units[u.parent].excess += u.excess
		u.mean = float32(momentum*u.mean) + float32((1-momentum)*u.excess) + floorOfMeans
		u.square = float32(memory*u.square) + float32((1-memory)*u.excess*u.excess) + floorOfMeans
		u.shift = step * u.width * u.mean / float32(math.Sqrt(float64(u.square+leastSquare)))
		u.excess = 0
	}
	for i := len(units) - 2; i >= 0; i-- {
		units[i].shift += units[units[i].parent].shift
	}
	for node := range penalties {
		moved := penalties[node] + int64(units[h.unitOf[node]].shift)
		penalties[node] = min(maxPenalty, max(-maxPenalty, moved))
	}
}
