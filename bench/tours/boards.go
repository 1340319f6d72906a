//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/geom"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/solve"
)

// eachBoard gives work the real drill files, each with its true number format.
func (s settings) eachBoard(work func(job.Job) error) error {
	rows, err := readTable(filepath.Join(s.data, "drill", "expected.tsv"))
	if err != nil {
		return err
	}
	for _, r := range rows {
		j := job.Job{Name: r["file"]}
		if j.Data, err = os.ReadFile(filepath.Join(s.data, "drill", j.Name)); err != nil {
			return err
		}
		_ = j.Options.Set("drill-format", r["format"]) // a file without holes has none
		if err := work(j); err != nil {
			return err
		}
	}
	return nil
}

// toolsOf returns an open path through the round holes of each real tool that has so many.
func (s settings) toolsOf(fewest, most int) (problems []solve.Problem, err error) {
	err = s.eachBoard(func(j job.Job) error {
		file, err := job.Read(j)
		if err != nil {
			return err
		}
		for i := range file.Groups {
			if holes := roundHoles(&file.Groups[i]); fewest <= len(holes) && len(holes) <= most {
				problems = append(problems, solve.Problem{Stops: geom.Stops{Points: holes}})
			}
		}
		return nil
	})
	return problems, err
}

func countProven(tours []solve.Tour) (proven int) {
	for _, tour := range tours {
		if tour.Optimal {
			proven++
		}
	}
	return proven
}

// boards solves what expected.tsv measures: an open path through each tool's round holes.
func (s settings) boards() error {
	problems, err := s.toolsOf(1, format.MaxPoints)
	if err != nil {
		return err
	}
	rows, err := readTable(filepath.Join(s.data, "drill", "expected.tsv"))
	if err != nil {
		return err
	}
	var lkh float64
	for _, r := range rows {
		travel, err := strconv.ParseFloat(r["travel_lkh"], 64)
		if err != nil {
			return err
		}
		lkh += travel
	}
	printHeader("Seed", "As exported", "Travel", "Against LKH", "Bound below travel", "Proven optimal", "CPU")
	for seed := range s.seeds {
		tours, cpu, err := timedSolve(problems, solve.Options{Seed: uint64(seed)})
		if err != nil {
			return err
		}
		var exported, travel, bound float64
		for _, tour := range tours {
			exported, travel, bound = exported+tour.InputLength, travel+tour.Length, bound+tour.LowerBound
		}
		printRow(strconv.Itoa(seed), fmt.Sprintf("%.0f mm", exported), fmt.Sprintf("%.0f mm", travel), fmt.Sprintf("%+.3f%%", 100*(travel/lkh-1)),
			fmt.Sprintf("%.2f%%", 100*(1-bound/travel)), fmt.Sprintf("%d of %d", countProven(tours), len(tours)), fmt.Sprintf("%.1f s", cpu.Seconds()))
	}
	return nil
}

func roundHoles(group *format.Group) (holes []geom.Point) {
	for _, visit := range group.Visits(group.InputRoute()) {
		if visit.Slot < 0 {
			holes = append(holes, visit.Entry)
		}
	}
	return holes
}
