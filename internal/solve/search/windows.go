package search

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/eax"
	"github.com/hulltour/hulltour/internal/solve/effort"
	"github.com/hulltour/hulltour/internal/solve/graph"
)

// improveWindows goes once over the whole tour.
func improveWindows(g *graph.Graph, t *eax.Tour, rng *rand.Rand, budget *effort.Budget) {
	size := kickedWindow
	if budget.Left() > leastToBreedWindows*time.Duration(g.Len()) {
		size, budget = bredWindow, budget.Share(roundShare)
	}
	eachWindow(g, t, size, rng, budget, func(g *graph.Graph, order []int32, rng *rand.Rand, budget *effort.Budget) []int32 {
		return improveWhole(g, order, rng, budget)
	})
}

// improver returns a tour no longer than the one it is given.
type improver func(g *graph.Graph, order []int32, rng *rand.Rand, budget *effort.Budget) []int32

// eachWindow cuts the plane into windows of up to size nodes, and improves the
// tour in each with an even share of the budget.
func eachWindow(g *graph.Graph, t *eax.Tour, size int, rng *rand.Rand, budget *effort.Budget, improve improver) {
	tiles := tile(g, size, rng, budget)
	if tiles == nil {
		return
	}
	batch := batchSize(len(tiles), budget)
	editor, batches := eax.NewEditor(g), (len(tiles)+batch-1)/batch
	for b := 0; b < batches && !budget.Interrupted(); b++ {
		share, seed := budget.Left()/time.Duration(batches-b), rng.Uint64()
		if !budget.Timed() {
			share /= time.Duration(batch) // work adds up, where time passes for all at once
		}
		parts := make([]*effort.Budget, (len(tiles)-b+batches-1)/batches)
		for i := range parts {
			parts[i] = budget.Take(share)
		}
		changes := make([]eax.Change, len(parts))
		budget.Each(len(parts), func(_, i int) {
			part := parts[i]
			w := newWindow(g, t, edgesAt(g, t, tiles[b+i*batches]))
			if g.Guide != nil {
				w.Inherit(g, w.nodes, part)
			} else if !w.FindNeighbours(part) {
				return
			}
			changes[i] = w.change(improve(w.Graph, graph.Identity(w.Len()), rand.New(rand.NewPCG(seed, uint64(i))), part))
		})
		for i := range changes {
			editor.Apply(t, &changes[i], 0)
		}
		g.Show(t.Order)
	}
}

// batchSize is how many windows are improved at once. They lie apart, so their changes
// seldom clash. Without a clock it may not depend on the cores.
func batchSize(windows int, budget *effort.Budget) int {
	if !budget.Timed() {
		return min(max(2, windows/windowsPerBatched), maxBatch)
	}
	return min(budget.Cores(), windows)
}

// tile splits the nodes into a power of two of boxes, at a random angle so that
// each round has other borders. It returns nil if interrupted.
func tile(g *graph.Graph, size int, rng *rand.Rand, budget *effort.Budget) [][]geom.Indexed {
	axis := geom.Point{X: 1, Y: 2*rng.Float64() - 1}
	items := make([]geom.Indexed, 0, g.Len())
	for node, p := range g.Points {
		if int32(node) != g.Free {
			items = append(items, geom.Indexed{Point: geom.Point{X: axis.Dot(p), Y: axis.Cross(p)}, Index: int32(node)})
		}
	}
	budget.Spend(tileTime * time.Duration(len(items)))
	tree := geom.NewTree(items, budget.Interrupted)
	if tree == nil {
		return nil
	}
	count := 2
	for count*size < len(items) {
		count *= 2
	}
	tiles := make([][]geom.Indexed, count)
	for i, cell := range tree.Cells[count : 2*count] {
		tiles[i] = items[cell.From:cell.To]
	}
	return tiles
}

// window is the problem of choosing some of a tour's edges anew. Each piece
// between two of them has become a tie between two mates. Its nodes are
// numbered in the tour's order.
type window struct {
	*graph.Graph
	nodes []int32
}

// edgesAt returns the positions that the edges at some nodes leave, ties left out.
func edgesAt(g *graph.Graph, t *eax.Tour, inside []geom.Indexed) []int32 {
	n := int32(g.Len())
	loose := make([]int32, 0, 2*len(inside))
	for _, item := range inside {
		at := t.Position[item.Index]
		for _, edge := range [2]int32{(at + n - 1) % n, at} {
			if g.Mate[t.Order[edge]] != t.Order[(edge+1)%n] {
				loose = append(loose, edge)
			}
		}
	}
	slices.Sort(loose)
	return slices.Compact(loose)
}

// newWindow frees the edges that leave some positions, given in ascending order.
func newWindow(g *graph.Graph, t *eax.Tour, loose []int32) window {
	n := int32(g.Len())
	var nodes, tied []int32
	for i, edge := range loose {
		nodes = append(nodes, t.Order[edge])
		next := (edge + 1) % n
		if next != loose[(i+1)%len(loose)] {
			tied = append(tied, int32(len(nodes)))
			nodes = append(nodes, t.Order[next])
		}
	}
	w := window{g.Among(nodes), nodes}
	for _, node := range tied {
		w.Tie(node, (node+1)%int32(len(nodes)))
	}
	return w
}

// change says what a tour of the window does to the whole.
func (w window) change(order []int32) eax.Change {
	before := graph.Identity(w.Len())
	c := eax.NewTour(before, w.Length(before)).Difference(eax.NewTour(order, w.Length(order)))
	for _, edges := range [][]graph.Edge{c.Out, c.In} {
		for i, e := range edges {
			edges[i] = graph.Edge{A: w.nodes[e.A], B: w.nodes[e.B]}
		}
	}
	return c
}
