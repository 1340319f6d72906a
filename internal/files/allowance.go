package files

import (
	"errors"
	"io"

	"github.com/hulltour/hulltour/internal/files/packed"
)

// ErrAllowance means that a search would unpack more than Finder.MaxUnpacked.
var ErrAllowance = errors.New("unpacked, it is larger than is allowed")

// IsPacked reports whether a file may unpack to more than its own size.
func IsPacked(head []byte) bool {
	return packed.CompressionOf(head) != nil || packed.Is7z(head) || isZip(head) || isTar(head)
}

// charge counts bytes that are unpacked, whether or not they become inputs.
func (s *search) charge(size uint64) error {
	if s.MaxUnpacked == 0 {
		return nil
	}
	if size > uint64(s.MaxUnpacked-s.unpacked) {
		return ErrAllowance
	}
	s.unpacked += int64(size)
	return nil
}

// chargeStream measures a source that does not state its size, without keeping it.
func (s *search) chargeStream(src source) error {
	if s.MaxUnpacked == 0 {
		return nil
	}
	content, err := src.open()
	if err != nil {
		return err
	}
	defer content.Close()
	size, err := io.Copy(io.Discard, io.LimitReader(content, s.MaxUnpacked-s.unpacked+1))
	return errors.Join(s.charge(uint64(size)), err)
}
