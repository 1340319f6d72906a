package render

import (
	"archive/zip"
	"bytes"
	"fmt"
	"path"
	"strings"
	"time"

	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/format/gcode"
)

// File is one that a job gives.
type File struct {
	// Name is as untrusted as the job's.
	Name    string
	Content []byte
}

// Output is what a job gives: one file, or a program for each bit in the order of their use.
type Output struct {
	Files []File
	// zipName is set where there is a file for each bit, however many that makes.
	zipName string
}

func single(name string, content []byte) Output { return Output{Files: []File{{name, content}}} }

// perBit names programs like "board-2of7-0.8mm.ngc". The count shows up a file that is
// missing, or left from a run with other bits.
func perBit(zipName string, programs []gcode.Program) Output {
	extension := catalog.AsGCode.Export().Extension
	stem := strings.TrimSuffix(zipName, path.Ext(zipName))
	output := Output{zipName: zipName}
	total := fmt.Sprint(len(programs))
	for i, program := range programs {
		part := strings.TrimSuffix(fmt.Sprintf("%s-%0*dof%s-%s", stem, len(total), i+1, total, program.Bit), "-")
		output.Files = append(output.Files, File{part + extension, program.Text})
	}
	return output
}

// AsOne returns the output as a single file, which for a program for each bit is a zip.
func (o Output) AsOne() File {
	if o.zipName == "" {
		return o.Files[0]
	}
	// A fixed date keeps the bytes the same from run to run.
	epoch := time.Date(1980, time.January, 1, 0, 0, 0, 0, time.UTC)
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, file := range o.Files {
		name := file.Name[strings.LastIndexAny(file.Name, `/\`)+1:]
		// Writing to memory cannot fail.
		member, _ := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: epoch})
		_, _ = member.Write(file.Content)
	}
	_ = archive.Close()
	return File{o.zipName, packed.Bytes()}
}
