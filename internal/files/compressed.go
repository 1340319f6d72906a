package files

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/hulltour/hulltour/internal/files/packed"
	"github.com/hulltour/hulltour/internal/format"
)

// readCompressed reads the one file that a source holds, under the same name.
func (s *search) readCompressed(src source, reader *bufio.Reader, compression *packed.Compression) error {
	inner, err := unpackedSource(src, reader, compression)
	if err == nil {
		err = s.chargeStream(inner)
	}
	if err == nil {
		err = s.readSource(inner)
	}
	if err != nil && !errors.Is(err, errNested) && !errors.Is(err, format.ErrTooLarge) {
		return fmt.Errorf("unpack %s: %w", compression.Name, err)
	}
	return err
}

// unpackedSource returns a source that unpacks src anew each time it is opened.
func unpackedSource(src source, reader *bufio.Reader, compression *packed.Compression) (source, error) {
	inner := src
	inner.size = 0
	inner.reopens = true
	inner.depth++
	openPacked := src.open
	if !src.reopens {
		data, err := readAll(src, reader)
		if err != nil {
			return source{}, err
		}
		openPacked = opener(data)
	}
	inner.open = func() (io.ReadCloser, error) {
		file, err := openPacked()
		if err != nil {
			return nil, err
		}
		unpacked, err := compression.Open(file)
		if err != nil {
			return nil, errors.Join(err, file.Close())
		}
		return unpacking{unpacked, file}, nil
	}
	return inner, nil
}

// unpacking is a decoder and the file that it reads.
type unpacking struct {
	io.ReadCloser
	file io.Closer
}

func (u unpacking) Close() error { return errors.Join(u.ReadCloser.Close(), u.file.Close()) }
