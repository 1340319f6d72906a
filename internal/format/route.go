package format

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/hulltour/hulltour/internal/geom"
)

// Visit is a stop as a route takes it.
type Visit struct {
	// Stop indexes the group's Points.
	Stop int32
	// Slot indexes the group's Slots, and is -1 for a round hole.
	Slot     int
	Reversed bool
	// Entry and Exit are where the tool goes down and comes up.
	Entry, Exit geom.Point
}

// SlotAt returns the index in Slots of a stop, or -1 for a round hole.
func (g *Group) SlotAt(stop int32) int {
	slot, found := slices.BinarySearchFunc(g.Slots, stop, func(s geom.Slot, stop int32) int {
		return cmp.Compare(s.Stop, stop)
	})
	if !found {
		return -1
	}
	return slot
}

// Visits yields the stops in the route's order, with their positions in it.
func (g *Group) Visits(route geom.Route) iter.Seq2[int, Visit] {
	return func(yield func(int, Visit) bool) {
		for position, stop := range route.Order {
			visit := Visit{Stop: stop, Slot: g.SlotAt(stop), Entry: g.Points[stop], Exit: g.Points[stop]}
			if visit.Slot >= 0 {
				visit.Exit = g.Slots[visit.Slot].End
				if visit.Reversed = route.Reversed[visit.Slot]; visit.Reversed {
					visit.Entry, visit.Exit = visit.Exit, visit.Entry
				}
			}
			if !yield(position, visit) {
				return
			}
		}
	}
}

// Way returns the moves of a slot as a visit makes them.
func (g *Group) Way(visit Visit) []Move {
	if visit.Reversed {
		return []Move{{To: visit.Exit}}
	}
	return g.Path(visit.Slot)
}

// InputRoutes visits each group's stops as they are listed.
func (b *Board) InputRoutes() []geom.Route {
	routes := make([]geom.Route, len(b.Groups))
	for i := range routes {
		routes[i] = b.Groups[i].InputRoute()
	}
	return routes
}

// InOrder yields the passes in the order in which the output makes them: the
// index of a group, and the stretch of its route to give to Visits.
func (b *Board) InOrder(routes []geom.Route) iter.Seq2[int, geom.Route] {
	return func(yield func(int, geom.Route) bool) {
		if b.Sequence == nil {
			slices.All(routes)(yield)
			return
		}
		rest, done := slices.Clone(routes), make([]int, len(routes))
		for _, group := range b.Sequence {
			pass := rest[group]
			if passes := b.Groups[group].Passes; passes != nil {
				pass.Order = pass.Order[:len(passes[done[group]])]
			}
			rest[group].Order, done[group] = rest[group].Order[len(pass.Order):], done[group]+1
			if !yield(group, pass) {
				return
			}
		}
	}
}

// Check returns an error unless routes has a valid route for each group.
func (b *Board) Check(routes []geom.Route) error {
	if len(routes) != len(b.Groups) {
		return fmt.Errorf("%d routes for %d tools", len(routes), len(b.Groups))
	}
	for i, route := range routes {
		if err := b.Groups[i].checkPasses(route); err != nil {
			return fmt.Errorf("tour %d: %w", i+1, err)
		}
	}
	return nil
}

func (g *Group) checkPasses(route geom.Route) error {
	if err := g.Check(route); err != nil {
		return err
	}
	rest := route.Order
	for _, pass := range g.Passes {
		for _, stop := range rest[:len(pass)] {
			if _, found := slices.BinarySearch(pass, stop); !found {
				return fmt.Errorf("route moves stop %d out of its pass", stop)
			}
		}
		rest = rest[len(pass):]
	}
	return nil
}
