package recovery

import (
	"context"
	"io"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/spool"
)

// Protect appends the recovery chunks for all that file holds.
func Protect(ctx context.Context, file *spool.Buffer, percent int) error {
	if percent == 0 {
		return nil
	}
	s, err := newStripe(container.NewCode(file.Size(), percent))
	if err != nil {
		return err
	}
	// Chunks are made stripe by stripe but written row by row, so that damage to
	// a run of them takes a little from every stripe, not all from a few.
	var made spool.Buffer
	defer made.Close()
	starts := []int64{0}
	for number := range s.Stripes {
		if err := ctx.Err(); err != nil {
			return err
		}
		chunks, err := s.encode(file.Reader(), number)
		if err != nil {
			return err
		}
		for _, chunk := range chunks {
			if _, err := made.Write(chunk); err != nil {
				return err
			}
			starts = append(starts, made.Size())
		}
	}
	scratch := make([]byte, 2*s.BlockSize)
	for row := range s.Parity {
		for i := row; i+1 < len(starts); i += s.Parity {
			if _, err := io.CopyBuffer(file, io.NewSectionReader(made.Reader(), starts[i], starts[i+1]-starts[i]), scratch); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *stripe) encode(file io.ReaderAt, number int64) (chunks [][]byte, err error) {
	sums, err := s.read(file, number)
	if err != nil {
		return nil, err
	}
	if err := s.coder.Encode(s.blocks); err != nil {
		return nil, err
	}
	for row, block := range s.blocks[s.Data:] {
		p := container.Parity{Code: s.Code, Number: s.Number(number, row), Block: block}
		if s.HasSums(row) {
			p.Sums = sums
		}
		chunks = append(chunks, p.Append(nil))
	}
	return chunks, nil
}
