package jpeg

import (
	"encoding/binary"

	"github.com/mdlz/mdlz/internal/raster/exif"
)

// Tags of Exif's first directory.
const (
	tagXResolution    = 282
	tagYResolution    = 283
	tagResolutionUnit = 296
)

// readExif takes the orientation and density from Exif's first directory. It also
// cuts the link to the second, whose thumbnail may be a page of its own by now.
func (s *segments) readExif() {
	const entrySize = 12
	b := s.Exif
	s.Exif = nil
	var order binary.ByteOrder = binary.BigEndian
	if len(b) < 8 || string(b[:4]) != "MM\x00*" && string(b[:4]) != "II*\x00" {
		return
	} else if b[0] == 'I' {
		order = binary.LittleEndian
	}
	at := func(offset []byte) []byte { return b[min(int64(order.Uint32(offset)), int64(len(b))):] }
	directory := at(b[4:])
	if len(directory) < 2 || len(directory) < 2+entrySize*int(order.Uint16(directory))+4 {
		return
	}
	unit, density := 2, map[uint16]float64{}
	entries := directory[2:]
	for range order.Uint16(directory) {
		switch tag, value := order.Uint16(entries), entries[8:]; tag {
		case tagResolutionUnit:
			unit = int(order.Uint16(value))
		case tagXResolution, tagYResolution:
			if ratio := at(value); len(ratio) >= 8 && order.Uint32(ratio[4:]) != 0 {
				density[tag] = float64(order.Uint32(ratio)) / float64(order.Uint32(ratio[4:]))
			}
		}
		entries = entries[entrySize:]
	}
	clear(entries[:4])
	s.Exif, s.Orientation = b, exif.Orientation(b)
	s.setDensity(unit, density[tagXResolution], density[tagYResolution])
}
