package files

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path"
	"slices"

	"github.com/hulltour/hulltour/internal/files/packed"
	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/format/xlsx"
)

func isZip(head []byte) bool {
	return format.HasPrefix(head, "PK\x03\x04") || format.HasPrefix(head, "PK\x05\x06")
}

// isTar knows the oldest kind, which has no mark, by its first header's checksum.
func isTar(head []byte) bool {
	const magicAt, headerSize = 257, 512
	if len(head) > magicAt && (format.HasPrefix(head[magicAt:], "ustar\x00") || format.HasPrefix(head[magicAt:], "ustar  \x00")) {
		return true
	}
	if len(head) < headerSize || head[magicAt] != 0 {
		return false
	}
	_, err := tar.NewReader(bytes.NewReader(head[:headerSize])).Next()
	return err == nil || errors.Is(err, tar.ErrInsecurePath)
}

func (s *search) readZip(src source, file io.Reader, reader *bufio.Reader) error {
	var content io.ReaderAt
	size := src.size
	if onDisk, ok := file.(*os.File); ok && src.reopens {
		content = onDisk
	} else {
		data, err := readAll(src, reader)
		if err != nil {
			return err
		}
		content, size = bytes.NewReader(data), int64(len(data))
	}
	archive, err := zip.NewReader(content, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return err
	}
	for _, member := range archive.File {
		// Package zip lets no member be longer than it states.
		if err := s.charge(member.UncompressedSize64); err != nil {
			return err
		}
	}
	switch otherKind := xlsx.CheckKind(archive); {
	case otherKind == nil:
		return s.readWorkbook(src, io.NewSectionReader(content, 0, size))
	case !errors.Is(otherKind, xlsx.ErrPlainZip):
		return s.decline(src, otherKind)
	}
	var members []source
	for _, member := range archive.File {
		if member.Mode().IsRegular() {
			members = append(members, zipMember(member))
		}
	}
	s.readMembers(src, members)
	return nil
}

func zipMember(member *zip.File) source {
	const encrypted = 1
	return source{name: member.Name, size: int64(min(member.UncompressedSize64, math.MaxInt64)), open: func() (io.ReadCloser, error) {
		if member.Flags&encrypted != 0 {
			return nil, errors.New("it is encrypted: unpack the zip first")
		}
		content, err := member.Open()
		if errors.Is(err, zip.ErrAlgorithm) {
			return nil, errors.New("it is packed with a method other than Deflate: unpack the zip first")
		}
		return content, err
	}}
}

// readTar holds the archive in memory, as an nc_param.txt may come last.
func (s *search) readTar(src source, reader *bufio.Reader) error {
	data, err := readAll(src, reader)
	if err != nil {
		return err
	}
	var members []source
	rest := bytes.NewReader(data)
	for archive := tar.NewReader(rest); ; {
		header, err := archive.Next()
		switch {
		case errors.Is(err, io.EOF):
			s.readMembers(src, members)
			return nil
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return fmt.Errorf("read tar: %w", err)
		case header.Typeflag == tar.TypeReg && header.Size <= int64(rest.Len()):
			content := data[len(data)-rest.Len():][:header.Size]
			members = append(members, source{name: header.Name, size: header.Size, open: opener(content)})
		}
	}
}

func (s *search) read7z(src source, reader *bufio.Reader) error {
	data, err := readAll(src, reader)
	if err != nil {
		return err
	}
	unpacked, err := packed.Unpack7z(data)
	if err != nil {
		return fmt.Errorf("unpack 7z: %w", err)
	}
	members := make([]source, len(unpacked))
	for i, file := range unpacked {
		if err := s.charge(uint64(len(file.Content))); err != nil {
			return err
		}
		members[i] = source{name: file.Name, size: int64(len(file.Content)), open: opener(file.Content)}
	}
	s.readMembers(src, members)
	return nil
}

// readMembers reads an archive's files, whose names are as the archive has them.
func (s *search) readMembers(archive source, members []source) {
	var visible []source
	taken := nameSet{}
	for _, member := range members {
		parts := nameParts(member.name)
		if slices.ContainsFunc(parts, isHidden) {
			s.passOver(archive.name+"/"+path.Join(parts...), errHidden)
			continue
		}
		member.name = archive.name + "/" + taken.claim(path.Join(parts...))
		member.reopens = true
		member.depth = archive.depth + 1
		visible = append(visible, member)
	}
	around := inArchive(visible)
	for _, member := range visible {
		if s.stopped {
			return
		}
		member.around = around[path.Dir(member.name)]
		s.read(member)
	}
}
