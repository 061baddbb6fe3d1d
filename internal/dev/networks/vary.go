package main

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
	"log"
	"math"
	"math/rand/v2"

	"github.com/mdlz/mdlz/internal/raster"
)

const side = 192

// A picture is a square of red, green and blue from 0 to 255.
type picture [side][side][3]float64

// vary makes a crop look as if it came from another camera or editor, so that a few
// photographs teach the networks about many kinds.
func vary(photo image.Image, rng *rand.Rand) raster.Block {
	chance := func(p float64) bool { return rng.Float64() < p }
	zoom := 1.0
	if chance(0.55) {
		zoom = math.Exp2(rng.Float64()*1.9 - 0.9)
	}
	if chance(0.15) {
		photo = throughJPEG(photo, 85+rng.IntN(14))
	}
	p := resample(photo, zoom, rng)
	if chance(0.35) {
		p.addNoise(math.Exp2(rng.Float64()*3.5-2), rng)
	}
	if chance(0.3) {
		p.smoothChroma()
	}
	if chance(0.15) {
		p.smoothChroma()
		p.roundAsYCC(1 + rng.Float64())
	}
	gain, offset := 1.0, 0.0
	if zoom != 1 && chance(0.4) {
		gain, offset = math.Exp2(rng.Float64()*2-1.3), -20*rng.Float64()
	}
	depth := 8
	if zoom != 1 && chance(0.2) {
		depth = []int{10, 12, 14, 16}[rng.IntN(4)]
	}
	b := raster.NewBlock(side, side, 3, depth)
	grey, swap, turn := chance(0.15), chance(0.3), chance(0.5)
	for y := range side {
		for x := range side {
			pixel := p[y][x]
			if turn {
				pixel = p[x][side-1-y]
			}
			if swap {
				pixel[0], pixel[2] = pixel[2], pixel[0]
			}
			if grey {
				pixel[0] = luma(pixel)
			}
			for c, v := range pixel {
				b.Row(c, y)[x] = uint16(math.Round(min(max(v*gain+offset, 0), 255) / 255 * float64(b.MaxValue())))
			}
		}
	}
	if grey {
		return b.Select(0, 1)
	}
	return b
}

func luma(pixel [3]float64) float64 { return 0.299*pixel[0] + 0.587*pixel[1] + 0.114*pixel[2] }

func throughJPEG(photo image.Image, quality int) image.Image {
	var file bytes.Buffer
	err := jpeg.Encode(&file, photo, &jpeg.Options{Quality: quality})
	if err == nil {
		photo, err = jpeg.Decode(&file)
	}
	if err != nil {
		log.Fatal(err)
	}
	return photo
}

// resample cuts a random square and scales it with a two-lobed Lanczos filter.
func resample(photo image.Image, zoom float64, rng *rand.Rand) *picture {
	size, spread := photo.Bounds().Size(), max(1, 1/zoom)
	left, top := rng.IntN(max(1, size.X-int(side/zoom))), rng.IntN(max(1, size.Y-int(side/zoom)))
	weight := func(d float64) float64 {
		if d = math.Pi * d / spread; d == 0 {
			return 1
		}
		return 2 * math.Sin(d) * math.Sin(d/2) / (d * d)
	}
	p := new(picture)
	for y := range side {
		for x := range side {
			u, v, total := float64(left)+float64(x)/zoom, float64(top)+float64(y)/zoom, 0.0
			for j := math.Floor(v-2*spread) + 1; j < v+2*spread; j++ {
				rowWeight := weight(j - v)
				for i := math.Floor(u-2*spread) + 1; i < u+2*spread; i++ {
					c := color.RGBAModel.Convert(photo.At(min(max(int(i), 0), size.X-1), min(max(int(j), 0), size.Y-1))).(color.RGBA)
					w := rowWeight * weight(i-u)
					p[y][x] = [3]float64{p[y][x][0] + w*float64(c.R), p[y][x][1] + w*float64(c.G), p[y][x][2] + w*float64(c.B)}
					total += w
				}
			}
			for c := range p[y][x] {
				p[y][x][c] /= total
			}
		}
	}
	return p
}

// addNoise adds grain that grows with brightness and is partly shared by the channels.
func (p *picture) addNoise(sigma float64, rng *rand.Rand) {
	own := rng.Float64()
	for y := range side {
		for x := range side {
			shared := rng.NormFloat64()
			for c, v := range p[y][x] {
				p[y][x][c] += sigma * math.Sqrt(0.3+max(v, 0)/128) * ((1-own)*shared + own*rng.NormFloat64())
			}
		}
	}
}

// smoothChroma blurs colour and keeps brightness, as subsampled chroma does.
func (p *picture) smoothChroma() {
	old := *p
	for y := range side {
		for x := range side {
			var blurred [3]float64
			for i, weight := range [...]float64{1, 2, 1, 2, 4, 2, 1, 2, 1} {
				for c, v := range old[min(max(y+i/3-1, 0), side-1)][min(max(x+i%3-1, 0), side-1)] {
					blurred[c] += weight / 16 * v
				}
			}
			for c, v := range blurred {
				p[y][x][c] = v - luma(blurred) + luma(old[y][x])
			}
		}
	}
}

// roundAsYCC rounds brightness, and colour with a step, as storing them apart does.
func (p *picture) roundAsYCC(step float64) {
	for y := range side {
		for x, pixel := range p[y] {
			l := luma(pixel)
			red, blue := math.Round((pixel[0]-l)/1.402/step)*step, math.Round((pixel[2]-l)/1.772/step)*step
			l = math.Round(l)
			p[y][x] = [3]float64{l + 1.402*red, l - 0.344*blue - 0.714*red, l + 1.772*blue}
		}
	}
}
