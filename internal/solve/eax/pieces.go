package eax

import (
	"slices"
	"time"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// pieces is a tour's array as a change cuts it up and joins it again. Piece i
// runs from just after cuts[i] up to cuts[i+1], the last one round the array's
// end. Its ends are numbered 2i and 2i+1.
type pieces struct {
	cuts []int32
	// joined is the end that each end is joined to.
	joined []int32
	// loop numbers the closed loop that each piece is in; sizes counts their nodes.
	loop, sizes []int32
	// loose has the ends at each node that are not joined yet, each plus one.
	loose [][2]int32
	moved []int32
}

// cut works out the loops that a change would leave of t.
func (p *pieces) cut(t *Tour, c *Change) {
	p.findCuts(t, c.Out)
	p.joinEnds(t, c.In)
	p.findLoops()
}

func (p *pieces) findCuts(t *Tour, out []graph.Edge) {
	p.cuts = p.cuts[:0]
	for _, e := range out {
		low, high := min(t.Position[e.A], t.Position[e.B]), max(t.Position[e.A], t.Position[e.B])
		if high-low > 1 {
			low = high // the edge round the array's end
		}
		p.cuts = append(p.cuts, low)
	}
	slices.Sort(p.cuts)
	p.cuts = append(p.cuts, p.cuts[0]+int32(len(t.Order)))
}

// joinEnds pairs the pieces' ends by the new edges. A piece of one node has both its ends there.
func (p *pieces) joinEnds(t *Tour, in []graph.Edge) {
	count := len(in)
	for i := range int32(count) {
		head, tail := t.at(p.cuts[i]+1), t.at(p.cuts[i+1])
		p.loose[head] = [2]int32{2*i + 1, p.loose[head][0]}
		p.loose[tail] = [2]int32{2*i + 2, p.loose[tail][0]}
	}
	p.joined = slices.Grow(p.joined[:0], 2*count)[:2*count]
	for _, e := range in {
		a, b := p.loose[e.A][0]-1, p.loose[e.B][0]-1
		p.loose[e.A], p.loose[e.B] = [2]int32{p.loose[e.A][1]}, [2]int32{p.loose[e.B][1]}
		p.joined[a], p.joined[b] = b, a
	}
}

// findLoops walks from piece to piece: end^1 is the other end of the same one.
func (p *pieces) findLoops() {
	count := len(p.cuts) - 1
	p.loop, p.sizes = p.loop[:0], p.sizes[:0]
	for range count {
		p.loop = append(p.loop, graph.None)
	}
	for first := range int32(count) {
		size := int32(0)
		for end := 2 * first; p.loop[end/2] == graph.None; end = p.joined[end^1] {
			p.loop[end/2] = int32(len(p.sizes))
			size += p.size(end / 2)
		}
		if size > 0 {
			p.sizes = append(p.sizes, size)
		}
	}
}

func (p *pieces) size(piece int32) int32 { return p.cuts[piece+1] - p.cuts[piece] }

// at returns the node at a position of up to twice the tour's size.
func (t *Tour) at(position int32) int32 {
	if n := int32(len(t.Order)); position >= n {
		position -= n
	}
	return t.Order[position]
}

// appendPiece appends a piece's nodes in the array's order.
func (p *pieces) appendPiece(nodes []int32, t *Tour, piece int32) []int32 {
	n, from, to := int32(len(t.Order)), p.cuts[piece]+1, p.cuts[piece+1]+1
	if to > n {
		return append(append(nodes, t.Order[from:]...), t.Order[:to-n]...)
	}
	return append(nodes, t.Order[from:to]...)
}

// loopAt returns the loop that holds a position of the array.
func (p *pieces) loopAt(position int32) int32 {
	next, _ := slices.BinarySearch(p.cuts, position)
	if next == 0 {
		next = len(p.loop)
	}
	return p.loop[next-1]
}

// assemble makes a change that cut has found to leave one loop. The longest
// piece stays where it is. It returns the work done.
func (p *pieces) assemble(t *Tour, c *Change) time.Duration {
	longest := int32(0)
	for piece := range int32(len(p.loop)) {
		if p.size(piece) > p.size(longest) {
			longest = piece
		}
	}
	moved := p.moved[:0]
	for end := p.joined[2*longest+1]; end != 2*longest; end = p.joined[end^1] {
		from := len(moved)
		moved = p.appendPiece(moved, t, end/2)
		if end%2 == 1 {
			slices.Reverse(moved[from:])
		}
	}
	from := int(p.cuts[longest+1]+1) % len(t.Order)
	first := min(len(moved), len(t.Order)-from)
	t.write(from, moved[:first])
	t.write(0, moved[first:])
	t.exchange(c.Out, c.In)
	t.Length -= c.Gain
	p.moved = moved
	return graph.MoveTime(len(moved))
}

func (t *Tour) write(from int, nodes []int32) {
	copy(t.Order[from:], nodes)
	position := t.Position
	for i, node := range nodes {
		position[node] = int32(from + i)
	}
}
