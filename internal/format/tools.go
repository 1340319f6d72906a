package format

import (
	"slices"
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/geom"
)

// ToolNumbers keeps a drill file's own numbers. Other tools count from 1.
func (b *Board) ToolNumbers() []int {
	const highest = 255 // GRBL takes no more.
	numbers, taken := make([]int, len(b.Groups)), map[int]bool{}
	for i, group := range b.Groups {
		number, err := strconv.Atoi(strings.TrimPrefix(strings.ToUpper(group.Tool), "T"))
		if err == nil && 1 <= number && number <= highest && !taken[number] {
			numbers[i], taken[number] = number, true
		}
	}
	free := 1
	for i := range numbers {
		for ; numbers[i] == 0; free++ {
			if !taken[free] {
				numbers[i] = free
			}
		}
	}
	return numbers
}

// CountChanges counts how often a program for the board fits another tool, the first included.
func (b *Board) CountChanges() int {
	if len(b.Groups) == 1 && b.Groups[0].Tool == "" {
		return 0
	}
	if b.Sequence == nil {
		return len(b.Groups)
	}
	return len(slices.Compact(slices.Clone(b.Sequence)))
}

// Take adds a stop of another group, moved by an offset. The visit may not be reversed.
func (g *Group) Take(from *Group, visit Visit, offset geom.Point) {
	g.Points = append(g.Points, visit.Entry.Plus(1, offset))
	if visit.Slot < 0 {
		return
	}
	isRouted := from.Slots[visit.Slot].OneWay
	g.Slots = append(g.Slots, geom.Slot{Stop: int32(len(g.Points) - 1), End: visit.Exit.Plus(1, offset), OneWay: isRouted})
	var path []Move
	if isRouted {
		for _, move := range from.Path(visit.Slot) {
			path = append(path, Move{To: move.To.Plus(1, offset), Turn: move.Turn, Centre: move.Centre.Plus(1, offset)})
		}
	}
	g.Paths = append(g.Paths, path)
}
