package recovery

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/spool"
)

func multiply(a, b int) (product int) {
	for ; b > 0; b >>= 1 {
		product ^= a * (b & 1)
		a = a<<1 ^ 0x11d*(a>>7)
	}
	return product
}

func inverse(a int) (b int) {
	for multiply(a, b) != 1 {
		b++
	}
	return b
}

// The library's matrix must stay the one in the specification.
func TestParityIsAsSpecified(t *testing.T) {
	const size, percent, blockSize, stripes, data, parity = 1_100_000, 3, 4096, 2, 135, 5
	padded := make([]byte, blockSize*stripes*data)
	_, _ = rand.NewChaCha8([32]byte{}).Read(padded[:size])
	var file spool.Buffer
	_, _ = file.Write(padded[:size])
	if err := Protect(t.Context(), &file, percent); err != nil {
		t.Fatal(err)
	}
	chunks := format.NewScanner(io.NewSectionReader(file.Reader(), size-8, file.Size()-size+8))
	for number := range stripes * parity {
		_, payload, _ := chunks.Next()
		p, err := container.ParseParity(payload)
		row, stripe := number/stripes, number%stripes
		if err != nil || p.Number != int64(number) || (p.Sums != nil) != (row%2 == 0) {
			t.Fatalf("chunk %d: number %d, %d bytes of sums, %v", number, p.Number, len(p.Sums), err)
		}
		want := make([]byte, blockSize)
		for i := range data {
			factor := inverse((data + row) ^ i)
			for b, v := range padded[(i*stripes+stripe)*blockSize:][:blockSize] {
				want[b] ^= byte(multiply(int(v), factor))
			}
		}
		if !bytes.Equal(p.Block, want) {
			t.Errorf("chunk %d has the wrong parity", number)
		}
	}
	if _, _, err := chunks.Next(); !errors.Is(err, io.EOF) {
		t.Errorf("after the last chunk: %v", err)
	}
}

func TestEveryCodeFitsTheField(t *testing.T) {
	for percent := 1; percent <= container.MaxRecovery; percent++ {
		for size := int64(1); size < 1<<45; size += size/3 + 1 {
			c := container.NewCode(size, percent)
			if c.Data+c.Parity > 256 || 100*c.Parity < c.Data*percent || c.Stripes*int64(c.Data*c.BlockSize) < size {
				t.Fatalf("%+v", c)
			}
		}
	}
}
