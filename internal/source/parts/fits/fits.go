// Package fits finds the images of a FITS file, as version 4.0 of the standard
// defines it.
package fits

import (
	"bytes"
	"cmp"
	"strconv"
	"strings"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/source/parts"
)

// Finder finds the primary array and every image extension.
var Finder = parts.Finder{
	Name: "fits", Title: "FITS", Extensions: []string{"fits", "fit", "fts"},
	Sniff: func(head []byte) bool { return bytes.HasPrefix(head, []byte("SIMPLE  =")) },
	Find:  find,
}

const (
	blockSize, cardSize = 2880, 80
	maxAxes             = 999
	// bottomUp is the orientation in which astronomers show an array.
	bottomUp = 4
)

// A header has the values of the keywords that we read.
type header map[string]string

func find(s *parts.Splitter) error {
	cause := fault.Unsupported("the FITS file has no image, only headers and tables")
	found := false
	for offset := int64(0); offset == 0 || startsExtension(s, offset); {
		h, start, err := readHeader(s, offset)
		if err != nil {
			return err
		}
		if err := s.Cards(parts.Extent{Offset: offset, Size: start - offset}); err != nil {
			return err
		}
		axes, size, err := h.data()
		if err != nil {
			return err
		}
		switch extension := h["XTENSION"]; {
		case size == 0:
		case h["ZIMAGE"] == "T":
			found, err = true, s.Pass(start, size, fault.Unsupported("the FITS image is tile-compressed"))
		case len(axes) < 2 || h["GROUPS"] == "T":
			cause = fault.Unsupported("the FITS file has only arrays of one dimension, tables or random groups")
		case offset == 0 || extension == "IMAGE" || extension == "IUEIMAGE":
			found, err = true, s.Pass(start, size, h.take(s, start, axes))
		}
		if err != nil {
			return err
		}
		if size >= s.File.Size()-start {
			break
		}
		offset = start + (size+blockSize-1)/blockSize*blockSize
	}
	if !found {
		return cause
	}
	return nil
}

func startsExtension(s *parts.Splitter, offset int64) bool {
	keyword, _ := s.Read(offset, 8, "") // a failure to read shows when the bytes are kept
	return string(keyword) == "XTENSION"
}

// readHeader also returns where the data starts (sections 3.3 and 4.1).
func readHeader(s *parts.Splitter, offset int64) (header, int64, error) {
	for h := (header{}); ; {
		block, err := s.Read(offset, blockSize, "a FITS header")
		if err != nil {
			return nil, 0, err
		}
		offset += blockSize
		for ; len(block) > 0; block = block[cardSize:] {
			keyword := strings.TrimRight(string(block[:8]), " ")
			if keyword == "END" {
				return h, offset, nil
			}
			if _, seen := h[keyword]; !seen && block[8] == '=' && wanted(keyword) {
				value, _, _ := strings.Cut(string(block[9:cardSize]), "/")
				h[keyword] = strings.Trim(value, " '")
			}
		}
	}
}

func wanted(keyword string) bool {
	switch keyword {
	case "XTENSION", "BITPIX", "PCOUNT", "GCOUNT", "GROUPS", "BZERO", "BSCALE", "BLANK", "ZIMAGE", "ROWORDER":
		return true
	}
	number, isAxis := strings.CutPrefix(keyword, "NAXIS")
	return isAxis && strings.Trim(number, "0123456789") == ""
}

func (h header) real(keyword, fallback string) float64 {
	v, _ := strconv.ParseFloat(strings.Replace(cmp.Or(h[keyword], fallback), "D", "E", 1), 64)
	return v
}

// wordSize returns zero for a BITPIX that the standard does not allow.
func (h header) wordSize() (size int, float bool) {
	switch bits, _ := strconv.Atoi(h["BITPIX"]); bits {
	case 8, 16, 32, 64, -32, -64:
		return max(bits, -bits) / 8, bits < 0
	}
	return 0, false
}

// data returns the axes, and by section 4.4.1 the bytes that follow the header:
// |BITPIX| / 8 × GCOUNT × (PCOUNT + NAXIS1 × … × NAXISm).
func (h header) data() (axes []int64, size int64, err error) {
	count := func(keyword, fallback string) int64 {
		n, bad := strconv.ParseInt(cmp.Or(h[keyword], fallback), 10, 62)
		if bad != nil || n < 0 {
			n, err = 0, cmp.Or(err, fault.Invalid("a FITS header has no valid %s", keyword))
		}
		return n
	}
	for i := range min(count("NAXIS", ""), maxAxes) {
		axes = append(axes, count("NAXIS"+strconv.FormatInt(i+1, 10), ""))
	}
	word, _ := h.wordSize()
	if word == 0 {
		return nil, 0, fault.Invalid("a FITS header has no valid BITPIX")
	}
	if len(axes) == 0 {
		return nil, 0, err
	}
	numbers := parts.Product(axes...)
	if h["GROUPS"] == "T" && axes[0] == 0 {
		numbers = parts.Product(axes[1:]...)
	}
	size = parts.Product(int64(word), count("GCOUNT", "1"), count("PCOUNT", "0")+min(numbers, 1<<61))
	return axes, size, err
}

func (h header) take(s *parts.Splitter, offset int64, axes []int64) error {
	size, float := h.wordSize()
	// Bytes are unsigned and other integers signed, unless BZERO moves them by half
	// their range (section 5.2.5).
	class, half := parts.Signed, float64(uint64(1)<<(8*size-1))
	moved := !float && h.real("BSCALE", "1") == 1 && h.real("BZERO", "0") == half*float64(2*min(size-1, 1)-1)
	if float {
		class = parts.Float
	} else if (size == 1) != moved {
		class = parts.Unsigned
	}
	a, err := parts.Numbers(class, size, raster.BigEndian)
	if err != nil {
		return err
	}
	a.Flip = a.Flip != moved
	look := parts.Look{Orientation: bottomUp}
	if h["ROWORDER"] == "TOP-DOWN" {
		look.Orientation = 0
	}
	if blank, err := strconv.ParseInt(h["BLANK"], 10, 64); err == nil && !float {
		if look.NoData = strconv.FormatInt(blank, 10); moved && a.Page.Kind == wide.Uint64 {
			look.NoData = strconv.FormatUint(uint64(blank)^1<<63, 10)
		} else if moved {
			look.NoData = strconv.FormatInt(blank+int64(h.real("BZERO", "0")), 10)
		}
	}
	s.SetLook(look)
	return s.Array(offset, a, axes)
}
