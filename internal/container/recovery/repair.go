package recovery

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/spool"
)

// ErrNone reports a damaged file with no parity to repair it from.
var ErrNone = errors.New("the file has no recovery data")

// Repair writes file to out as it was first written, and returns the number of
// places that it mended.
func Repair(ctx context.Context, out *spool.Buffer, file *io.SectionReader, limits container.Limits) (mended int, err error) {
	index, scanErr := container.Scan(ctx, file, container.Forgive, limits)
	percent := 0
	if scanErr == nil && index.Protected > 0 {
		mended, percent = len(index.Problems), index.Header.Recovery
		err = spool.Copy(ctx, out, io.NewSectionReader(file, 0, index.Protected))
	} else {
		mended, percent, err = mend(ctx, out, file, limits)
	}
	if errors.Is(err, ErrNone) {
		return 0, cmp.Or(scanErr, err)
	}
	if err == nil {
		err = Protect(ctx, out, percent)
	}
	if err != nil {
		return 0, err
	}
	if _, err := container.Scan(ctx, out.Reader(), container.Check, limits); err != nil {
		return 0, fmt.Errorf("the recovery data is not enough: %w", err)
	}
	return mended, nil
}

// mend writes the protected bytes, with their damaged blocks rebuilt.
func mend(ctx context.Context, out io.Writer, file *io.SectionReader, limits container.Limits) (mended, percent int, err error) {
	code, chunks, err := findParity(ctx, file, limits)
	if err != nil {
		return 0, 0, err
	}
	s, err := newStripe(code)
	if err != nil {
		return 0, 0, err
	}
	m := &mender{stripe: s, file: file, chunks: chunks, patched: map[int64]int64{}}
	defer m.patches.Close()
	for number := range s.Stripes {
		if err := cmp.Or(ctx.Err(), m.mendStripe(number)); err != nil {
			return 0, 0, err
		}
	}
	return len(m.patched), code.Percent, m.write(ctx, out)
}

// findParity returns the sound recovery chunks by number. If it meets those of
// an mdlz file stored inside this one, it prefers the outer, longer code.
func findParity(ctx context.Context, file *io.SectionReader, limits container.Limits) (code container.Code, chunks map[int64]format.Chunk, err error) {
	scanner := format.NewScanner(file)
	scanner.MaxLength = limits.ChunkSize
	for {
		c, payload, err := scanner.Next()
		switch err = cmp.Or(ctx.Err(), err); {
		case errors.Is(err, io.EOF) && chunks == nil:
			return code, nil, ErrNone
		case errors.Is(err, io.EOF):
			return code, chunks, nil
		case err != nil:
			return code, nil, err
		case c.Kind != format.Recovery:
			continue
		}
		p, err := container.ParseParity(payload)
		if err != nil || p.Code.Protected > file.Size() {
			continue
		}
		if p.Code.Protected > code.Protected {
			code, chunks = p.Code, map[int64]format.Chunk{}
		}
		if p.Code == code {
			chunks[p.Number] = c
		}
	}
}

type mender struct {
	*stripe
	file    *io.SectionReader
	chunks  map[int64]format.Chunk
	patches spool.Buffer
	patched map[int64]int64 // from an offset in the file to one in patches
}

func (m *mender) mendStripe(number int64) error {
	want, parity, err := m.readParity(number)
	if err != nil || want == nil {
		return err // without checksums the stripe may still be sound
	}
	have, err := m.read(m.file, number)
	if err != nil {
		return err
	}
	var damaged []int
	for i := range m.Data {
		if at := i * container.SumSize; !bytes.Equal(have[at:][:container.SumSize], want[at:][:container.SumSize]) {
			damaged, m.blocks[i] = append(damaged, i), m.blocks[i][:0]
		}
	}
	if len(damaged) > parity {
		return fault.Invalid("the recovery data is not enough: a stripe has %d damaged blocks and %d of parity", len(damaged), parity)
	}
	if err := m.coder.ReconstructData(m.blocks); err != nil {
		return err
	}
	for _, i := range damaged {
		m.patched[m.offset(number, i)] = m.patches.Size()
		if _, err := m.patches.Write(m.blocks[i]); err != nil {
			return err
		}
	}
	return nil
}

// readParity loads a stripe's surviving parity blocks and counts them.
func (m *mender) readParity(number int64) (sums []byte, count int, err error) {
	for row := range m.Parity {
		m.blocks[m.Data+row] = nil
		c, found := m.chunks[m.Number(number, row)]
		if !found {
			continue
		}
		payload, err := c.Read(m.file)
		if err != nil {
			return nil, 0, err
		}
		p, err := container.ParseParity(payload)
		if err != nil {
			return nil, 0, err
		}
		if m.blocks[m.Data+row] = p.Block; p.Sums != nil {
			sums = p.Sums
		}
		count++
	}
	return sums, count, nil
}

func (m *mender) write(ctx context.Context, out io.Writer) error {
	var pieces []io.Reader
	done := int64(0)
	for _, offset := range slices.Sorted(maps.Keys(m.patched)) {
		pieces = append(pieces, io.NewSectionReader(m.file, done, offset-done),
			io.NewSectionReader(m.patches.Reader(), m.patched[offset], int64(m.BlockSize)))
		done = offset + int64(m.BlockSize)
	}
	pieces = append(pieces, io.NewSectionReader(m.file, done, m.file.Size()))
	return spool.Copy(ctx, out, io.LimitReader(io.MultiReader(pieces...), m.Protected))
}
