package solve

import (
	"slices"

	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/solve/branchcut"
	"github.com/hulltour/hulltour/internal/solve/graph"
)

// model is a problem as a closed tour of a graph. The nodes of the stops come
// first; an open path adds its home, if any, and the free node.
type model struct {
	*graph.Graph
	// route turns a tour of the graph into a route that is valid, if not always as short.
	route func(order []int32) geom.Route
	// bounding says that no route is shorter than the graph's best tour less the slack.
	bounding bool
	slack    float64
	// order is the best tour of the graph so far.
	order []int32
	// proof is nil until branch and cut has begun.
	proof *branchcut.Proof
}

// A few duplicates stay apart where merging them would weaken the bound.
const maxUnmerged = 16

// plainModel has a node for each site and two tied ones for each slot. It lets
// every slot be cut either way.
func plainModel(p Problem, s sites) *model {
	m := &model{bounding: true}
	traits := p.Cost.Traits()
	merged := len(s.stops) - len(s.points)
	// Without the triangle inequality, a second call at a place can beat going straight on.
	switch {
	case traits.Triangle:
	case traits.Normed && merged > maxUnmerged:
		m.slack = 2 * traits.Shortfall * float64(merged)
	default:
		s = s.apart()
	}
	points := append(make([]geom.Point, 0, len(s.points)+2*len(p.Slots)+2), s.points...)
	for _, slot := range p.Slots {
		points = append(points, p.Points[slot.Stop], slot.End)
	}
	holes, nodes := int32(len(s.points)), int32(len(points))
	m.Graph = newGraph(p, points)
	for node := holes; node < nodes; node += 2 {
		m.Tie(node, node+1)
	}
	m.route = func(order []int32) geom.Route {
		walk := m.walk(order, nodes)
		read := func() (route geom.Route, wrongWay int) {
			route = geom.Route{Order: make([]int32, 0, len(s.stops)+len(p.Slots)), Reversed: make([]bool, len(p.Slots))}
			for i := 0; i < len(walk); i++ {
				if walk[i] < holes {
					route.Order = append(route.Order, s.at(walk[i])...)
					continue
				}
				slot, reversed := (walk[i]-holes)/2, (walk[i]-holes)%2 == 1
				route.Order = append(route.Order, p.Slots[slot].Stop)
				route.Reversed[slot] = reversed && !p.Slots[slot].OneWay
				i++ // its mate comes next
				if reversed && p.Slots[slot].OneWay {
					wrongWay++
				}
			}
			return route, wrongWay
		}
		route, wrongWay := read()
		if wrongWay > 0 && (p.Closed || p.Home == nil) {
			slices.Reverse(walk)
			if turned, stillWrong := read(); stillWrong < wrongWay {
				route = turned
			}
		}
		if p.Closed {
			route.Order = fromStart(route.Order)
		}
		return route
	}
	return m
}

// apart gives each hole a site of its own.
func (s sites) apart() sites {
	apart := sites{stops: s.stops, first: graph.Identity(len(s.stops) + 1)}
	for site, p := range s.points {
		for range s.at(int32(site)) {
			apart.points = append(apart.points, p)
		}
	}
	return apart
}

// directedModel has a tied entry and exit for each stop, so that one-way cuts
// keep their direction. The other slots keep the one they have in start.
func directedModel(p Problem, start geom.Route) *model {
	entries, exits := p.Ends(start)
	var points []geom.Point
	for _, stop := range start.Order {
		points = append(points, entries[stop], exits[stop])
	}
	stops := start.Order
	if p.Closed && p.Home != nil {
		points, stops = append(points, *p.Home, *p.Home), append(slices.Clip(stops), homeStop)
	}
	nodes := int32(len(points))
	m := &model{Graph: newGraph(p, points)}
	m.bounding = !slices.ContainsFunc(p.Slots, func(slot geom.Slot) bool { return !slot.OneWay })
	m.order, m.Exits = graph.Identity(m.Len()), make([]bool, m.Len())
	for node := int32(0); node < nodes; node += 2 {
		m.Tie(node, node+1)
		m.Exits[node+1] = true
	}
	if !p.Closed && p.Home != nil {
		m.Exits[nodes] = true
		m.order[nodes], m.order[nodes+1] = m.Free, nodes
	}
	m.route = func(order []int32) geom.Route {
		walk := m.walk(order, nodes)
		if m.Exits[walk[0]] {
			slices.Reverse(walk)
		}
		route := geom.Route{Reversed: start.Reversed}
		for i := 0; i < len(walk); i += 2 {
			route.Order = append(route.Order, stops[walk[i]/2])
		}
		if p.Closed {
			route.Order = fromStart(route.Order)
		}
		return route
	}
	return m
}

// newGraph adds what an open path needs to the stops' points.
func newGraph(p Problem, points []geom.Point) *graph.Graph {
	if p.Closed {
		return graph.New(points, p.Cost)
	}
	if p.Home != nil {
		points = append(points, *p.Home)
	}
	g := graph.New(append(points, points[0]), p.Cost)
	g.Free = int32(len(points))
	if p.Home != nil {
		g.Tie(g.Free-1, g.Free)
	}
	return g
}

// walk returns the stops' nodes of a tour in the order of travel, beginning
// with an open path's first, and never between two mates.
func (m *model) walk(order []int32, stopNodes int32) []int32 {
	start := 0
	if m.Free != graph.None {
		start = slices.Index(order, m.Free)
	} else if m.Mate[order[0]] == order[len(order)-1] {
		start = 1
	}
	walk := slices.Concat(order[start:], order[:start])
	if m.Free != graph.None && walk[len(walk)-1] == m.Mate[m.Free] {
		slices.Reverse(walk)
	}
	return slices.DeleteFunc(walk, func(node int32) bool { return node >= stopNodes })
}
