package job

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/panics"
	"github.com/hulltour/hulltour/internal/solve"
)

// SolvePoints is Solve for points that come from no file. It gives the tour that
// a list of them would get.
func (r Runner) SolvePoints(ctx context.Context, points []geom.Point, options Options) (tour solve.Tour, err error) {
	board := &format.Board{Groups: []format.Group{{Stops: geom.Stops{Points: points}}}}
	if err := checkPoints(board); err != nil {
		return solve.Tour{}, err
	}
	if options.Remakes() {
		return solve.Tour{}, errors.New("bits and panels need a file with the sizes of its holes")
	}
	if len(points) == 0 {
		return solve.Tour{Optimal: true}, ctx.Err()
	}
	var tours []Tour
	var interruption error
	caught := panics.Catch(func() {
		tours, interruption, err = newFile("", options, board).solve(ctx, options, r, format.NoUnit)
	})
	if caught != nil {
		return solve.Tour{}, caught
	}
	if err != nil {
		return solve.Tour{}, err
	}
	t := &tours[0]
	tour = solve.Tour{Route: t.Route, Method: t.Method, Length: t.Length, InputLength: t.InputLength, LowerBound: t.LowerBound, Optimal: t.Optimal}
	if interruption == nil && options.Exact && !tour.Optimal {
		return tour, &UnprovenError{Length: tour.Length, LowerBound: tour.LowerBound}
	}
	return tour, interruption
}

// checkPoints holds a board of one group to the limits that the readers keep.
func checkPoints(board *format.Board) error {
	points := board.Groups[0].Points
	if len(points) > format.MaxPoints {
		return format.ErrTooManyPoints
	}
	for i, p := range points {
		if !(math.Abs(p.X) <= geom.MaxCoordinate && math.Abs(p.Y) <= geom.MaxCoordinate) {
			return fmt.Errorf("point %d is (%g, %g): want numbers of at most %g", i, p.X, p.Y, geom.MaxCoordinate)
		}
	}
	return board.CheckSpread()
}
