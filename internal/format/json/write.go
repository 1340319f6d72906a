package json

import (
	"encoding/json"
	"fmt"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

type stop struct {
	X          float64  `json:"x"`
	Y          float64  `json:"y"`
	Tool       string   `json:"tool,omitzero"`
	Diameter   float64  `json:"diameter,omitzero"`
	Position   int      `json:"position"`
	InputIndex int32    `json:"input_index"`
	EndX       *float64 `json:"end_x,omitzero"`
	EndY       *float64 `json:"end_y,omitzero"`
}

// Write lists any board's stops in the order of routes, in a form that Read
// takes. Positions and input indexes count from 1 within each tool.
func Write(board *format.Board, routes []geom.Route) ([]byte, error) {
	out := fmt.Appendf(nil, `{"unit": %q, "points": [`, board.Unit)
	separator := "\n"
	for i := range board.Groups {
		group := &board.Groups[i]
		for position, visit := range group.Visits(routes[i]) {
			row := stop{X: visit.Entry.X, Y: visit.Entry.Y, Tool: group.Tool, Diameter: group.Width(visit.Stop), Position: position + 1, InputIndex: visit.Stop + 1}
			if visit.Slot >= 0 {
				row.EndX, row.EndY = new(visit.Exit.X), new(visit.Exit.Y)
			}
			encoded, err := json.Marshal(row)
			if err != nil {
				return nil, fmt.Errorf("write JSON: %w", err)
			}
			out, separator = append(append(out, separator...), encoded...), ",\n"
		}
	}
	return append(out, "\n]}\n"...), nil
}
