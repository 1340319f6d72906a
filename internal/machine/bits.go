package machine

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
)

const (
	// DefaultTolerance, in mm, lets a rack in steps of 0.2 mm take every size between its bits.
	DefaultTolerance = 0.1
	// sameSize is by how much two diameters may differ, in mm, and be one bit. It is the rounding
	// of four decimals of an inch.
	sameSize = 0.0013
	// listedChange is the least change of size that is listed, in mm: 0.0315 in is 0.8 mm.
	listedChange = 0.0005
	// leastBore is how much wider than the cutter a hole must be, in mm, to be worth a helix.
	leastBore = 0.02
	// maxBits leaves tool numbers for a cutter and routers below GRBL's 255.
	maxBits = 200
)

// bitSize is the range of a bit's diameter.
var bitSize = span{0.01, 100}

// Sizes are the diameters of bits, in mm and ascending.
type Sizes []float64

// ParseSize reads the diameter of one bit.
func ParseSize(text string) (float64, error) {
	size, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(text, "mm")), 64)
	if err != nil || !bitSize.holds(size) {
		return 0, fmt.Errorf("%q is no diameter: want millimetres %s", text, bitSize)
	}
	return size, nil
}

// ParseSizes reads a list such as "0.6,0.8,1.0", in any order.
func ParseSizes(text string) (sizes Sizes, err error) {
	for item := range strings.SplitSeq(text, ",") {
		size, err := ParseSize(item)
		if err != nil {
			return nil, err
		}
		sizes = append(sizes, size)
	}
	slices.Sort(sizes)
	if sizes = slices.Compact(sizes); len(sizes) > maxBits {
		return nil, fmt.Errorf("more than %d bits", maxBits)
	}
	return sizes, nil
}

// ParseTolerance reads by how many mm a bit may differ from a hole.
func ParseTolerance(text string) (float64, error) {
	within := span{0, bitSize.most}
	tolerance, err := strconv.ParseFloat(strings.TrimSuffix(text, "mm"), 64)
	if err != nil || !within.holds(tolerance) {
		return 0, fmt.Errorf("%q is no tolerance: want millimetres %s", text, within)
	}
	return tolerance + 0, nil
}

func (s Sizes) String() string {
	var texts []string
	for _, size := range s {
		texts = append(texts, numberText(size))
	}
	return strings.Join(texts, ",")
}

// Rack is the tools at hand.
type Rack struct {
	// Bits is nil where every size that a board asks for is at hand.
	Bits      Sizes
	Tolerance float64
	// Cutter, unless 0, is the diameter of an end mill for what no bit fits.
	Cutter float64
}

// nearest returns the bit for a size. Of two that are as near it takes the larger, in
// whose hole a lead still fits.
func (r Rack) nearest(size float64) (bit float64, fits bool) {
	const lastBits = 1e-9
	if r.Bits == nil {
		return size, r.Cutter == 0 || size < r.Cutter+sameSize
	}
	for _, candidate := range r.Bits {
		if bit == 0 || math.Abs(candidate-size) <= math.Abs(bit-size)+lastBits {
			bit = candidate
		}
	}
	return bit, math.Abs(bit-size) <= r.Tolerance+sameSize
}

// Fit returns the board as the rack cuts it: one group for each bit, from small to
// large, then the cutter's, and last the routed cuts. Those keep a tool of their own
// size, as a drill would break in them. Scale is the mm in the board's unit.
//
// The board's Resized lists every change. The error names the sizes that fit nothing.
func (r Rack) Fit(board *format.Board, scale float64) (*format.Board, error) {
	s := sorting{Rack: r, scale: scale}
	if err := s.add(board); err != nil {
		return nil, err
	}
	if len(s.misfits) > 0 {
		return nil, fmt.Errorf("no bit is within %g mm of %s: add to --bits, raise --bit-tolerance, or name a cutter no wider with --mill-holes",
			r.Tolerance, strings.Join(s.misfits, ", "))
	}
	fitted := *board
	fitted.Warnings = append(slices.Clip(board.Warnings), s.warnings...)
	s.finish(&fitted)
	return &fitted, nil
}
