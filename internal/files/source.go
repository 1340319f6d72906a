package files

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/hulltour/hulltour/internal/files/packed"
	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/job"
)

// maxNesting is how many archives deep an input may lie.
const maxNesting = 4

var errNested = fmt.Errorf("archives are nested more than %d deep", maxNesting)

// source is a file on disk, in an archive or in a stream.
type source struct {
	name string
	// path is set for a file on disk.
	path string
	// named means that the user gave this very file, and alone that they gave no other.
	named, alone bool
	// size is 0 where unknown.
	size int64
	open func() (io.ReadCloser, error)
	// reopens means that open may be called again.
	reopens bool
	around  *surroundings
	depth   int
}

// buffers keeps a reader for each depth, as most files are smaller than one.
type buffers [maxNesting + 1]*bufio.Reader

// spareReaders serve a process that makes many searches of one small file each.
var spareReaders = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, catalog.HeadSize) }}

func (b *buffers) wrap(r io.Reader, depth int) *bufio.Reader {
	if b[depth] == nil {
		b[depth] = spareReaders.Get().(*bufio.Reader)
	}
	b[depth].Reset(r)
	return b[depth]
}

func (b *buffers) release() {
	for _, reader := range b {
		if reader != nil {
			reader.Reset(nil)
			spareReaders.Put(reader)
		}
	}
}

// read emits what a source holds.
func (s *search) read(src source) {
	if err := s.readSource(src); err != nil {
		s.fail(cmp.Or(src.path, src.name), err)
	}
}

func (s *search) readSource(src source) error {
	if src.depth > maxNesting {
		return errNested
	}
	file, err := src.open()
	if err != nil {
		return err
	}
	defer file.Close()
	reader := s.buffers.wrap(file, src.depth)
	head, err := reader.Peek(catalog.HeadSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	switch compression := packed.CompressionOf(head); {
	case compression != nil:
		return s.readCompressed(src, reader, compression)
	case packed.Is7z(head):
		return s.read7z(src, reader)
	case isZip(head):
		return s.readZip(src, file, reader)
	case isTar(head):
		return s.readTar(src, reader)
	}
	clues := catalog.Clues{Name: src.name, Head: head, Options: s.Options.Reading()}
	kind, whyNot := catalog.Examine(clues)
	if src.named && kind == "" {
		kind, whyNot = s.examineNamed(src, clues)
	}
	switch {
	case src.named && whyNot != nil:
		return whyNot
	case kind == "" && !src.named && !isFailedExport(src.name, head):
		s.passOver(src.name, whyNot)
		return nil
	case isJSONLines(src.name, head, s.Options):
		return s.readLines(src, reader, format.DetectEncoding(head))
	}
	data, err := readAll(src, reader)
	if err != nil {
		return err
	}
	if kind == catalog.JSON && len(data) > catalog.HeadSize && isJSONLines(src.name, data, s.Options) {
		// The first line was too long for the head to show that others follow.
		return s.readLines(src, bytes.NewReader(data), format.DetectEncoding(data))
	}
	s.emitFile(src, kind, data)
	return nil
}

// examineNamed refuses only a file that would be read if it were alone. Any other
// becomes a job, whose result says what is wrong with it.
func (s *search) examineNamed(src source, clues catalog.Clues) (catalog.Format, error) {
	clues.Standing = catalog.Alone
	kind, _ := catalog.Examine(clues)
	if kind == "" || src.alone || s.Options.Format != "" {
		return kind, nil
	}
	clues.Standing = catalog.Listed
	return catalog.Examine(clues)
}

func (s *search) passOver(name string, reason error) {
	s.PassedOver = append(s.PassedOver, PassedOver{Name: name, Reason: reason})
}

// emitFile emits the whole of a source as one input.
func (s *search) emitFile(src source, kind catalog.Format, data []byte) {
	input := Input{Name: src.name, Alone: src.alone, Options: s.Options, Data: data}
	if src.depth == 0 && src.reopens {
		input.Path = src.path
	}
	kind = cmp.Or(s.Options.Format, kind)
	// A file of no kind is an export that failed, and a merge must not pass it over.
	input.isDrilling = kind == catalog.Excellon || kind == catalog.Gerber || kind == "" && catalog.Promised(src.name) == catalog.Excellon
	switch kind {
	case catalog.Excellon:
		input.Options = s.drillOptions(src, data)
	case catalog.DXF:
		input.Options = s.drawingOptions(src)
	}
	if !src.alone && !kind.Drills() && input.Options.Shop != (job.Shop{}) && isNotHoles(input) {
		input.Options.Shop = job.Shop{}
	}
	s.emit(input, nil)
}

// isNotHoles recognises a placement file or the like, for which the bits and the
// machine of the board beside it are not meant.
func isNotHoles(input Input) bool {
	file, err := readPlain(input)
	return err == nil && file.WhyNotHoles() != nil
}

// readPlain reads an input as it is, with no other bits and no panel.
func readPlain(input Input) (*job.File, error) {
	input.Options.Shop = job.Shop{}
	return job.Read(job.Job{Name: input.Name, Options: input.Options, Data: input.Data})
}

// isFailedExport recognises a file that should be an input by its name, but is
// empty or begins with a fault. It must fail in sight rather than be passed over.
func isFailedExport(name string, head []byte) bool {
	promised := catalog.Promised(name)
	if promised == catalog.JSON { // JSON Lines, as logs are too
		return bytes.Contains(head, []byte("[["))
	}
	return promised == catalog.TSPLIB || promised != "" && len(bytes.TrimSpace(head)) == 0
}

// readAll reads a source within the limit. A large one of unknown size is
// measured first where that is possible, so that refusing it takes no memory.
func readAll(src source, reader *bufio.Reader) ([]byte, error) {
	if src.size > format.MaxBytes {
		return nil, format.ErrTooLarge
	}
	if head, err := reader.Peek(catalog.HeadSize); errors.Is(err, io.EOF) {
		return bytes.Clone(head), nil
	}
	if src.size == 0 && src.reopens {
		return measureAndRead(src, reader)
	}
	var data bytes.Buffer
	data.Grow(int(src.size) + bytes.MinRead)
	if _, err := data.ReadFrom(io.LimitReader(reader, format.MaxBytes+1)); err != nil {
		return nil, err
	}
	if data.Len() > format.MaxBytes {
		return nil, format.ErrTooLarge
	}
	return data.Bytes(), nil
}

func measureAndRead(src source, reader *bufio.Reader) ([]byte, error) {
	size, err := io.Copy(io.Discard, io.LimitReader(reader, format.MaxBytes+1))
	if err != nil {
		return nil, err
	}
	again, err := src.open()
	if err != nil {
		return nil, err
	}
	defer again.Close()
	reader.Reset(again)
	src.size, src.reopens = size, false
	return readAll(src, reader)
}

func opener(data []byte) func() (io.ReadCloser, error) {
	return func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }
}
