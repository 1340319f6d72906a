package parallellines

import (
	"math"
	"slices"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/effort"
)

// sweep is the table of the dynamic programme. A layer has the cells at one point of the
// first line, and needs only the costs of the layer before it. The steps, which lead back to
// the tour, are kept for one block of layers. Earlier blocks are filled again on the way back.
type sweep struct {
	*machine
	norm   geom.Metric
	budget *effort.Budget
	// places are the lines, then the home and the free end if there are any.
	places        [][]geom.Indexed
	lines, points int
	home, free    int32
	// at is the current cell's point on each place, and strides the distance
	// between cells along each line.
	at, strides [maxPlaces]int
	pairCosts   [maxPlaces * maxPlaces]float64
	// costs has those of each state of a layer's cells, and earlier those of the layer before.
	costs, earlier []float64
	// entries has the costs with which each block begins.
	entries [][]float64
	block   int
	// steps has the last step into each state of each cell of a block: a line that
	// advanced, or maxPlaces plus the number of a join.
	steps []uint8
}

const (
	absent = -1
	// costBytes is the size of a cost, where that of a step is 1.
	costBytes = 8
	// cellsPerLook is how many cells are filled between two looks at the budget.
	cellsPerLook = 256
)

// blockSize returns the layers of a block: all if their steps fit into so many bytes, else
// the number that takes least memory, or 0 if even that is too much.
func blockSize(layers int, layerStates, bytes float64) int {
	for _, block := range []int{layers, int(math.Ceil(math.Sqrt(costBytes * float64(layers))))} {
		blocks := (layers + block - 1) / block
		if layerStates*float64(block+costBytes*(blocks+1)) <= bytes {
			return block
		}
	}
	return 0
}

func newSweep(s *Shape, norm geom.Metric, path Path, bytes float64, budget *effort.Budget) *sweep {
	w := &sweep{norm: norm, budget: budget, places: slices.Clone(s.lines), lines: len(s.lines), home: absent, free: absent}
	cells := 1
	for line := w.lines - 1; line >= 0; line-- {
		w.strides[line] = cells
		cells *= len(s.lines[line])
		w.points += len(s.lines[line])
	}
	start := frontier{bare, bare, bare, bare, bare, bare, bare, bare}
	if path.Home != nil {
		w.home = int32(w.points)
		w.places = append(w.places, []geom.Indexed{{Point: path.Home.Minus(s.origin), Index: w.home}})
	}
	if !path.Closed {
		w.free = int32(w.points + 1)
		w.places = append(w.places, []geom.Indexed{{Index: w.free}})
	}
	if w.home != absent && w.free != absent {
		start, _ = start.joined(int8(w.lines), int8(w.lines+1))
	}
	w.machine = newMachine(start, w.lines, len(w.places))
	layerStates := w.strides[0] * len(w.states)
	w.block = max(1, blockSize(len(s.lines[0]), float64(layerStates), bytes))
	w.costs, w.earlier = make([]float64, layerStates), make([]float64, layerStates)
	w.steps = make([]uint8, w.block*layerStates)
	return w
}

func (w *sweep) point(place int) geom.Indexed { return w.places[place][w.at[place]] }

// solve returns the best order and its length, or nil if interrupted.
func (w *sweep) solve() (order []int32, length float64) {
	for layer := range w.places[0] {
		if layer > 0 && layer%w.block == 0 {
			w.entries = append(w.entries, slices.Clone(w.costs))
		}
		if !w.fill(layer, w.strides[0]) {
			return nil, 0
		}
	}
	length, best, closing := math.Inf(1), 0, [2]int8{}
	for state, cost := range w.costs[len(w.costs)-len(w.states):] {
		a, b, isLast := w.states[state].lastPath(len(w.places))
		if isLast && cost+w.pairCosts[a*maxPlaces+b] < length {
			length, best, closing = cost+w.pairCosts[a*maxPlaces+b], state, [2]int8{a, b}
		}
	}
	return w.order(best, closing), length
}

// stepsOf returns those of each state of a layer's cells.
func (w *sweep) stepsOf(layer int) []uint8 { return w.steps[layer%w.block*len(w.costs):] }

// fill computes the first so many cells of a layer, and stays at the last of them. It
// reports false if interrupted.
func (w *sweep) fill(layer, cells int) bool {
	states, layerSteps := len(w.states), w.stepsOf(layer)
	w.costs, w.earlier = w.earlier, w.costs
	w.at = [maxPlaces]int{layer}
	for cell, changed := 0, 0; ; cell++ {
		if (layer*cells+cell)%cellsPerLook == 0 && w.budget.Interrupted() {
			return false
		}
		w.measurePairs(changed)
		here, steps := w.costs[cell*states:][:states], layerSteps[cell*states:][:states]
		for i := range here {
			here[i] = math.Inf(1)
		}
		if layer > 0 {
			w.advance(0, w.earlier[cell*states:], here, steps)
		} else if cell == 0 {
			here[w.start] = 0
		}
		for line := 1; line < w.lines; line++ {
			if w.at[line] > 0 {
				w.advance(line, w.costs[(cell-w.strides[line])*states:], here, steps)
			}
		}
		w.join(here, steps)
		if cell+1 == cells {
			return true
		}
		// The frontier counts up like an odometer.
		for changed = w.lines - 1; w.at[changed] == len(w.places[changed])-1; changed-- {
			w.at[changed] = 0
		}
		w.at[changed]++
	}
}

// measurePairs updates the distances that involve the places from changed on.
func (w *sweep) measurePairs(changed int) {
	for a := changed; a < len(w.places) && w.point(a).Index != w.free; a++ {
		for b := range a {
			cost := w.norm.Dist(w.point(a).Point, w.point(b).Point)
			w.pairCosts[a*maxPlaces+b], w.pairCosts[b*maxPlaces+a] = cost, cost
		}
	}
}

// advance lowers a cell's costs by the steps from the cell before it on a line.
func (w *sweep) advance(line int, earlier, here []float64, steps []uint8) {
	along := w.norm.Dist(w.places[line][w.at[line]-1].Point, w.point(line).Point)
	for state, from := range w.before[line] {
		if from < 0 {
			continue
		}
		cost := earlier[from]
		if int(from) == state {
			cost += along
		}
		if cost < here[state] {
			here[state], steps[state] = cost, uint8(line)
		}
	}
}

// join lowers a cell's costs by the edges between its own points.
func (w *sweep) join(here []float64, steps []uint8) {
	for state, joins := range w.joins {
		for i, j := range joins {
			// The remainder changes nothing, but spares a check of the index.
			cost := here[j.from] + w.pairCosts[j.pair%(maxPlaces*maxPlaces)]
			if cost < here[state] {
				here[state], steps[state] = cost, uint8(maxPlaces+i)
			}
		}
	}
}

// refill brings back the steps of the block that ends at the current layer, as far as the
// current cell. It reports false if interrupted.
func (w *sweep) refill(cell int) bool {
	last := w.at[0]
	if block := last / w.block; block > 0 {
		w.costs = w.entries[block-1]
	}
	for layer := last + 1 - w.block; layer <= last; layer++ {
		if !w.fill(layer, cell+1) {
			return false
		}
	}
	return true
}

// order collects the edges of the steps that led to a state of the last cell,
// and walks them. It returns nil if interrupted.
func (w *sweep) order(state int, closing [2]int8) []int32 {
	edges := newCycle(w.points + 2)
	edges.link(w.point(int(closing[0])).Index, w.point(int(closing[1])).Index)
	for cell := w.strides[0] - 1; w.at[0] > 0 || cell > 0 || state != w.start; {
		step := int(w.stepsOf(w.at[0])[cell*len(w.states)+state])
		if step >= maxPlaces {
			j := w.joins[state][step-maxPlaces]
			edges.link(w.point(int(j.pair/maxPlaces)).Index, w.point(int(j.pair%maxPlaces)).Index)
			state = int(j.from)
			continue
		}
		from, later := int(w.before[step][state]), w.point(step).Index
		w.at[step]--
		if from == state {
			edges.link(later, w.point(step).Index)
		}
		state = from
		if step > 0 {
			cell -= w.strides[step]
		} else if (w.at[0]+1)%w.block == 0 && !w.refill(cell) {
			return nil
		}
	}
	if w.home != absent && w.free != absent {
		edges.link(w.home, w.free)
	}
	return edges.walk(max(0, w.home, w.free), w.points)
}

// cycle keeps for each node the neighbour that was linked last, and the exclusive or of
// both. Given one neighbour, that yields the other.
type cycle struct{ last, both []int32 }

func newCycle(nodes int) cycle { return cycle{make([]int32, nodes), make([]int32, nodes)} }

func (c cycle) link(a, b int32) {
	c.last[a], c.last[b] = b, a
	c.both[a] ^= b
	c.both[b] ^= a
}

// walk lists the nodes below count, from the one after first.
func (c cycle) walk(first int32, count int) []int32 {
	order := make([]int32, 0, count)
	for previous, at := first, c.last[first]; len(order) < count; previous, at = at, c.both[at]^previous {
		if int(at) < count {
			order = append(order, at)
		}
	}
	return order
}
