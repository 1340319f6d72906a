package eax

import (
	"math"

	"github.com/hulltour/hulltour/internal/solve/graph"
)

// census counts the tours that have each edge.
type census struct {
	// counts lists a node's edges to greater nodes.
	counts [][]tally
	// rise[k] is the entropy that an edge adds when its count goes from k to k+1.
	rise []float64
}

type tally struct{ to, count int32 }

func newCensus(tours []*Tour) census {
	n := len(tours[0].Order)
	c := census{counts: make([][]tally, n), rise: make([]float64, len(tours)+1)}
	const usual = 6 // edges a node, for which room is made at once
	storage := make([]tally, usual*n)
	for node := range c.counts {
		c.counts[node] = storage[usual*node:][:0:usual]
	}
	for _, t := range tours {
		c.addTour(t, 1)
	}
	entropy := func(count int) float64 {
		share := float64(count) / float64(len(tours))
		// Single precision hides the last bits, in which logarithms differ between processors.
		return float64(float32(-share * math.Log(max(share, 1e-300))))
	}
	for k := range c.rise {
		c.rise[k] = entropy(k+1) - entropy(k)
	}
	return c
}

func (c *census) addTour(t *Tour, count int32) {
	for node, links := range t.links {
		for _, to := range links {
			if to > int32(node) {
				c.add(graph.Edge{A: int32(node), B: to}, count)
			}
		}
	}
}

func (c *census) add(e graph.Edge, count int32) {
	node, to := min(e.A, e.B), max(e.A, e.B)
	list := c.counts[node]
	for i := range list {
		if list[i].to == to {
			list[i].count += count
			if list[i].count == 0 {
				list[i] = list[len(list)-1]
				c.counts[node] = list[:len(list)-1]
			}
			return
		}
	}
	c.counts[node] = append(list, tally{to, count})
}

func (c *census) count(e graph.Edge) int32 {
	to := max(e.A, e.B)
	for _, t := range c.counts[min(e.A, e.B)] {
		if t.to == to {
			return t.count
		}
	}
	return 0
}

func (c *census) note(change *Change) {
	for _, e := range change.In {
		c.add(e, 1)
	}
	for _, e := range change.Out {
		c.add(e, -1)
	}
}

// merit is a change's gain for each unit of entropy that the population loses by it.
func (c *census) merit(change *Change) float64 {
	loss := 0.0
	for i, out := range change.Out {
		loss += c.rise[c.count(out)-1] - c.rise[c.count(change.In[i])]
	}
	return float64(change.Gain) / max(loss, 1e-9)
}
