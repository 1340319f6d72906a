package job

import (
	"fmt"
	"slices"

	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/format/excellon"
)

// mostReadings is how many number formats a user is asked to choose from.
const mostReadings = 6

// Readings returns a drill file as read in each number format that it may have, the
// assumed one first. There are none if the format is settled.
func (j Job) Readings() ([]*File, error) {
	j.Options.Shop = Shop{}
	file, err := Read(j)
	if err != nil || file.Format != catalog.Excellon || !file.Guessed() {
		return nil, err
	}
	study, err := excellon.Examine(j.Data, j.Options.Reading().Drill)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", j.Name, err)
	}
	var readings []*File
	for _, candidate := range likeliest(study) {
		if reading, err := Read(j.ReadAs(candidate.Format)); err == nil {
			readings = append(readings, reading)
		}
	}
	return readings, nil
}

// likeliest puts first what agrees with the file's own words, and leaves out what no board can be.
func likeliest(study *excellon.Study) []*excellon.Candidate {
	all := study.Candidates()
	agrees := func(c *excellon.Candidate) bool {
		given := study.Given(c.Format)
		return given != nil && given.SameAs(c)
	}
	tiers := []func(*excellon.Candidate) bool{
		func(c *excellon.Candidate) bool { return c.IsSound() && agrees(c) },
		agrees,
		(*excellon.Candidate).IsSound,
		func(c *excellon.Candidate) bool { return !c.IsImpossible() },
	}
	chosen := []*excellon.Candidate{all[0]}
	for _, fits := range tiers {
		for _, candidate := range all {
			if fits(candidate) && !slices.Contains(chosen, candidate) {
				chosen = append(chosen, candidate)
			}
		}
	}
	return chosen[:min(len(chosen), mostReadings)]
}

// ReadAs returns the job with a number format on the user's word.
func (j Job) ReadAs(f excellon.NumberFormat) Job {
	j.Options.DrillFormat = f
	j.Options.DrillEvidence = excellon.Evidence{}
	return j
}
