package files_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/files"
	"github.com/hulltour/hulltour/internal/job"
)

func TestMerge(t *testing.T) {
	const (
		plated   = "M48|METRIC|T1C1.0|T2C0.8|%|T1|X1.0Y1.0|T2|X5.0Y1.0|M30"
		unplated = "M48|INCH|T1C0.0315|T2C0.125|%|T2|X1.0Y1.0|T1|X0.5Y0.5|M30"
		twice    = "M48|METRIC|T1C1.0|T2C1.0|%|T1|X1.0Y1.0|T2|X5.0Y1.0|M30"
		guessed  = "M48|INCH|T1C0.03|%|T1|X010000Y020000|X020000Y010000|M30"
	)
	for _, c := range []struct {
		content map[string]string
		want    string
	}{
		{map[string]string{"b-PTH.drl": plated, "b-NPTH.drl": unplated}, "merged.drl 0.8001x2 1x1 3.175x1"},
		{map[string]string{"b.drl": plated, "rev2/b.drl": unplated, "list.csv": "x,y|1,2"}, "list.csv 0x1;b.drl 1x1 0.8x1;rev2/b.drl 3.175x1 0.8001x1"},
		{map[string]string{"b.drl": twice}, "merged.drl 1x2"},
		{map[string]string{"a.drl": plated, "b.drl": twice}, "a.drl and b.drl both have a hole at X 1 Y 1"},
		{map[string]string{"a.drl": plated, "b.drl": guessed}, "b.drl: no new drill file from a guessed number format"},
		{map[string]string{"a.drl": plated, "b-in1-in2.drl": unplated}, "b-in1-in2.drl: its holes seem to be blind"},
		{map[string]string{"a.drl": plated, "b.drl": "; #@! TF.FileFunction,Plated,1,2,Blind|" + unplated}, "b.drl: its holes seem to be blind"},
		{map[string]string{"a.drl": plated, "b.drl": ""}, "nothing is merged: b.drl"},
	} {
		dir := t.TempDir()
		for name, text := range c.content {
			file := filepath.Join(dir, name)
			if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile(file, []byte(strings.ReplaceAll(text, "|", "\n")), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		var got []string
		for input, err := range (&files.Finder{Merge: true}).Find([]string{dir}) {
			got = append(got, describeInput(input, err))
		}
		if text := strings.Join(got, ";"); !strings.Contains(text, c.want) {
			t.Errorf("%v:\ngot  %s\nwant %s", c.content, text, c.want)
		}
	}
}

// describeInput gives each tool's diameter and count, or the error.
func describeInput(input files.Input, err error) string {
	var file *job.File
	if err == nil {
		file, err = job.Read(job.Job{Name: input.Name, Options: input.Options, Data: input.Data})
	}
	if err != nil {
		return err.Error()
	}
	text := input.Name
	for _, group := range file.Groups {
		text += fmt.Sprintf(" %.4gx%d", group.Diameter, len(group.Points))
	}
	return text
}
