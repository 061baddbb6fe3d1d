package main

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/source/recode/lzw"
	"github.com/mdlz/mdlz/internal/source/recode/packbits"
)

// The forms below are ones that no exporter writes.

func plainPGM(p source.Page) []byte {
	file := fmt.Appendf(nil, "P2\r\n# a comment\r\n%d %d\r\n1000", p.Info.Width, p.Info.Height)
	for i, v := range p.Samples.Planes[0] {
		if i%12 == 0 {
			file = append(file, "\r\n"...)
		}
		file = fmt.Appendf(file, "%5d", min(v, 1000))
	}
	return append(file, "\r\n"...)
}

func words(b []byte, order binary.AppendByteOrder, values ...int) []byte {
	for _, v := range values {
		b = order.AppendUint32(b, uint32(v))
	}
	return b
}

// bitmap writes a BMP file whose row padding is not zero.
func bitmap(p source.Page, topDown bool) []byte {
	info, bitCount := p.Info, p.Info.Channels*p.Info.Depth
	rowSize, pixelsAt, storedHeight := (info.Width*bitCount+31)/32*4, 54+4*len(info.Palette), info.Height
	if topDown {
		storedHeight = -storedHeight
	}
	file := words([]byte("BM"), binary.LittleEndian, pixelsAt+rowSize*info.Height, 0, pixelsAt,
		40, info.Width, storedHeight, bitCount<<16|1, 0, 0, 11811, 11811, 0, 0)
	for _, entry := range info.Palette {
		file = append(file, byte(entry[2]), byte(entry[1]), byte(entry[0]), 0)
	}
	for y := range info.Height {
		if !topDown {
			y = info.Height - 1 - y
		}
		row := bytes.Repeat([]byte{0xcd}, rowSize)
		raster.Pack(row, p.Samples.Rows(nil, y), info.Depth, raster.BigEndian)
		file = append(file, row...)
	}
	return file
}

// TIFF's compression schemes.
const (
	lzwScheme      = 5
	deflateScheme  = 8
	packBitsScheme = 32773
)

// tiledTIFF writes a grey page as a big-endian TIFF file of several tiles.
func tiledTIFF(p source.Page, scheme int) []byte {
	const side, tilesAt = 16, 8
	info := p.Info
	padded := raster.NewBlock(info.Width+side, info.Height+side, 1, info.Depth)
	padded.Crop(0, 0, info.Width, info.Height).CopyFrom(p.Samples)
	var tiles []byte
	var offsets, sizes []int
	for y := 0; y < info.Height; y += side {
		for x := 0; x < info.Width; x += side {
			tile := compress(padded.Crop(x, y, side, side), scheme)
			offsets, sizes = append(offsets, tilesAt+len(tiles)), append(sizes, len(tile))
			tiles = append(tiles, tile...)
		}
	}
	tiles = append(tiles, make([]byte, len(tiles)%2)...)
	tablesAt, count := tilesAt+len(tiles), len(offsets)
	file := append(words([]byte("MM\x00*"), binary.BigEndian, tablesAt+8*count), tiles...)
	file = words(file, binary.BigEndian, append(offsets, sizes...)...)
	shorts := [][2]int{{256, info.Width}, {257, info.Height}, {258, info.Depth}, {259, scheme}, {262, 1}, {322, side}, {323, side}}
	file = append(file, 0, byte(len(shorts)+2))
	for _, field := range shorts {
		file = words(file, binary.BigEndian, field[0]<<16|3, 1, field[1]<<16)
	}
	return words(file, binary.BigEndian, 324<<16|4, count, tablesAt, 325<<16|4, count, tablesAt+4*count, 0)
}

func compress(tile raster.Block, scheme int) []byte {
	rowSize := raster.PackedSize(tile.Width, tile.Depth)
	plain := make([]byte, rowSize*tile.Height)
	for y := range tile.Height {
		raster.Pack(plain[y*rowSize:], tile.Rows(nil, y), tile.Depth, raster.BigEndian)
	}
	var stream bytes.Buffer
	in, out := bufio.NewReaderSize(bytes.NewReader(plain), 1<<15), bufio.NewWriter(&stream)
	noCorrections := recipe.NewReader(bytes.NewReader([]byte{0}))
	switch scheme {
	case lzwScheme:
		check(lzw.NewModel().Rebuild(out, noCorrections, in, lzw.Standard))
	case packBitsScheme:
		check(new(packbits.Model).Rebuild(out, noCorrections, in, rowSize))
	default:
		z := zlib.NewWriter(out)
		_, _ = z.Write(plain) // Close reports an error
		check(z.Close())
	}
	check(out.Flush())
	return stream.Bytes()
}
