package png

import (
	"bytes"
	"io"
	"math"

	"github.com/klauspost/compress/zlib"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

const (
	maxProfile     = 1 << 24
	metresPerInch  = 0.0254
	resolutionSize = 9
)

// chunkMeanings names for users what a conversion leaves behind.
var chunkMeanings = map[string]string{
	"tEXt": "text chunks", "zTXt": "text chunks", "iTXt": "text chunks",
	"gAMA": "gamma", "cHRM": "chromaticities", "sRGB": "sRGB rendering intent",
	"cICP": "colour space code points", "mDCV": "HDR mastering data", "cLLI": "HDR mastering data",
	"sBIT": "significant bits", "bKGD": "background colour", "hIST": "palette histogram",
	"PLTE": "suggested palette", "sPLT": "suggested palette", "tIME": "modification time",
	"eXIf": "Exif data", "acTL": "animation timing and frame placement",
	"iCCP": "unreadable ICC profile", "pHYs": "pixel aspect ratio",
}

// Describe implements source.Format. Pages share the file's metadata.
func (Format) Describe(in io.Reader, pages source.Shapes) (source.Contents, error) {
	meta, err := readMetadata(in, pages)
	contents := source.PlainContents(pages.Count())
	for i := range contents.Images {
		contents.Images[i].Metadata = meta
	}
	return contents, err
}

func readMetadata(in io.Reader, pages source.Shapes) (raster.Metadata, error) {
	var meta raster.Metadata
	r := newRecipeReader(in, pages)
	for r.Err() == nil {
		switch r.Int(recordFrameControl) {
		case recordEnd:
			if _, err := r.Rest().ReadByte(); err == nil {
				meta.Other = append(meta.Other, "bytes after the end of the image")
			}
			return meta, r.Err()
		case recordChunk:
			r.describeChunk(&meta)
		case recordTransparency:
			r.Int(maxPalette)
		case recordFrameControl:
			r.Copy(io.Discard, frameFields)
		case recordImage:
			if err := r.skipImage(); err != nil {
				return meta, err
			}
		}
	}
	return meta, r.Err()
}

func (r *recipeReader) skipImage() error {
	info, err := r.nextInfo()
	if r.page++; err != nil || r.mode == pixelsOnly {
		return err
	}
	r.imageRecord(info)
	_, err = io.Copy(io.Discard, &partReader{Reader: r.Reader})
	r.Copy(io.Discard, r.Number(math.MaxInt64))
	return err
}

func (r *recipeReader) describeChunk(meta *raster.Metadata) {
	name, size := r.chunkHead()
	var body bytes.Buffer
	if (name == "iCCP" || name == "pHYs") && size <= maxProfile {
		r.Copy(&body, int64(size))
	} else {
		r.Copy(io.Discard, int64(size))
	}
	if name == "iCCP" && setProfile(meta, body.Bytes()) || name == "pHYs" && setResolution(meta, body.Bytes()) {
		return
	}
	meaning, known := chunkMeanings[name]
	if !known {
		meaning = "other PNG chunks"
	}
	meta.Other = convert.Note(meta.Other, meaning)
}

// setProfile reports whether an iCCP chunk was readable, or came after one that was.
func setProfile(meta *raster.Metadata, body []byte) bool {
	if meta.ICCProfile != nil {
		return true
	}
	_, compressed, _ := bytes.Cut(body, []byte{0, 0})
	inflater, err := zlib.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return false
	}
	profile, err := io.ReadAll(io.LimitReader(inflater, maxProfile+1))
	if err != nil || len(profile) > maxProfile {
		return false
	}
	meta.ICCProfile = profile
	return true
}

// setResolution reports whether meta now holds all that a pHYs chunk says.
func setResolution(meta *raster.Metadata, body []byte) bool {
	if len(body) != resolutionSize {
		return false
	}
	x, y := be.Uint32(body), be.Uint32(body[4:])
	if body[8] != 1 {
		return x == y
	}
	meta.DPIX, meta.DPIY = perInch(x), perInch(y)
	return true
}

// perInch returns a whole number if the dots per metre could be one, rounded
// or cut off.
func perInch(perMetre uint32) float64 {
	dpi := float64(float64(perMetre) * metresPerInch)
	if whole := math.Round(dpi); math.Abs(whole-dpi) < metresPerInch {
		return whole
	}
	return dpi
}

// resolutionBody returns nil for a resolution that PNG cannot hold.
func resolutionBody(meta raster.Metadata) (body []byte) {
	for _, dpi := range []float64{meta.DPIX, meta.DPIY} {
		perMetre := math.Round(dpi / metresPerInch)
		if !(perMetre >= 1 && perMetre <= math.MaxInt32) {
			return nil
		}
		body = be.AppendUint32(body, uint32(perMetre))
	}
	return append(body, 1)
}

func profileBody(profile []byte) []byte {
	body := bytes.NewBufferString("ICC profile\x00\x00")
	deflater := zlib.NewWriter(body)
	_, _ = deflater.Write(profile)
	_ = deflater.Close()
	return body.Bytes()
}
