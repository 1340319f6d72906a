package csv

import (
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
)

// Write lists any board's stops in the order of routes. Positions and input
// indexes count from 1 within each tool; only slots have an end.
func Write(board *format.Board, routes []geom.Route) []byte {
	out := []byte("x,y,tool,diameter,position,input_index,end_x,end_y,unit\n")
	for i := range board.Groups {
		group := &board.Groups[i]
		toolCell := "," + textCell(group.Tool) + ","
		for position, visit := range group.Visits(routes[i]) {
			out = append(appendPoint(out, visit.Entry), toolCell...)
			if group.Diameter != 0 {
				out = format.AppendNumber(out, group.Width(visit.Stop))
			}
			out = strconv.AppendInt(append(out, ','), int64(position)+1, 10)
			out = strconv.AppendInt(append(out, ','), int64(visit.Stop)+1, 10)
			if visit.Slot >= 0 {
				out = appendPoint(append(out, ','), visit.Exit)
			} else {
				out = append(out, ",,"...)
			}
			out = append(append(append(out, ','), board.Unit...), '\n')
		}
	}
	return out
}

func appendPoint(out []byte, p geom.Point) []byte {
	return format.AppendNumber(append(format.AppendNumber(out, p.X), ','), p.Y)
}

// textCell quotes text, and keeps a spreadsheet from taking it for a formula.
func textCell(text string) string {
	if text != "" && strings.IndexByte("=+-@", text[0]) >= 0 {
		text = "'" + text
	}
	if strings.ContainsAny(text, `,;"`) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}
