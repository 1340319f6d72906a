// Package files finds the inputs that a command line names, in folders,
// archives and streams, and writes outputs without harming anything.
package files

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hulltour/hulltour/internal/evidence"
	"github.com/hulltour/hulltour/internal/job"
)

// Stdin is the argument that stands for standard input.
const Stdin = "-"

// Input is the makings of one job.
type Input struct {
	// Name is unique among a command line's inputs and the same on every run:
	// "board.drl", "rev2/fab.zip/board.drl", or "bulk.jsonl:7" for a line.
	Name string
	// Path is the file that holds just these bytes. It is empty for an input from
	// an archive, a stream or a line of a file.
	Path string
	// Alone means that the user gave this file and no other.
	Alone bool
	// Options are the finder's, with what the files beside a drill file show.
	Options job.Options
	Data    []byte

	// isDrilling marks an Excellon or a Gerber file.
	isDrilling bool
}

// Finder turns arguments into inputs. A file that is named is always an input;
// in a folder or an archive, only drill files and point lists are.
type Finder struct {
	Options job.Options
	Stdin   io.Reader
	// Skip is a folder not to look into: the one that outputs go to.
	Skip string

	// Merge makes one input of the Excellon and Gerber drill files in each folder, and
	// of those that are named. They are held in memory, and come last.
	Merge bool

	// MaxUnpacked, unless 0, limits all that archives and compressed files unpack to
	// in one search. Past it, the error wraps ErrAllowance.
	MaxUnpacked int64

	// PassedOver, Warnings and Merged grow during a search, and may be read once it has
	// ended. Merged says of each merged input what it holds.
	PassedOver       []PassedOver
	Warnings, Merged []string
}

// PassedOver is a file that was found, and is no input.
type PassedOver struct {
	Name   string
	Reason error
}

// Find yields the inputs one by one, and holds only the current one in memory.
// An error stands for one input, and names it; the others still follow.
func (f *Finder) Find(args []string) iter.Seq2[Input, error] {
	return func(yield func(Input, error) bool) {
		s := search{Finder: f, yield: yield}
		if f.Skip != "" {
			s.skip = realPath(f.Skip)
		}
		s.named = placesOf(args)
		for _, arg := range nameArguments(args) {
			if s.argument(arg, len(args) == 1); s.stopped {
				return
			}
		}
		s.emitMerged()
	}
}

// FindIn is Find for one file or archive that is in memory.
func (f *Finder) FindIn(name string, content []byte) iter.Seq2[Input, error] {
	return func(yield func(Input, error) bool) {
		s := search{Finder: f, yield: yield}
		defer s.buffers.release()
		name := path.Join(nameParts(name)...)
		s.read(source{name: name, named: true, alone: true, around: nowhere(), size: int64(len(content)), open: opener(content), reopens: true})
		if s.yielded == 0 {
			s.fail(name, errNothingFound)
		}
		s.emitMerged()
	}
}

var errNothingFound = errors.New("found no drill file or point list in it")

// placesOf returns where the arguments are, by whatever links they were reached.
func placesOf(args []string) map[string]bool {
	places := map[string]bool{}
	isFolder := func(arg string) bool {
		info, err := os.Stat(arg)
		return err == nil && info.IsDir()
	}
	if len(args) < 2 || !slices.ContainsFunc(args, isFolder) {
		return places
	}
	for _, arg := range args {
		if isFolder(arg) {
			places[realPath(arg)] = true
		} else if arg != Stdin {
			places[placeOf(arg)] = true
		}
	}
	return places
}

// search is one run of Find.
type search struct {
	*Finder
	yield   func(Input, error) bool
	stopped bool
	// yielded counts inputs and errors, and what is left to another argument.
	yielded int
	skip    string
	// named has the places of the arguments, which the search of a folder leaves to them.
	named map[string]bool
	// lastAround is of lastFolder, which holds the last file that was named.
	lastFolder string
	lastAround *surroundings
	buffers    buffers
	merging    merging
	// unpacked is what counts against MaxUnpacked.
	unpacked int64
}

func (s *search) emit(input Input, err error) {
	if s.stopped {
		return
	}
	s.yielded++
	if !s.Merge || !s.merging.holdBack(input, err) {
		s.stopped = !s.yield(input, err)
	}
}

func (s *search) fail(name string, err error) {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	s.emit(Input{Name: name}, fmt.Errorf("%s: %w", name, err))
}

func (s *search) argument(arg argument, alone bool) {
	before := s.yielded
	info, err := os.Stat(arg.path)
	switch {
	case arg.path == Stdin:
		open := func() (io.ReadCloser, error) { return io.NopCloser(s.Stdin), nil }
		s.read(source{name: arg.name, named: true, alone: alone, open: open, around: nowhere()})
	case err != nil:
		s.fail(arg.path, err)
	case info.IsDir() && alone:
		s.folder(arg.path, "", nil)
	case info.IsDir():
		s.folder(arg.path, arg.name, nil)
	default:
		file := fileSource(arg.path, arg.name, info, s.beside(arg.path, info))
		file.named = true
		file.alone = alone
		s.read(file)
	}
	if s.yielded == before {
		s.fail(arg.path, errNothingFound)
	}
}

// beside returns the surroundings of a file that was named. A pipe has none.
func (s *search) beside(file string, info fs.FileInfo) *surroundings {
	if !info.Mode().IsRegular() {
		return nowhere()
	}
	if dir := filepath.Dir(file); dir != s.lastFolder {
		s.lastFolder = dir
		s.lastAround = inFolder(dir, nil)
	}
	return s.lastAround
}

// folder reads a listing in pieces, so that its length costs no memory. The
// parent's files are nil for a folder that was named.
func (s *search) folder(dir, name string, aroundParent *evidence.Package) {
	const piece = 1024
	listing, err := os.Open(dir)
	if err != nil {
		s.fail(dir, err)
		return
	}
	defer listing.Close()
	realDir := realPath(dir)
	aroundDir := s.aroundFolder(dir)
	here := place{files: inFolder(dir, cmp.Or(aroundParent, aroundDir)), withFolders: aroundDir}
	for err == nil && !s.stopped {
		var entries []fs.DirEntry
		entries, err = listing.ReadDir(piece)
		slices.SortFunc(entries, func(a, b fs.DirEntry) int { return strings.Compare(a.Name(), b.Name()) })
		for _, entry := range entries {
			if s.named[filepath.Join(realDir, entry.Name())] {
				s.yielded++
			} else if !s.stopped {
				s.entry(filepath.Join(dir, entry.Name()), path.Join(name, printable(entry.Name())), entry, here)
			}
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		s.fail(dir, err)
	}
}

// place is the folder that an entry lies in, as evidence.
type place struct {
	files       *surroundings
	withFolders *evidence.Package
}

var (
	errHidden       = errors.New("it is a hidden file")
	errHiddenFolder = errors.New("it is a hidden folder")
	errSpecial      = errors.New("it is no ordinary file, or a link to a folder")
)

// entry follows a link to a file, but not one to a folder, which may loop.
func (s *search) entry(file, name string, entry fs.DirEntry, here place) {
	if entry.IsDir() {
		if isHidden(entry.Name()) {
			s.passOver(name, errHiddenFolder)
		} else if s.skip == "" || realPath(file) != s.skip {
			s.folder(file, name, here.withFolders)
		}
		return
	}
	switch info, err := os.Stat(file); {
	case isHidden(entry.Name()):
		s.passOver(name, errHidden)
	case err == nil && !info.Mode().IsRegular():
		s.passOver(name, errSpecial)
	case err != nil:
		s.fail(file, err)
	case entry.Type() == fs.ModeSymlink && s.skip != "" && within(s.skip, realPath(file)):
		s.fail(file, errors.New("it is a link into the output folder: choose another --out"))
	default:
		s.read(fileSource(file, name, info, here.files))
	}
}

// isHidden recognises what version control and macOS leave among the files.
func isHidden(name string) bool { return strings.HasPrefix(name, ".") || name == "__MACOSX" }

func fileSource(file, name string, info fs.FileInfo, around *surroundings) source {
	return source{name: name, path: file, size: info.Size(), reopens: info.Mode().IsRegular(), open: onDisk(file).Open, around: around}
}
