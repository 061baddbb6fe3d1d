package pnm

import (
	"fmt"
	"math"
	"math/bits"
	"strings"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

// A kind is the digit of the magic number.
type kind int

const (
	plainPBM kind = 1 + iota
	plainPGM
	plainPPM
	rawPBM
	rawPGM
	rawPPM
	pam
)

// maxRowSamples keeps the size of a row within a 32-bit int.
const maxRowSamples = 1 << 29

func (k kind) plain() bool  { return k <= plainPPM }
func (k kind) bitmap() bool { return k == plainPBM || k == rawPBM }

// storedDepth returns the bits that a sample fills in a raw row.
func (k kind) storedDepth(info raster.Info) int {
	if k == rawPBM {
		return 1
	}
	return (info.Depth + 7) &^ 7
}

func (k kind) rowSize(info raster.Info) int {
	return raster.PackedSize(info.Width*info.Channels, k.storedDepth(info))
}

// header returns the header that netpbm writes for a page.
func (k kind) header(info raster.Info) []byte {
	switch {
	case k.bitmap():
		return fmt.Appendf(nil, "P%d\n%d %d\n", k, info.Width, info.Height)
	case k == pam:
		return fmt.Appendf(nil, "P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n",
			info.Width, info.Height, info.Channels, info.FullScale(), tupleType(info))
	default:
		return fmt.Appendf(nil, "P%d\n%d %d\n%d\n", k, info.Width, info.Height, info.FullScale())
	}
}

func tupleType(info raster.Info) string {
	name := "GRAYSCALE"
	switch {
	case info.Color == raster.RGB:
		name = "RGB"
	case info.Color == raster.CMYK:
		name = "CMYK"
	case info.FullScale() == 1:
		name = "BLACKANDWHITE"
	}
	if info.Alpha != raster.NoAlpha {
		name += "_ALPHA"
	}
	return name
}

// readHeader leaves the header's text in s.text, and checks that the rest of
// the file can hold the image.
func readHeader(s *scanner) (kind, raster.Info, error) {
	s.text = s.text[:0]
	s.skipSpace()
	letter, k := s.next(), kind(s.next()-'0')
	if letter != 'P' || k < plainPBM || k > pam {
		return 0, raster.Info{}, s.invalid("PNM has no magic number")
	}
	read := readPNMFields
	if k == pam {
		read = readPAMFields
	}
	info, err := read(s, k)
	if err != nil {
		return 0, info, err
	}
	if err := checkSize(s, k, &info); err != nil {
		return 0, info, err
	}
	return k, info, s.err
}

// checkSize validates the header's numbers and sets the depth from the maxval.
func checkSize(s *scanner, k kind, info *raster.Info) error {
	switch {
	case info.Width < 1 || info.Height < 1 || info.Channels < 1:
		return s.invalid("PNM header has no valid size")
	case info.MaxValue < 1:
		return s.invalid("PNM header has no maxval from 1 to 65535")
	case info.Channels > raster.MaxChannels:
		return fault.Unsupported("PAM has %d channels, more than %d", info.Channels, raster.MaxChannels)
	case info.Width > maxRowSamples/info.Channels:
		return fault.Unsupported("PNM is too wide: %d pixels", info.Width)
	}
	info.Depth = bits.Len(uint(info.MaxValue))
	if info.MaxValue == 1<<info.Depth-1 {
		info.MaxValue = 0
	}
	leastRow := k.rowSize(*info)
	if k.plain() {
		leastRow = info.Width * info.Channels
	}
	if int64(leastRow)*int64(info.Height) > s.left {
		return s.invalid("PNM is cut short: too few bytes for %dx%d pixels", info.Width, info.Height)
	}
	return nil
}

func readPNMFields(s *scanner, k kind) (raster.Info, error) {
	info := raster.Info{Channels: 1, MaxValue: 1, Color: raster.InvertedGrey}
	info.Width = s.number(math.MaxInt32, maxText)
	info.Height = s.number(math.MaxInt32, maxText)
	if !k.bitmap() {
		info.Color, info.MaxValue = raster.Grey, s.number(math.MaxUint16, maxText)
	}
	if k == plainPPM || k == rawPPM {
		info.Color, info.Channels = raster.RGB, 3
	}
	if s.peek() == '#' {
		s.skipComment()
	}
	if !isSpace(s.next()) {
		return info, s.invalid("PNM header is malformed or cut short")
	}
	return info, nil
}

func readPAMFields(s *scanner, _ kind) (raster.Info, error) {
	var info raster.Info
	var tuple string
	for {
		switch word := s.word(); word {
		case "WIDTH":
			info.Width = s.number(math.MaxInt32, maxText)
		case "HEIGHT":
			info.Height = s.number(math.MaxInt32, maxText)
		case "DEPTH":
			info.Channels = s.number(math.MaxInt32, maxText)
		case "MAXVAL":
			info.MaxValue = s.number(math.MaxUint16, maxText)
		case "TUPLTYPE":
			tuple = strings.TrimSpace(s.line())
		case "ENDHDR":
			s.line()
			info.Color, info.Alpha = tupleMeaning(tuple, info.Channels)
			return info, nil
		case "":
			return info, s.invalid("PAM header has no ENDHDR")
		default:
			return info, s.invalid("PAM header has an unknown field %.20q", word)
		}
	}
}

// tupleMeaning reads an unknown tuple type as netpbm does: by its channels.
func tupleMeaning(tuple string, channels int) (raster.Color, raster.Alpha) {
	name, hasAlpha := strings.CutSuffix(tuple, "_ALPHA")
	color := raster.Grey
	switch {
	case name == "CMYK" && channels >= 4:
		color = raster.CMYK
	case name != "GRAYSCALE" && name != "BLACKANDWHITE" && channels >= 3:
		color = raster.RGB
	}
	if hasAlpha && channels > color.Channels() {
		return color, raster.StraightAlpha
	}
	return color, raster.NoAlpha
}
