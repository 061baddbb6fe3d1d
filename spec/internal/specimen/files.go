// Package specimen makes small files and recipes of every source. The generator
// keeps one of each as a vector, and tests give others to both decoders.
package specimen

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

// The sources that came after the first release.
const (
	SecondTIFF source.ID = 6 + iota
	JPEG
	Parts
)

// A File is an original that other programs write. Its script runs among the
// pictures that Make lists, and leaves the file out.
type File struct {
	Name   string
	Source source.ID
	script string
}

const python = "/usr/bin/python3"

func withNumPy(module, program string) string {
	return python + ` -c 'import numpy as n, ` + module + `; a = n.fromfile("rgb.ppm", "u1")[-3 * '$W' * '$H':].reshape('$H', '$W', 3); ` + program + `'`
}

const (
	rgbTIFF  = "ppm2tiff rgb.ppm a.tif; "
	faxTIFF  = "ppm2tiff bits.pbm a.tif; "
	rgbDICOM = "convert rgb.ppm bmp3:a.bmp; img2dcm -i BMP -k 8,18=1.1 -k 20,d=1.2 -k 20,e=1.3 a.bmp a.dcm; "
)

// Files have the features that encoders in use call for.
var Files = []File{
	{"png-convert", source.PNG, "convert deep.pgm -strip -interlace PNG png:out"},
	{"png-optipng", source.PNG, "optipng -zc2 -f5 -out out rgb.ppm"},
	{"png-zopflipng", source.PNG, "convert rgb.ppm -colors 12 a.png; zopflipng --always_zopflify --iterations=2 --filters=0 a.png out"},
	{"pnm-convert", source.PNM, "convert deep.pgm -compress none pgm:a; cat a bits.pbm rgb.ppm >out"},
	{"bmp-convert", source.BMP, "convert rgb.ppm -define bmp:subtype=RGB555 bmp:out"},

	{"tiff2-strips", SecondTIFF, rgbTIFF + "tiffcp -c none -r 5 a.tif out"},
	{"tiff2-pages", SecondTIFF, "convert rgb.ppm deep.pgm bits.pbm -compress RLE tiff:out"},
	{"tiff2-lzw-planar-tiles", SecondTIFF, rgbTIFF + "tiffcp -8 -c lzw:2 -p separate -t -w 16 -l 16 a.tif out"},
	{"tiff2-deflate-palette", SecondTIFF, "convert rgb.ppm -colors 9 -compress Zip tiff:out"},
	{"tiff2-fax-group-4", SecondTIFF, faxTIFF + "tiffcp -c g4 -r 9 a.tif out"},
	{"tiff2-fax-group-3", SecondTIFF, faxTIFF + "tiffcp -c g3:1d -f lsb2msb a.tif out"},
	{"tiff2-fax-group-3-2d", SecondTIFF, faxTIFF + "tiffcp -c g3:2d:fill a.tif out"},
	{"tiff2-fax-tiles", SecondTIFF, faxTIFF + "tiffcp -c g4 -t -w 64 -l 16 a.tif out"},
	{"tiff2-jpeg-strips", SecondTIFF, rgbTIFF + "tiffcp -c jpeg -r 16 a.tif out"},
	{"tiff2-jpeg-tiles", SecondTIFF, rgbTIFF + "tiffcp -c jpeg:r -t -w 16 -l 16 a.tif out"},
	{"tiff2-float", SecondTIFF, "convert deep.pgm -define quantum:format=floating-point -depth 32 -compress LZW a.tif; tiffcp -c zip:3 a.tif out"},
	{"tiff2-int32", SecondTIFF, "convert deep.pgm -depth 32 -compress None a.tif; tiffcp -B -c lzw:2 a.tif out"},
	{"tiff2-volume-tiles", SecondTIFF, withNumPy("tifffile", `tifffile.imwrite("out", a.transpose(2, 0, 1), photometric="minisblack", tile=(2, 16, 16), volumetric=True)`)},
	{"tiff2-imagej-stack", SecondTIFF, withNumPy("tifffile", `tifffile.imwrite("out", a.transpose(2, 0, 1), imagej=True, truncate=True)`)},

	{"jpeg-baseline", JPEG, "cjpeg rgb.ppm >out"},
	{"jpeg-grey-optimised", JPEG, "cjpeg -grayscale -optimize -sample 2x2 rgb.ppm >out"},
	{"jpeg-restarts", JPEG, "cjpeg -sample 1x1 -restart 1B rgb.ppm >out"},
	{"jpeg-progressive", JPEG, "cjpeg -progressive -sample 2x1 -quality 95 rgb.ppm >out"},
	{"jpeg-progressive-restarts", JPEG, "cjpeg -progressive -sample 1x2,2x1,1x1 -restart 2B rgb.ppm >out"},
	{"jpeg-wide-steps", JPEG, "cjpeg -quality 3 -sample 4x1 rgb.ppm >out"},
	{"jpeg-cmyk", JPEG, "convert rgb.ppm -colorspace CMYK -strip jpg:out"},
	{"jpeg-cut-short", JPEG, "cjpeg -quality 98 rgb.ppm | head -c -40 >out"},
	{"jpeg-appended", JPEG, "(cjpeg rgb.ppm; echo between; cjpeg -grayscale rgb.ppm; echo after) >out"},

	{"parts-dicom", Parts, rgbDICOM + "dcmconv +tb a.dcm out"},
	{"parts-dicom-rle", Parts, rgbDICOM + "dcmcrle a.dcm out"},
	{"parts-dicom-lossless-jpeg", Parts, rgbDICOM + "dcmcjpeg +el +sv 4 +fs 1 a.dcm out"},
	{"parts-fits", Parts, "convert deep.pgm -depth 16 fits:out"},
	{"parts-dpx", Parts, "convert rgb.ppm -depth 10 dpx:out"},
	{"parts-numpy", Parts, withNumPy("io", `n.save(open("out", "wb"), a[..., 0] / 7)`)},
	{"parts-tar", Parts, "cjpeg rgb.ppm >a.jpg; optipng -out a.png rgb.ppm; echo text >a.txt; tar -cf out -b 1 --mtime=@0 --owner=0 --group=0 a.jpg a.txt a.png deep.pgm"},
}

// Tools lists the programs that Make runs, besides the shell's usual ones.
func (f File) Tools() (tools []string) {
	for _, tool := range strings.Fields("convert optipng zopflipng ppm2tiff tiffcp cjpeg img2dcm dcmconv dcmcrle dcmcjpeg tar " + python) {
		if strings.Contains(f.script, tool+" ") {
			tools = append(tools, tool)
		}
	}
	return tools
}

// Make returns the file for pictures of a size.
func (f File) Make(p craft.Painter, width, height int) (_ []byte, err error) {
	dir, err := os.MkdirTemp("", "specimen")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	for name, file := range map[string][]byte{
		"rgb.ppm":  pnm(6, p.Paint(craft.Photo, width, height, 3, 8)),
		"deep.pgm": pnm(5, p.Paint(craft.Saturated, width, height, 1, 16)),
		"bits.pbm": pnm(4, p.Paint(craft.Bilevel, 3*width, height, 1, 1)),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), file, 0o644); err != nil {
			return nil, err
		}
	}
	cmd := exec.Command("sh", "-ec", fmt.Sprintf("W=%d H=%d; %s", width, height, f.script))
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%s: %w: %s", f.script, err, output)
	}
	return os.ReadFile(filepath.Join(dir, "out"))
}

func pnm(kind int, b raster.Block) []byte {
	file := fmt.Appendf(nil, "P%d\n%d %d\n", kind, b.Width, b.Height)
	if b.Depth > 1 {
		file = fmt.Appendf(file, "%d\n", b.MaxValue())
	}
	row := make([]byte, raster.PackedSize(b.RowSamples(), b.Depth))
	for y := range b.Height {
		raster.Pack(row, b.Rows(nil, y), b.Depth, raster.BigEndian)
		file = append(file, row...)
	}
	return file
}
