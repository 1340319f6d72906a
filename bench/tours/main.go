//go:build unix

// Tours measures the general solver on one core and prints tables for
// docs/benchmarks.md. Every tour is checked and measured again.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"
)

const usage = `Usage: go run ./bench/tours [flags] WORK...

WORK is one of
  drilling   the 13 TSPLIB drilling instances, against the peers
  unseen     17 TSPLIB instances that the solver was not tuned on, against the peers
  NAME       one TSPLIB instance, such as pla33810, against the peers
  boards     the real drill files at default effort
  proofs     their 20 tools of 220 to 900 holes, with 25 s each for a proof
  machine    the minutes that their programs take, against other clocks
  rapids     their order for a machine's time, against LKH on the matrix of times
  shapes     100,000 points of each awkward shape, and a million uniform ones, at default effort
  panels     the three largest tools as panels of 20,000 holes or more, and tight clusters, in 1 s

Flags:
`

type settings struct {
	data, linkern, lkh, release, grbl, plot string
	limits                                  []time.Duration
	seeds                                   int
}

func main() {
	s := settings{limits: []time.Duration{time.Second, 5 * time.Second}}
	flag.StringVar(&s.data, "data", "../shared/data", "the `folder` that holds tsplib/ and drill/")
	flag.StringVar(&s.linkern, "linkern", "linkern", "linkern's `binary`; left out if not found")
	flag.StringVar(&s.lkh, "lkh", "LKH", "LKH's `binary`; left out if not found")
	flag.StringVar(&s.release, "release", "", "this program's `binary` as another version built it, to run beside this one")
	flag.StringVar(&s.grbl, "grbl", "", "a `binary` that runs GRBL's parser and planner on a $$ listing and a program, and prints the seconds")
	flag.StringVar(&s.plot, "plot", "", "write a plot of excess against time to this SVG `file`")
	flag.IntVar(&s.seeds, "seeds", 3, "runs to take the mean of")
	flag.Func("times", "time `limits` (default 1s,5s)", s.setLimits)
	flag.Usage = func() {
		fmt.Fprint(os.Stderr, usage)
		flag.PrintDefaults()
	}
	flag.Parse()
	if flag.NArg() == 0 || s.seeds < 1 {
		flag.Usage()
		os.Exit(2)
	}
	// The garbage collector may not have a core to itself.
	runtime.GOMAXPROCS(1)
	if err := s.run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "tours:", err)
		os.Exit(1)
	}
}

func (s *settings) setLimits(list string) error {
	s.limits = nil
	for text := range strings.SplitSeq(list, ",") {
		limit, err := time.ParseDuration(text)
		if err != nil {
			return err
		}
		s.limits = append(s.limits, limit)
	}
	return nil
}

func (s settings) run(work []string) (err error) {
	var names []string
	for _, name := range work {
		switch name {
		case "boards":
			err = errors.Join(s.boards(), s.showRelease(name))
		case "proofs":
			err = s.proofs()
		case "panels":
			err = s.panels()
		case "unseen":
			names = append(names, unseen...)
		case "machine":
			err = s.machineTimes()
		case "rapids":
			err = s.rapids()
		case "shapes":
			err = errors.Join(shapes(), s.showRelease(name))
		case "drilling":
			names = append(names, drilling...)
		default:
			names = append(names, name)
		}
		if err != nil {
			return err
		}
	}
	if len(names) == 0 {
		return nil
	}
	return s.race(names)
}
