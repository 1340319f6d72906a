package branchcut

import "time"

// network finds least cuts in a support, whose amounts are the capacities, by shortest
// augmenting paths.
type network struct {
	*support
	// carried is what each edge carries from its A to its B. Used lists those that may carry any.
	carried []float64
	used    []int32
	// reached has the nodes of the last search, and by the edge that led to each.
	reached []int32
	by      []int32
	seen    marks
	work    *time.Duration
}

func newNetwork(s *support, work *time.Duration) *network {
	return &network{support: s, carried: make([]float64, len(s.flows)), by: make([]int32, s.len()), seen: newMarks(s.len()), work: work}
}

// drain forgets what has been sent.
func (n *network) drain() {
	for _, edge := range n.used {
		n.carried[edge] = 0
	}
	n.used = n.used[:0]
}

// room is what more an edge can carry to one of its ends.
func (n *network) room(edge, to int32) float64 {
	if n.flows[edge].B == to {
		return n.flows[edge].amount - n.carried[edge]
	}
	return n.flows[edge].amount + n.carried[edge]
}

// send adds to what has been sent, from a source to any nodes that have the label,
// until that is enough. If less gets through, reached is then the source's side of a
// least cut, and seen marks it.
func (n *network) send(source int32, labels []int32, label int32, enough float64) (sent float64) {
	for sent < enough {
		sink, found := n.search(source, labels, label)
		if !found {
			break
		}
		amount := enough - sent + slight
		for at := sink; at != source; at = n.otherEnd(at) {
			amount = min(amount, n.room(n.by[at], at))
		}
		for at := sink; at != source; at = n.otherEnd(at) {
			edge := n.by[at]
			if n.flows[edge].B == at {
				n.carried[edge] += amount
			} else {
				n.carried[edge] -= amount
			}
			n.used = append(n.used, edge)
		}
		sent += amount
	}
	return sent
}

// otherEnd is the node from which the last search came to one.
func (n *network) otherEnd(node int32) int32 {
	f := n.flows[n.by[node]]
	return f.A + f.B - node
}

func (n *network) search(source int32, labels []int32, label int32) (sink int32, found bool) {
	const leastRoom = slight / 100
	n.reached = append(n.reached[:0], source)
	n.seen.set(n.reached)
	for next := 0; next < len(n.reached); next++ {
		*n.work += 2 * nodeTime
		for _, a := range n.at(n.reached[next]) {
			if n.seen.has(a.to) || n.room(a.edge, a.to) < leastRoom {
				continue
			}
			n.by[a.to] = a.edge
			if labels[a.to] == label {
				return a.to, true
			}
			n.seen.add(a.to)
			n.reached = append(n.reached, a.to)
		}
	}
	return 0, false
}
