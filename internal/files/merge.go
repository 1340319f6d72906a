package files

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/format/csv"
	"github.com/hulltour/hulltour/internal/format/excellon"
	"github.com/hulltour/hulltour/internal/machine"
)

// mergedName is that of the drill file which takes the place of a folder's.
const mergedName = "merged.drl"

// merging holds back the drill files of a search, by their folders.
type merging struct {
	// folders are in the order in which they came.
	folders []string
	inputs  map[string][]Input
	// failed has the folders with a file that could not be read, which may be a drill file.
	failed map[string]error
}

// holdBack reports whether an input waits for the others of its folder.
func (m *merging) holdBack(input Input, err error) bool {
	folder := path.Dir(input.Name)
	if m.inputs == nil {
		m.inputs, m.failed = map[string][]Input{}, map[string]error{}
	}
	if err != nil {
		m.failed[folder] = cmp.Or(m.failed[folder], err)
	}
	if err != nil || !input.isDrilling {
		return false
	}
	if m.inputs[folder] == nil {
		m.folders = append(m.folders, folder)
	}
	m.inputs[folder] = append(m.inputs[folder], input)
	return true
}

// emitMerged emits one input for each folder, once all files have been seen.
func (s *search) emitMerged() {
	for _, folder := range s.merging.folders {
		name := path.Join(folder, mergedName)
		merged, err := Input{}, s.merging.failed[folder]
		if err == nil {
			merged, err = s.merge(name, s.merging.inputs[folder])
		}
		if err != nil {
			merged, err = Input{Name: name}, fmt.Errorf("%s: nothing is merged: %w", name, err)
		}
		s.stopped = s.stopped || !s.yield(merged, err)
	}
}

// repeatsASize reports whether a file that could be merged has two tools of one size.
func repeatsASize(input Input) bool {
	board, err := readPart(input)
	if err != nil {
		return false
	}
	merged, err := machine.Merge([]machine.Part{{Board: board}})
	return err == nil && merged.CountChanges() < board.CountChanges()
}

func (s *search) merge(name string, inputs []Input) (Input, error) {
	if len(inputs) == 1 && !repeatsASize(inputs[0]) {
		return inputs[0], nil
	}
	// The job's id may not depend on the order of a listing or of the arguments.
	slices.SortFunc(inputs, func(a, b Input) int { return strings.Compare(a.Name, b.Name) })
	var parts []machine.Part
	var names []string
	for _, input := range inputs {
		board, err := readPart(input)
		if err != nil {
			return Input{}, err
		}
		for _, warning := range board.Warnings {
			s.Warnings = append(s.Warnings, input.Name+": "+warning)
		}
		parts = append(parts, machine.Part{Name: input.Name, Board: board})
		names = append(names, path.Base(input.Name))
	}
	board, err := machine.Merge(parts)
	if err != nil {
		return Input{}, err
	}
	data, err := excellon.Write(board, board.InputRoutes(), 1)
	if err != nil {
		return Input{}, err
	}
	s.Merged = append(s.Merged, name+" holds "+strings.Join(names, ", "))
	// What told how to read the parts must not be said of the whole.
	options := s.Options
	options.Format, options.CSV = "", csv.Options{}
	options.DrillFormat, options.DrillHint = excellon.NumberFormat{}, excellon.NumberFormat{}
	return Input{Name: name, Options: options, Data: data}, nil
}

func readPart(input Input) (*format.Board, error) {
	file, err := readPlain(input)
	if err != nil {
		return nil, err
	}
	err = excellon.WhyNotFresh(file.Board)
	if len(file.Groups) > 0 && stopsShort(input) {
		err = errors.New("its holes seem to be blind, buried or back-drilled, and must not go through the board: name the files to merge")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", input.Name, err)
	}
	return file.Board, nil
}

var (
	// partialSpanName matches how KiCad and Altium name a file for some layers only.
	partialSpanName = regexp.MustCompile(`(?i)blind|buried|back-?drill|[-_]in\d+[-_.]|\.(tx|dr)\d+$`)
	// partialSpan matches the same in an attribute, and layerPair the layers that Allegro states.
	partialSpan = regexp.MustCompile(`(?i)TF\.FileFunction,[^\n]*(blind|buried)|BackDrill`)
	layerPair   = regexp.MustCompile(`(?i)\.\.\. layers (\S+) and (\S+)`)
)

// stopsShort reports whether a drill file shows that its holes do not go through the board.
func stopsShort(input Input) bool {
	head, _ := format.Decode(input.Data[:min(len(input.Data), catalog.HeadSize)])
	if pair := layerPair.FindSubmatch(head); pair != nil {
		return !strings.EqualFold(string(pair[1]), "top") || !strings.EqualFold(string(pair[2]), "bottom")
	}
	return partialSpanName.MatchString(path.Base(input.Name)) || partialSpan.Match(head)
}
