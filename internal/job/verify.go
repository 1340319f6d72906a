package job

import (
	"fmt"
	"slices"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// rewrite writes the file in its new order and reads that back. It fails
// unless the output cuts what the input cut, in the order of routes.
func (f *File) rewrite(routes []geom.Route) ([]byte, *format.Board, error) {
	output, err := f.document.Reorder(routes)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", f.name, err)
	}
	written, err := f.document.ReadBack(output)
	if err == nil {
		err = sameCuts(f.Board, routes, written)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: the output was withheld, as it does not read back as the input: %w", f.name, err)
	}
	return output, written, nil
}

func sameCuts(input *format.Board, routes []geom.Route, output *format.Board) error {
	if len(output.Groups) != len(input.Groups) {
		return fmt.Errorf("%d tools in place of %d", len(output.Groups), len(input.Groups))
	}
	for i := range input.Groups {
		if err := sameGroup(&input.Groups[i], routes[i], &output.Groups[i]); err != nil {
			return fmt.Errorf("tool %q: %w", input.Groups[i].Tool, err)
		}
	}
	return nil
}

func sameGroup(input *format.Group, route geom.Route, output *format.Group) error {
	if output.Tool != input.Tool || output.Diameter != input.Diameter {
		return fmt.Errorf("became tool %q of diameter %g", output.Tool, output.Diameter)
	}
	if output.Holes() != input.Holes() || len(output.Slots) != len(input.Slots) {
		return fmt.Errorf("%d holes and %d slots in place of %d and %d",
			output.Holes(), len(output.Slots), input.Holes(), len(input.Slots))
	}
	for position, visit := range input.Visits(route) {
		slot := output.SlotAt(int32(position))
		if output.Points[position] != visit.Entry || (slot < 0) != (visit.Slot < 0) {
			return fmt.Errorf("stop %d moved from %v to %v", visit.Stop, visit.Entry, output.Points[position])
		}
		if slot < 0 {
			continue
		}
		if !slices.Equal(output.Path(slot), input.Way(visit)) || output.Slots[slot].OneWay != input.Slots[visit.Slot].OneWay {
			return fmt.Errorf("the cut from %v takes another path", visit.Entry)
		}
	}
	return nil
}
