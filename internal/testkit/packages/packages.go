// Package packages scores the G-code that fabrication packages get unaided,
// against their known holes.
package packages

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/files"
	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/render"
)

// Mark is what became of a drill file. The worse has the higher value.
type Mark int

// The marks.
const (
	Right Mark = iota
	Refused
	Wrong
)

func (m Mark) String() string { return [...]string{"right", "refused", "WRONG"}[m] }

// Score is the mark of one file of a package.
type Score struct {
	Package, Member string
	Mark            Mark
	// Detail is what settled the format, or what went amiss.
	Detail string
}

// truth is a row of expected.tsv.
type truth struct {
	holes int
	box   geom.Box
}

// ScoreAll reads a folder's expected.tsv, whose columns begin with file, member,
// format, hits, min_x, min_y, max_x and max_y. A program for a member without a
// row is wrong, unless that is drill data as Gerber or lies in an archive of its own.
func ScoreAll(dir string) (scores []Score, err error) {
	table, err := os.Open(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		return nil, err
	}
	defer table.Close()
	reader := csv.NewReader(table)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, err
	}
	var names []string
	truths := map[string]map[string]truth{}
	for _, row := range rows[1:] {
		if truths[row[0]] == nil {
			truths[row[0]] = map[string]truth{}
			names = append(names, row[0])
		}
		if truths[row[0]][row[1]], err = parseTruth(row[3:8]); err != nil {
			return nil, err
		}
	}
	for _, name := range names {
		scores = append(scores, scorePackage(dir, name, truths[name])...)
	}
	return scores, nil
}

func parseTruth(cells []string) (truth, error) {
	var numbers [5]float64
	for i, cell := range cells {
		var err error
		if numbers[i], err = strconv.ParseFloat(cell, 64); err != nil {
			return truth{}, err
		}
	}
	box := geom.Box{Min: geom.Point{X: numbers[1], Y: numbers[2]}, Max: geom.Point{X: numbers[3], Y: numbers[4]}}
	return truth{holes: int(numbers[0]), box: box}, nil
}

func scorePackage(dir, name string, truths map[string]truth) (scores []Score) {
	finder := files.Finder{}
	for input, err := range finder.Find([]string{filepath.Join(dir, name)}) {
		member := strings.TrimPrefix(input.Name, name+"/")
		want, expected := truths[member]
		delete(truths, member)
		var file *job.File
		if err == nil {
			file, err = program(input)
		}
		score := Score{Package: name, Member: member}
		switch {
		case !expected && (err != nil || len(file.Groups) == 0 || file.Format == catalog.Gerber || strings.Contains(member, ".zip/")):
			continue
		case !expected:
			score.Mark, score.Detail = Wrong, "a program for a file that is no drill file"
		case err != nil:
			score.Mark, score.Detail = Refused, err.Error()
		default:
			score.Mark, score.Detail = compare(file, want)
		}
		scores = append(scores, score)
	}
	for member := range truths {
		scores = append(scores, Score{Package: name, Member: member, Mark: Refused, Detail: "passed over"})
	}
	return scores
}

// program returns the file if a batch would write G-code for it.
func program(input files.Input) (*job.File, error) {
	file, err := job.Read(job.Job{Name: input.Name, Options: input.Options, Data: input.Data})
	if err != nil {
		return nil, err
	}
	form := render.Form{As: catalog.AsGCode}
	if err := form.WhyNotAmongOthers(file); err != nil {
		return nil, err
	}
	_, err = file.Programs(file.InputRoutes(), job.Setup{})
	return file, err
}

func compare(file *job.File, want truth) (Mark, string) {
	const tolerance = 0.002 // mm
	var holes []geom.Point
	for _, group := range file.Groups {
		for stop, point := range group.Points {
			if group.SlotAt(int32(stop)) < 0 {
				holes = append(holes, point)
			}
		}
	}
	box := geom.Bounds(holes)
	off := math.Max(geom.Metric{}.Dist(box.Min, want.box.Min), geom.Metric{}.Dist(box.Max, want.box.Max))
	if len(holes) != want.holes || off > tolerance {
		return Wrong, fmt.Sprintf("%d holes in %v, as %s by %s; want %d in %v", len(holes), box, file.NumberFormat, file.SettledBy, want.holes, want.box)
	}
	return Right, file.NumberFormat + " by " + file.SettledBy
}
