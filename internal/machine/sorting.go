package machine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// role is what a tool is for. The roles work in this order.
type role uint8

const (
	drill role = iota
	cutter
	router
)

// sorting deals the stops of boards among tools.
type sorting struct {
	Rack
	scale float64
	tools []*tool
	// routing has the router of each pass of routed cuts, whose order is the input's.
	routing           []*tool
	resized           []format.Resize
	misfits, warnings []string
}

type tool struct {
	role role
	// size is in mm.
	size float64
	format.Group
}

func (s *sorting) toolFor(role role, size float64) *tool {
	for _, t := range s.tools {
		if t.role == role && (t.size == size || s.Bits == nil && math.Abs(t.size-size) <= sameSize) {
			return t
		}
	}
	t := &tool{role: role, size: size, Group: format.Group{Diameter: size / s.scale}}
	s.tools = append(s.tools, t)
	return t
}

func (s *sorting) add(board *format.Board) error {
	for i := range board.Groups {
		if err := s.addDrilling(&board.Groups[i]); err != nil {
			return err
		}
	}
	for index, pass := range board.InOrder(board.InputRoutes()) {
		s.addRouting(&board.Groups[index], pass)
	}
	return nil
}

func isRouted(group *format.Group, visit format.Visit) bool {
	return visit.Slot >= 0 && group.Slots[visit.Slot].OneWay
}

func (s *sorting) addDrilling(group *format.Group) error {
	name := cmp.Or(group.Tool, "the list")
	switch {
	case group.MixedSizes:
		return fmt.Errorf("the holes of %s differ in size: set --tool-column to their column of diameters", name)
	case group.Diameter <= 0:
		return fmt.Errorf("the diameter of %s is not known, so no bit can be chosen for it", name)
	}
	var drilled []format.Visit
	for _, visit := range group.Visits(group.InputRoute()) {
		if !isRouted(group, visit) {
			drilled = append(drilled, visit)
		}
	}
	if len(drilled) == 0 {
		return nil
	}
	size := group.Diameter * s.scale
	t, bore := s.choose(size)
	if t == nil {
		s.misfits = append(s.misfits, fmt.Sprintf("%.4g mm (%s)", size, name))
		return nil
	}
	if math.Abs(t.size-size) > listedChange {
		s.resized = append(s.resized, format.Resize{Tool: group.Tool, From: size, To: t.size, Milled: bore > t.size, Cuts: len(drilled)})
	}
	for _, visit := range drilled {
		t.Take(group, visit, geom.Point{})
		if t.role == cutter {
			t.Bores = append(t.Bores, bore/s.scale)
		}
	}
	return nil
}

// choose returns the tool for holes of a size, or nil, and how wide it makes them.
func (s *sorting) choose(size float64) (t *tool, bore float64) {
	bit, fits := s.nearest(size)
	switch {
	case fits:
		return s.toolFor(drill, bit), bit
	case s.Cutter == 0 || size < s.Cutter-s.Tolerance-sameSize:
		return nil, 0
	case size < s.Cutter+leastBore:
		return s.toolFor(cutter, s.Cutter), s.Cutter
	}
	return s.toolFor(cutter, s.Cutter), size
}

func (s *sorting) addRouting(group *format.Group, pass geom.Route) {
	var t *tool
	var stops []int32
	for _, visit := range group.Visits(pass) {
		if !isRouted(group, visit) {
			continue
		}
		if t == nil {
			t = s.routerFor(group)
		}
		stops = append(stops, int32(len(t.Points)))
		t.Take(group, visit, geom.Point{})
		if t.role == cutter {
			t.Bores = append(t.Bores, t.Diameter)
		}
	}
	if t != nil {
		t.Passes = append(t.Passes, stops)
		s.routing = append(s.routing, t)
	}
}

// routerFor is the cutter only where that is of the very size.
func (s *sorting) routerFor(group *format.Group) *tool {
	size := group.Diameter * s.scale
	if math.Abs(size-s.Cutter) <= sameSize {
		return s.toolFor(cutter, s.Cutter)
	}
	known := len(s.tools)
	t := s.toolFor(router, size)
	if s.Bits != nil && len(s.tools) > known {
		s.warnings = append(s.warnings, fmt.Sprintf("the routed cuts of %s need an end mill of %.4g mm, beside the bits", group.Tool, size))
	}
	return t
}

// finish gives a board the tools as its groups. A bit's number is its place in the
// rack, so that it is the same in every program.
func (s *sorting) finish(board *format.Board) {
	slices.SortStableFunc(s.tools, func(a, b *tool) int {
		if a.role == router && b.role == router {
			return 0
		}
		return cmp.Or(cmp.Compare(a.role, b.role), cmp.Compare(a.size, b.size))
	})
	board.Groups, board.Sequence, board.Resized = nil, nil, s.resized
	number := len(s.Bits)
	for i, t := range s.tools {
		if place, found := slices.BinarySearch(s.Bits, t.size); found && t.role == drill {
			t.Tool = "T" + strconv.Itoa(place+1)
		} else {
			number++
			t.Tool = "T" + strconv.Itoa(number)
		}
		if t.closeDrilling() {
			board.Sequence = append(board.Sequence, i)
		}
		board.Groups = append(board.Groups, t.Group)
	}
	for _, t := range s.routing {
		board.Sequence = append(board.Sequence, slices.Index(s.tools, t))
	}
	board.ToolChanges = board.CountChanges()
}

// closeDrilling makes a first pass of the stops that are in none, and reports whether there are any.
func (t *tool) closeDrilling() bool {
	routed := slices.Concat(t.Passes...)
	var drilled []int32
	for stop := range int32(len(t.Points)) {
		if _, found := slices.BinarySearch(routed, stop); !found {
			drilled = append(drilled, stop)
		}
	}
	if len(drilled) > 0 {
		t.Passes = slices.Insert(t.Passes, 0, drilled)
	}
	if len(t.Passes) == 1 {
		t.Passes = nil
	}
	return len(drilled) > 0
}
