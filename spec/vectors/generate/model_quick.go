package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

func addQuick(c *catalogue) {
	for name, plan := range sorted(map[string]craft.QuickPlan{
		"listed": {}, "consecutive": {Consecutive: true}, "wild": {Consecutive: true, Wild: true}, "escapes": {Consecutive: true, Still: true},
	}) {
		c.addLayered("quick-"+name, func(p craft.Painter) []raster.Block {
			return []raster.Block{p.Paint(craft.Saturated, 13, 9, 4, 16), p.Paint(craft.Photo, 40, 20, 1, 8), p.Paint(craft.Noise, 1, 20, 3, 12)}
		}, func(p craft.Painter, b raster.Block) craft.Layer {
			return must(craft.Encode(craft.Quick, plan.Dictionary(p.Rand, b), b, tile.Fast))
		})
	}
	for _, states := range []int{32, 64} {
		c.addLearned(fmt.Sprint("quick-states-", states), craft.Quick, tile.Fast, func(p craft.Painter) []raster.Block {
			return []raster.Block{nearlyBlank(p, 16*states, 512, 4)}
		})
	}
	c.add("quick-empty-dictionary", func(craft.Painter) vector {
		return joined(new(craft.File).Add(raster.NewBlock(3, 2, 1, 8), craft.Layer{Model: craft.Quick, Channels: 1}).Finish())
	})
	c.add("quick-clamped-levels", func(p craft.Painter) vector {
		var f craft.File
		for _, levels := range []uint16{2, 9} {
			for _, extras := range []string{"\x01", "\x02", "\x06", "\x00\x00\x02\x00\x00", "\x00\x00\x06\x00\x00"} {
				f.Add(asDecoded(oneEscape(p, levels, extras)))
			}
		}
		return joined(f.Finish())
	})
}

// oneEscape is a tile of one sample in class 0, where the escape has only slot 0.
func oneEscape(p craft.Painter, levels uint16, extras string) (raster.Block, craft.Layer) {
	ends := raster.NewBlock(2, 1, 1, 8)
	ends.Planes[0][1] = levels - 1
	dictionary := craft.QuickPlan{Consecutive: true, Still: true}.Dictionary(p.Rand, ends)
	payload := slices.Concat(lowFirst(len(extras)), []byte(extras), lowFirst(1<<27), bytes.Repeat(lowFirst(1<<15), 15))
	return raster.NewBlock(1, 1, 1, 8), craft.Layer{Model: craft.Quick, Channels: 1, Dictionary: dictionary, Payload: payload}
}

func lowFirst(v int) []byte { return binary.LittleEndian.AppendUint32(nil, uint32(v)) }

func addBadQuick(c *catalogue) {
	addChanged := func(name string, change func(p craft.Painter, l *craft.Layer)) {
		c.addBad(craft.Invalid, "quick-"+name, func(p craft.Painter) []byte {
			b, l := oneEscape(p, 9, "\x01")
			change(p, &l)
			return craft.Unhashed(b, l)
		})
	}
	for name, override := range sorted(map[string]map[string]int{
		"level": {"value": 65535}, "depth": {"value": 248}, "weight": {"shift": 0, "every w": -100, "w": 32768},
		"first-weight": {"shift": 0, "w": -28672}, "scale-weight": {"u": 1024}, "floor": {"floor": 32768},
	}) {
		addChanged(name, func(p craft.Painter, l *craft.Layer) {
			ends := raster.NewBlock(2, 1, 1, 8)
			ends.Planes[0][1] = 8
			l.Dictionary = craft.QuickPlan{Consecutive: true, Still: true, Override: override}.Dictionary(p.Rand, ends)
		})
	}
	addChanged("channels", func(p craft.Painter, l *craft.Layer) {
		l.Dictionary, l.Payload = craft.QuickPlan{}.Dictionary(p.Rand, raster.NewBlock(1, 1, 2, 8)), nil
	})
	addChanged("payload-without-planes", func(_ craft.Painter, l *craft.Layer) { l.Dictionary = nil })
	for name, extras := range sorted(map[string]string{
		"missing-extra": "\x80", "unread-extra": "\x01\x00", "padding": "\x81", "long-escape": "\x00\x00\x04\x00\x00",
	}) {
		c.addBad(craft.Invalid, "quick-"+name, func(p craft.Painter) []byte { return craft.Unhashed(oneEscape(p, 9, extras)) })
	}
	const firstState = 5
	for name, change := range sorted(map[string]func(b []byte) []byte{
		"extras-length": func(b []byte) []byte { return slices.Concat(lowFirst(-1), b[4:]) },
		"missing-state": func(b []byte) []byte { return b[:len(b)-1] },
		// With its word, this state would end as it should.
		"low-state": func(b []byte) []byte {
			return slices.Concat(b[:firstState], lowFirst(0), b[firstState+4:], []byte{0, 0x80})
		},
		"high-state":   func(b []byte) []byte { return slices.Concat(b[:firstState+3], []byte{0x80}, b[firstState+4:]) },
		"missing-word": func(b []byte) []byte { return slices.Concat(b[:firstState], lowFirst(1<<15), b[firstState+4:]) },
		"unread-byte":  func(b []byte) []byte { return append(b, 0) },
		"unread-word":  func(b []byte) []byte { return append(b, 0, 0) },
		"final-state":  func(b []byte) []byte { return flipped(b, -4) },
	}) {
		addChanged(name, func(_ craft.Painter, l *craft.Layer) { l.Payload = change(l.Payload) })
	}
}
