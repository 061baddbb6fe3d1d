package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

func addRecovery(c *catalogue) {
	const sound = "recovery-50-percent.mdlz"
	protected := func(percent, side int) func(p craft.Painter) vector {
		return func(p craft.Painter) vector {
			return compress(craft.PAM(p.Paint(craft.Photo, side, side, 1, 8)), codec.Options{Model: codec.Raw, Recovery: percent})
		}
	}
	c.add("recovery-1-percent", protected(1, 24))
	c.add("recovery-100-percent", protected(100, 4))
	c.add(sound, protected(50, 58))
	damage := map[string][]int{"header": {3, 12}, "data": {600, 1100, 1700, 3000}, "data-and-parity": {700, 2000, -2000}, "parity": {-9}}
	for name, places := range sorted(damage) {
		c.add("recovery-damaged-"+name, func(craft.Painter) vector {
			file := earlier(sound)
			for _, at := range places {
				file[(at+len(file))%len(file)] ^= 0x55
			}
			must(must(codec.Open(context.Background(), bytes.NewReader(file), nil)).Repair(context.Background(), new(bytes.Buffer)))
			return vector{file: file, samplesError: craft.Invalid, repaired: sound}
		})
	}
}

// addStripes adds a file just long enough for two stripes, which takes a
// mebibyte at any percentage. So the sound file is given only by its hash.
func addStripes(c *catalogue) {
	c.add("recovery-damaged-stripes", func(p craft.Painter) vector {
		file := compress(craft.PAM(p.Paint(craft.Repeating, 1024, 1012, 1, 8)), codec.Options{Model: codec.Raw, Recovery: 1}).file
		sound := sha256.Sum256(file)
		// Each stripe has two parity blocks, and loses two data blocks.
		copy(file[7*4096:], p.Bytes(4*4096))
		return vector{file: file, samplesError: craft.Invalid, repairedHash: fmt.Sprintf("%x", sound)}
	})
}
