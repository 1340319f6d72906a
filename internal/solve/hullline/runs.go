package hullline

import (
	"math"

	"github.com/hulltour/hulltour/internal/geom"
)

// run puts the line points first..last into an edge of the ring.
type run struct {
	edge, first, last int32
	// backward runs are visited from last to first on the way round the ring.
	backward bool
}

// insertion is the table of the recurrence.
type insertion struct {
	ring, line []geom.Point
	split
	norm geom.Metric
	// reach[j] is the distance from line[0] to line[j].
	reach []float64
	// cost[j] is the cheapest insertion of line[:j], and ending[j-1] its last run.
	cost   []float64
	ending []run
}

// newInsertion starts the table with the first runs of the edge behind the line.
func newInsertion(ring, line []geom.Point, crossed split, norm geom.Metric) *insertion {
	table := make([]float64, 2*len(line)+1)
	in := &insertion{
		ring: ring, line: line, split: crossed, norm: norm,
		reach: table[:len(line)], cost: table[len(line):], ending: make([]run, len(line)),
	}
	before := in.crossedEdge(in.before, 0)
	for j := range line {
		in.reach[j] = dist(&in.norm, line[0], line[j])
		detour, turned := before.detour(&in.norm, line[j])
		in.cost[j+1] = detour + in.reach[j]
		in.ending[j] = run{edge: int32(in.before), last: int32(j), backward: turned}
	}
	return in
}

// crossedEdge takes runs that have one end at an end of the line.
type crossedEdge struct {
	from, to geom.Point
	// The distances to that end of the line, less the edge's length.
	fromEnd, toEnd float64
}

func (in *insertion) crossedEdge(edge, end int) crossedEdge {
	from, to := in.ring[edge], in.ring[(edge+1)%len(in.ring)]
	length := dist(&in.norm, from, to)
	return crossedEdge{from, to, dist(&in.norm, from, in.line[end]) - length, dist(&in.norm, to, in.line[end]) - length}
}

// detour is the cost of joining a run whose other end is p, and whether p comes first.
func (e *crossedEdge) detour(norm *geom.Metric, p geom.Point) (cost float64, pFirst bool) {
	straight, turned := e.fromEnd+dist(norm, p, e.to), e.toEnd+dist(norm, p, e.from)
	if turned < straight {
		return turned, true
	}
	return straight, false
}

// side is the sweep's state on one chain.
type side struct {
	chain
	best []int32
	// starts offers line points to the edges; passed offers edges to line points.
	starts, passed envelope
	// The current edge, and the best start for a run in it so far.
	edge, start int32
	entry       float64
}

// sweep fills the table with the runs in the chains' edges.
func (in *insertion) sweep() {
	sides := make([]side, 0, 2)
	for _, c := range in.chains() {
		if len(c.lengths) > 0 {
			best := in.bestEdges(&c)
			sides = append(sides, side{
				chain: c, best: best, edge: best[0], entry: math.Inf(1),
				starts: envelope{norm: &in.norm, buyers: c.points[:best[len(best)-1]+1]},
				passed: envelope{norm: &in.norm, buyers: in.line},
			})
		}
	}
	for j := range in.line {
		for i := range sides {
			in.step(&sides[i], j)
		}
	}
}

// step lets line point j start and end runs on one side.
func (in *insertion) step(s *side, j int) {
	for s.edge < s.best[j] {
		s.passed.add(offer{place: s.points[s.edge+1], price: s.entry - s.lengths[s.edge], start: s.start, edge: s.edge, from: j})
		s.edge++
		best, entry := s.starts.cheapest(int(s.edge))
		s.start, s.entry = best.start, entry
	}
	p, price := in.line[j], in.cost[j]-in.reach[j]
	if entry := price + dist(&in.norm, s.points[s.edge], p); entry < s.entry {
		s.start, s.entry = int32(j), entry
	}
	s.starts.add(offer{place: p, price: price, start: int32(j), from: int(s.edge) + 1})

	edge, start := s.edge, s.start
	cost := s.entry - s.lengths[edge] + dist(&in.norm, p, s.points[edge+1])
	if best, earlier := s.passed.cheapest(j); earlier < cost {
		edge, start, cost = best.edge, best.start, earlier
	}
	cost += in.reach[j]
	if cost < in.cost[j+1] {
		in.cost[j+1], in.ending[j] = cost, s.run(edge, start, int32(j), len(in.ring))
	}
}

// runs closes the table with the last runs of the edge beyond the line, and
// returns the best runs, last to first, and what they add to the ring.
func (in *insertion) runs() (runs []run, detour float64) {
	last := len(in.line) - 1
	final, detour := in.ending[last], in.cost[last+1]
	after := in.crossedEdge(in.after, last)
	for i, p := range in.line {
		cost, pFirst := after.detour(&in.norm, p)
		cost += in.cost[i] + in.reach[last] - in.reach[i]
		if cost < detour {
			final, detour = run{edge: int32(in.after), first: int32(i), last: int32(last), backward: !pFirst}, cost
		}
	}
	for runs = append(runs, final); final.first > 0; runs = append(runs, final) {
		final = in.ending[final.first-1]
	}
	return runs, detour
}
