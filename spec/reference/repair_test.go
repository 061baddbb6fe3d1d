package reference_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/spec/reference"
)

func withParity(t testing.TB, original []byte, percent int) []byte {
	var file bytes.Buffer
	if _, err := codec.Compress(t.Context(), &file, bytes.NewReader(original), &codec.Options{Recovery: percent}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestRepairsSeveralStripes(t *testing.T) {
	p := newPainter(t, 8)
	sound := withParity(t, p.Bytes(2_100_000), 2) // three stripes, with four parity blocks each
	for lost, isMended := range map[int]bool{12: true, 13: false} {
		file := slices.Clone(sound)
		clear(file[:lost*4096])
		if repaired, err := reference.Repair(file); bytes.Equal(repaired, sound) != isMended || (err == nil) != isMended {
			t.Errorf("with %d blocks lost: error %v", lost, err)
		}
	}
}

// Both decoders mend the same damage, here to a file that stores another with parity.
func FuzzRepair(f *testing.F) {
	p := newPainter(f, 9)
	sound := withParity(f, append(p.Bytes(40_000), withParity(f, p.Bytes(600), 1)...), 10)
	for _, at := range []int{0, 9, 700, 41_000, len(sound) - 9} {
		f.Add(uint16(at), uint16(0), p.Bytes(900))
		f.Add(uint16(at), uint16(1500), p.Bytes(5000))
	}
	f.Fuzz(func(t *testing.T, at, cut uint16, damage []byte) {
		file := slices.Clone(sound)
		copy(file[int(at)%len(file):], damage)
		file = file[:len(file)-int(cut)%len(file)]
		var want bytes.Buffer
		opened, wantErr := codec.Open(t.Context(), bytes.NewReader(file), nil)
		if wantErr == nil {
			_, wantErr = opened.Repair(t.Context(), &want)
		}
		if got, err := reference.Repair(file); (err == nil) != (wantErr == nil) || !bytes.Equal(got, want.Bytes()) {
			t.Errorf("the decoders disagree; reference error: %v; production error: %v", err, wantErr)
		}
	})
}
