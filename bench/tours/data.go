//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/hulltour/hulltour/internal/format/tsplib"
	"github.com/hulltour/hulltour/internal/solve"
)

// unseen has 17 instances of 439 to 18,512 points that the solver was not tuned on.
var unseen = strings.Fields("pr439 rat575 p654 u724 rat783 dsj1000 pr1002 vm1084 rl1304 nrw1379 u1432 d1655 rl1889 rl5934 rl11849 brd14051 d18512")

var drilling = strings.Fields("pcb442 d657 u1060 pcb1173 d1291 fl1400 fl1577 u1817 d2103 u2319 pcb3038 fl3795 pla7397")

// instance is a TSPLIB problem with its published optimum.
type instance struct {
	solve.Problem
	name, path string
	optimum    float64
}

func (s settings) instance(name string) (instance, error) {
	rows, err := readTable(filepath.Join(s.data, "tsplib", "optima.tsv"))
	if err != nil {
		return instance{}, err
	}
	// The second table need not be there.
	more, _ := readTable(filepath.Join(s.data, "tsplib", "more-optima.tsv"))
	rows = append(rows, more...)
	at := slices.IndexFunc(rows, func(r row) bool { return r["name"] == name })
	if at < 0 {
		return instance{}, fmt.Errorf("optima.tsv does not list %q", name)
	}
	in := instance{name: name}
	if in.optimum, err = strconv.ParseFloat(rows[at]["optimum"], 64); err != nil {
		return in, err
	}
	if in.path, err = filepath.Abs(filepath.Join(s.data, "tsplib", name+".tsp")); err != nil {
		return in, err
	}
	text, err := os.ReadFile(in.path)
	if err != nil {
		return in, err
	}
	document, err := tsplib.Read(text)
	if err != nil {
		return in, fmt.Errorf("%s: %w", in.path, err)
	}
	board := document.Board()
	in.Problem = solve.Problem{Stops: board.Groups[0].Stops, Cost: board.Cost, Closed: true}
	return in, nil
}

// row is a line of a tab-separated file, by column name.
type row map[string]string

func readTable(path string) ([]row, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	names := strings.Split(lines[0], "\t")
	var rows []row
	for _, line := range lines[1:] {
		r := row{}
		for i, cell := range strings.SplitN(line, "\t", len(names)) {
			r[names[i]] = cell
		}
		rows = append(rows, r)
	}
	return rows, nil
}
