package branchcut

import (
	"slices"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// flow is an edge with an amount.
type flow struct {
	graph.Edge
	amount float64
}

// arc is a flow as seen from one end. Edge is its place in the list of flows.
type arc struct {
	to, edge int32
	amount   float64
}

// support is a graph of flows.
type support struct {
	flows []flow
	// costs has that of each flow's edge, in a solution.
	costs  []float64
	starts []int32
	arcs   []arc
}

func newSupport(n int, flows []flow) *support {
	s := &support{flows: flows, starts: make([]int32, n+2), arcs: make([]arc, 2*len(flows))}
	// Each start is kept one place up, where filling the node's arcs moves it on to the next node's.
	for _, f := range flows {
		s.starts[f.A+2]++
		s.starts[f.B+2]++
	}
	for i := 2; i < len(s.starts); i++ {
		s.starts[i] += s.starts[i-1]
	}
	for i, f := range flows {
		s.arcs[s.starts[f.A+1]] = arc{f.B, int32(i), f.amount}
		s.arcs[s.starts[f.B+1]] = arc{f.A, int32(i), f.amount}
		s.starts[f.A+1]++
		s.starts[f.B+1]++
	}
	s.starts = s.starts[:n+1]
	return s
}

func (s *support) len() int { return len(s.starts) - 1 }

func (s *support) at(node int32) []arc { return s.arcs[s.starts[node]:s.starts[node+1]] }

// border is the flow out of a set, which it leaves in inside.
func (s *support) border(set []int32, inside *marks) (sum float64) {
	inside.set(set)
	for _, node := range set {
		for _, a := range s.at(node) {
			if !inside.has(a.to) {
				sum += a.amount
			}
		}
	}
	return sum
}

// violation is by how much the flows fall short of a cut.
func (s *support) violation(c *cut, scratch *marks) float64 {
	violation := c.crossings
	for _, set := range c.sets {
		violation -= s.border(set, scratch)
	}
	return violation
}

// breadthFirst lists all nodes, so that each has a neighbour before it or begins a component.
func (s *support) breadthFirst(from int32) []int32 {
	order, seen := make([]int32, 0, s.len()), make([]bool, s.len())
	for i, next := 0, 0; len(order) < s.len(); i++ {
		root := (from + int32(i)) % int32(s.len())
		if seen[root] {
			continue
		}
		seen[root], order = true, append(order, root)
		for ; next < len(order); next++ {
			for _, a := range s.at(order[next]) {
				if !seen[a.to] {
					seen[a.to], order = true, append(order, a.to)
				}
			}
		}
	}
	return order
}

// shrunk is the flows between groups of nodes.
type shrunk struct {
	*support
	members [][]int32
	groupOf []int32
}

func shrink(whole *support, sets graph.Sets) *shrunk {
	s := &shrunk{}
	s.members, s.groupOf = groups(sets)
	var flows []flow
	// placeOf is one more than the place in flows of the last flow to each group.
	placeOf := make([]int, len(s.members))
	for group, members := range s.members {
		first := len(flows)
		for _, node := range members {
			for _, a := range whole.at(node) {
				switch other := s.groupOf[a.to]; {
				case other <= int32(group):
				case placeOf[other] > first:
					flows[placeOf[other]-1].amount += a.amount
				default:
					flows = append(flows, flow{graph.Edge{A: int32(group), B: other}, a.amount})
					placeOf[other] = len(flows)
				}
			}
		}
	}
	s.support = newSupport(len(s.members), flows)
	return s
}

// groups lists the members of each set, in the order of their least members.
func groups(sets graph.Sets) (members [][]int32, groupOf []int32) {
	groupOf = make([]int32, len(sets))
	var sizes []int
	for node := range int32(len(sets)) {
		root := sets.Root(node)
		if root == node {
			groupOf[root], sizes = int32(len(sizes)), append(sizes, 0)
		}
		groupOf[node] = groupOf[root]
		sizes[groupOf[node]]++
	}
	storage := make([]int32, len(sets))
	members = make([][]int32, len(sizes))
	for group, size := range sizes {
		members[group], storage = storage[:0:size], storage[size:]
	}
	for node, group := range groupOf {
		members[group] = append(members[group], int32(node))
	}
	return members, groupOf
}

// expand returns the nodes of some groups.
func (s *shrunk) expand(groups []int32) []int32 {
	size := 0
	for _, group := range groups {
		size += len(s.members[group])
	}
	nodes := make([]int32, 0, size)
	for _, group := range groups {
		nodes = append(nodes, s.members[group]...)
	}
	return nodes
}

// tour returns the flows as a tour, or nil if they are none.
func (s *support) tour() []int32 {
	isPart := func(f flow) bool { return f.amount < 1-leastViolation }
	if len(s.flows) != s.len() || slices.ContainsFunc(s.flows, isPart) {
		return nil
	}
	order := []int32{0}
	for previous, at := int32(0), s.at(0)[0].to; at != 0; {
		order = append(order, at)
		previous, at = at, s.at(at)[0].to+s.at(at)[1].to-previous
	}
	if len(order) < s.len() {
		return nil
	}
	return order
}

// isFractional goes by the number of edges, of which a solution has more than a tour just then.
func (s *support) isFractional() bool { return len(s.flows) > s.len() }
