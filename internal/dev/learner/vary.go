package main

import (
	"math/rand/v2"

	"github.com/mdlz/mdlz/internal/raster"
)

const cropWidth, cropHeight = 128, 96

// vary returns a crop of a photograph. Some are made to resemble what the
// photographs lack: deep, grey, noisy and oversampled pictures.
func vary(photo raster.Block, rng *rand.Rand) raster.Block {
	crop := func(scale int) raster.Block { return turnedCrop(photo, scale*cropWidth, scale*cropHeight, rng) }
	switch rng.IntN(24) {
	case 0:
		return atDepth(halved(deepened(crop(2))), 10)
	case 1, 2:
		return atDepth(halved(linear(crop(2))), 12+rng.IntN(5))
	case 3, 4, 5:
		return atDepth(grey(crop(1)), 8)
	case 6:
		return atDepth(noisy(grey(crop(1)), rng), 8+rng.IntN(9))
	case 7, 8:
		return atDepth(stretched(stretched(noisy(grey(crop(1)), rng), rng), rng), 8+rng.IntN(5))
	}
	return crop(1)
}

// draw returns a 16-bit picture whose samples come from at.
func draw(width, height, channels int, at func(c, x, y int) int) raster.Block {
	b := raster.NewBlock(width, height, channels, 16)
	for c := range channels {
		for y := range height {
			for x := range width {
				b.Row(c, y)[x] = uint16(min(max(at(c, x, y), 0), b.MaxValue()))
			}
		}
	}
	return b
}

// mapped returns a 16-bit picture with each sample of b changed.
func mapped(b raster.Block, change func(v int) int) raster.Block {
	return draw(b.Width, b.Height, b.Channels(), func(c, x, y int) int { return change(int(b.Row(c, y)[x])) })
}

// turnedCrop takes one of the eight orientations. It keeps to the grid of a JPEG's blocks.
func turnedCrop(photo raster.Block, width, height int, rng *rand.Rand) raster.Block {
	square := photo.Crop(rng.IntN(photo.Width-width+1)&^7, rng.IntN(photo.Height-width+1)&^7, width, width)
	turn := rng.IntN(8)
	crop := draw(width, height, photo.Channels(), func(c, x, y int) int {
		if turn&1 != 0 {
			x = width - 1 - x
		}
		if turn&2 != 0 {
			y = width - 1 - y
		}
		if turn&4 != 0 {
			x, y = y, x
		}
		return int(square.Row(c, y)[x])
	})
	crop.Depth = photo.Depth
	return crop
}

func deepened(photo raster.Block) raster.Block {
	return mapped(photo, func(v int) int { return v << 8 })
}

// linear roughly undoes a photograph's gamma, as a sensor would have seen it.
func linear(photo raster.Block) raster.Block {
	return mapped(photo, func(v int) int { return v * v })
}

func grey(photo raster.Block) raster.Block {
	return draw(photo.Width, photo.Height, 1, func(_, x, y int) int {
		return 77*int(photo.Row(0, y)[x]) + 150*int(photo.Row(1, y)[x]) + 29*int(photo.Row(2, y)[x])
	})
}

func halved(b raster.Block) raster.Block {
	return draw(b.Width/2, b.Height/2, b.Channels(), func(c, x, y int) int {
		upper, lower := b.Row(c, 2*y)[2*x:], b.Row(c, 2*y+1)[2*x:]
		return (int(upper[0]) + int(upper[1]) + int(lower[0]) + int(lower[1])) / 4
	})
}

// noisy adds nearly Gaussian noise, of which a part grows with the signal.
func noisy(b raster.Block, rng *rand.Rand) raster.Block {
	floor, growth := 32<<rng.IntN(6), rng.IntN(4)
	return mapped(b, func(v int) int {
		reach := floor + floor*growth*(v>>8)>>8
		for range 6 {
			v += rng.IntN(2*reach+1) - reach
		}
		return v
	})
}

// stretched enlarges a picture's rows up to twice by Catmull-Rom interpolation, and
// turns them into columns.
func stretched(b raster.Block, rng *rand.Rand) raster.Block {
	const whole = 32
	step := whole/2 + rng.IntN(whole/2-2)
	return draw(b.Height, b.Width, b.Channels(), func(c, x, y int) int {
		p, t := b.Row(c, x)[y*step/whole:], y*step%whole
		p0, p1, p2, p3 := int(p[0]), int(p[1]), int(p[2]), int(p[3])
		cubic := ((3*(p1-p2)+p3-p0)*t/whole+2*p0-5*p1+4*p2-p3)*t/whole + p2 - p0
		return p1 + cubic*t/(2*whole)
	})
}

// atDepth rounds a 16-bit picture to fewer bits.
func atDepth(b raster.Block, depth int) raster.Block {
	shift := 16 - depth
	rounded := mapped(b, func(v int) int { return min((v+1<<shift>>1)>>shift, 1<<depth-1) })
	rounded.Depth = depth
	return rounded
}
