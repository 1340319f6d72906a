package geom

import "math"

// Tree is a k-d tree. Its cells are numbered like a heap: cell 1 is the root,
// and cell c has the children 2c and 2c+1.
type Tree struct {
	// Items holds the points, those of each cell together.
	Items []Indexed
	Cells []Cell
}

// Cell is a box around Items[From:To].
type Cell struct {
	Box
	From, To int32
}

const leafSize = 8

// NewTree builds a tree in the items' own storage. It asks stop now and then,
// and returns nil if told to.
func NewTree(items []Indexed, stop func() bool) *Tree {
	leaves := 1
	for leaves*leafSize < len(items) {
		leaves *= 2
	}
	t := &Tree{Items: items, Cells: make([]Cell, 2*leaves)}
	t.Cells[1].To = int32(len(items))
	if len(items) > 0 && !t.build(1, stop) {
		return nil
	}
	return t
}

// IsLeaf reports whether a cell has no children.
func (t *Tree) IsLeaf(cell int) bool { return 2*cell >= len(t.Cells) }

func (t *Tree) build(c int, stop func() bool) bool {
	cell := &t.Cells[c]
	items := t.Items[cell.From:cell.To]
	if len(items) > 4096 && stop() {
		return false
	}
	cell.Box = Box{items[0].Point, items[0].Point}
	for i := range items {
		cell.widen(items[i].Point)
	}
	if t.IsLeaf(c) {
		return true
	}
	size, half := cell.Size(), len(items)/2
	selectMedian(items, half, size.Y > size.X)
	t.Cells[2*c].From, t.Cells[2*c].To = cell.From, cell.From+int32(half)
	t.Cells[2*c+1].From, t.Cells[2*c+1].To = cell.From+int32(half), cell.To
	return t.build(2*c, stop) && t.build(2*c+1, stop)
}

// selectMedian moves the k smallest items along one axis to the front.
func selectMedian(items []Indexed, k int, byY bool) {
	key := func(i int) float64 {
		if byY {
			return items[i].Y
		}
		return items[i].X
	}
	// Scattered pivots keep rows, rings and sorted input linear.
	scatter := uint64(len(items))
	for low, high := 0, len(items)-1; low < high; {
		scatter = scatter*6364136223846793005 + 1442695040888963407
		a, b, c := key(low), key(low+int((scatter>>32)*uint64(high-low)>>32)), key(k)
		pivot := max(min(a, b), min(max(a, b), c))
		i, j := low, high
		for i <= j {
			for key(i) < pivot {
				i++
			}
			for key(j) > pivot {
				j--
			}
			if i <= j {
				items[i], items[j] = items[j], items[i]
				i, j = i+1, j-1
			}
		}
		if k <= j {
			high = j
		} else if k >= i {
			low = i
		} else {
			return
		}
	}
}

// Quadrant is a quarter of the plane around a point. Each has one of the axes.
type Quadrant int8

// The quadrants, anticlockwise. Anywhere also takes in the point's own place.
const (
	NorthEast Quadrant = iota
	NorthWest
	SouthWest
	SouthEast
	Anywhere
)

// QuadrantOf returns where a vector points, or Anywhere for the zero vector.
func QuadrantOf(v Point) Quadrant {
	switch {
	case v.X > 0 && v.Y >= 0:
		return NorthEast
	case v.Y > 0:
		return NorthWest
	case v.X < 0:
		return SouthWest
	case v.Y < 0:
		return SouthEast
	}
	return Anywhere
}

func (q Quadrant) meets(b *Box, p Point) bool {
	switch q {
	case NorthEast:
		return b.Max.X > p.X && b.Max.Y >= p.Y
	case NorthWest:
		return b.Min.X <= p.X && b.Max.Y > p.Y
	case SouthWest:
		return b.Min.X < p.X && b.Min.Y <= p.Y
	case SouthEast:
		return b.Max.X >= p.X && b.Min.Y < p.Y
	}
	return true
}

// Neighbour is an item's index and how far it is: from Nearest the squared Euclidean
// distance, and from Cheapest the cost.
type Neighbour struct {
	Index      int32
	Remoteness float64
}

// Nearest fills found with the items nearest to p in a quadrant, nearest first
// and without p's own index, and returns the part it could fill.
func (t *Tree) Nearest(p Indexed, quadrant Quadrant, found []Neighbour) []Neighbour {
	type pending struct {
		cell   int
		square float64
	}
	var stack [32]pending
	stack[0].cell = 1
	count, reach := 0, math.Inf(1)
	for top := 1; top > 0; {
		top--
		c, square := stack[top].cell, stack[top].square
		for square < reach && quadrant.meets(&t.Cells[c].Box, p.Point) {
			if !t.IsLeaf(c) {
				left, right := t.Cells[2*c].Gap(p.Point), t.Cells[2*c+1].Gap(p.Point)
				near, far := pending{2 * c, left.Dot(left)}, pending{2*c + 1, right.Dot(right)}
				if far.square < near.square {
					near, far = far, near
				}
				stack[top], top = far, top+1
				c, square = near.cell, near.square
				continue
			}
			for _, item := range t.Items[t.Cells[c].From:t.Cells[c].To] {
				v := item.Minus(p.Point)
				d := v.Dot(v)
				if d >= reach || item.Index == p.Index || quadrant != Anywhere && QuadrantOf(v) != quadrant {
					continue
				}
				count = min(count+1, len(found))
				at := count - 1
				for ; at > 0 && found[at-1].Remoteness > d; at-- {
					found[at] = found[at-1]
				}
				found[at] = Neighbour{item.Index, d}
				if count == len(found) {
					reach = found[count-1].Remoteness
				}
			}
			break
		}
	}
	return found[:count]
}
