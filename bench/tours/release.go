//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"time"
)

func (s settings) releaseCommand(arguments ...string) *exec.Cmd {
	own := []string{"-data", s.data, "-linkern", "", "-lkh", "", "-seeds", strconv.Itoa(s.seeds)}
	command := exec.Command(s.release, append(own, arguments...)...)
	command.Stderr = os.Stderr
	return command
}

// meanRow finds the excess, the seconds and the bound's shortfall in a race's last row.
var meanRow = regexp.MustCompile(`\| Mean \| ([\d.]+)% in ([\d.]+) s\D+([\d.]+)%`)

// releaseScore has another version race alone. It checks its own tours.
func (s settings) releaseScore(in instance, limit time.Duration) (result score, err error) {
	output, err := s.releaseCommand("-times", limit.String(), in.name).Output()
	if err != nil {
		return result, err
	}
	figures := meanRow.FindSubmatch(output)
	if figures == nil {
		return result, fmt.Errorf("no mean in %q", output)
	}
	for i, figure := range []*float64{&result.excess, &result.seconds, &result.shortfall} {
		if *figure, err = strconv.ParseFloat(string(figures[i+1]), 64); err != nil {
			return result, err
		}
	}
	return result, nil
}

// showRelease prints the other version's table of the same work, if there is one.
func (s settings) showRelease(work string) error {
	if s.release == "" {
		return nil
	}
	fmt.Print("\nThe release:\n")
	command := s.releaseCommand(work)
	command.Stdout = os.Stdout
	return command.Run()
}
