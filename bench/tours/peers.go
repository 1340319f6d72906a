//go:build unix

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// solver is one entrant of the race.
type solver struct {
	name  string
	score func(in instance, limit time.Duration) (score, error)
}

// outcome is one run. Order is nil if a peer gave no tour in time.
type outcome struct {
	order []int32
	bound float64
	cpu   time.Duration
}

func (s settings) solvers() []solver {
	solvers := []solver{{"hulltour", s.scorer(ours)}}
	if s.release != "" {
		solvers = append(solvers, solver{"release", s.releaseScore})
	}
	for _, p := range []peer{{"linkern", s.linkern, linkernArguments, linkernTour}, {"LKH", s.lkh, lkhArguments(quickStart), lkhTour}} {
		if _, err := exec.LookPath(p.binary); err == nil {
			solvers = append(solvers, solver{p.name, s.scorer(p.run)})
		} else if p.binary != "" {
			fmt.Fprintf(os.Stderr, "%s is left out: %v\n", p.name, err)
		}
	}
	return solvers
}

// peer is another solver, run as a process that writes a tour file.
type peer struct {
	name, binary string
	arguments    func(in instance, limit time.Duration, seed int, tourFile string) ([]string, error)
	// tour returns the fields of the file that are nodes, and the first node's number.
	tour func(text string) (nodes []string, first int)
}

func (p peer) run(in instance, limit time.Duration, seed int) (outcome, error) {
	dir, err := os.MkdirTemp("", "tours")
	if err != nil {
		return outcome{}, err
	}
	defer os.RemoveAll(dir)
	tourFile := filepath.Join(dir, "tour")
	arguments, err := p.arguments(in, limit, seed, tourFile)
	if err != nil {
		return outcome{}, err
	}
	// LKH's limit leaves out its set-up, and it only looks at the clock between trials.
	ctx, cancel := context.WithTimeout(context.Background(), 2*limit+20*time.Second)
	defer cancel()
	command := exec.CommandContext(ctx, p.binary, arguments...)
	output, err := command.CombinedOutput()
	if err != nil && ctx.Err() == nil {
		return outcome{}, fmt.Errorf("%w: %s", err, output)
	}
	result := outcome{cpu: command.ProcessState.UserTime() + command.ProcessState.SystemTime()}
	if ctx.Err() != nil {
		return result, nil
	}
	text, err := os.ReadFile(tourFile)
	if err != nil {
		return outcome{}, err
	}
	nodes, first := p.tour(string(text))
	result.order = make([]int32, len(nodes))
	for i, field := range nodes {
		node, err := strconv.Atoi(field)
		if err != nil {
			return outcome{}, err
		}
		result.order[i] = int32(node - first)
	}
	return result, nil
}

func linkernArguments(in instance, limit time.Duration, seed int, tourFile string) ([]string, error) {
	return []string{"-Q", "-s", strconv.Itoa(seed), "-R", "1000000000", "-t", fmt.Sprint(limit.Seconds()), "-o", tourFile, in.path}, nil
}

// linkernTour reads a count and then an edge a line.
func linkernTour(text string) (nodes []string, first int) {
	for _, line := range strings.Split(strings.TrimSpace(text), "\n")[1:] {
		from, _, _ := strings.Cut(line, " ")
		nodes = append(nodes, from)
	}
	return nodes, 0
}

// quickStart asks for POPMUSIC candidates and a short ascent, since LKH's default
// set-up alone takes longer than the limit on the larger instances.
const quickStart = "CANDIDATE_SET_TYPE = POPMUSIC\nINITIAL_PERIOD = 100\n"

func lkhArguments(more string) func(in instance, limit time.Duration, seed int, tourFile string) ([]string, error) {
	return func(in instance, limit time.Duration, seed int, tourFile string) ([]string, error) {
		parameters := fmt.Sprintf("PROBLEM_FILE = %s\nTOUR_FILE = %s\nSEED = %d\nTIME_LIMIT = %g\nRUNS = 1\nMAX_TRIALS = 1000000\nTRACE_LEVEL = 0\n",
			in.path, tourFile, seed, limit.Seconds())
		return []string{tourFile + ".par"}, os.WriteFile(tourFile+".par", []byte(parameters+more), 0o600)
	}
}

func lkhTour(text string) (nodes []string, first int) {
	_, section, _ := strings.Cut(text, "TOUR_SECTION")
	section, _, _ = strings.Cut(section, "-1")
	return strings.Fields(section), 1
}
