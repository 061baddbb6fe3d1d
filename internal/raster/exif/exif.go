// Package exif reads and changes the orientation in Exif and XMP metadata.
package exif

import (
	"bytes"
	"encoding/binary"
	"slices"
)

const (
	tagOrientation = 274
	typeShort      = 3
	entrySize      = 12
)

// Orientation returns the orientation that an Exif block gives, from 1 to 8, or zero.
func Orientation(block []byte) int {
	order, at := findOrientation(block)
	if order == nil || order.Uint16(block[at:]) > 8 {
		return 0
	}
	return int(order.Uint16(block[at:]))
}

// Upright returns the block with its orientation set to 1.
func Upright(block []byte) []byte {
	if order, at := findOrientation(block); order != nil {
		block = slices.Clone(block)
		order.PutUint16(block[at:], 1)
	}
	return block
}

// findOrientation returns the place of the field's value in the first directory
// (TIFF 6.0, section 2), or a nil order.
func findOrientation(block []byte) (order binary.ByteOrder, at int) {
	switch {
	case len(block) < 8:
		return nil, 0
	case bytes.HasPrefix(block, []byte("II*\x00")):
		order = binary.LittleEndian
	case bytes.HasPrefix(block, []byte("MM\x00*")):
		order = binary.BigEndian
	default:
		return nil, 0
	}
	if int64(order.Uint32(block[4:]))+2 > int64(len(block)) {
		return nil, 0
	}
	at = int(order.Uint32(block[4:]))
	for count, at := order.Uint16(block[at:]), at+2; count > 0 && at+entrySize <= len(block); count, at = count-1, at+entrySize {
		if order.Uint16(block[at:]) == tagOrientation && order.Uint16(block[at+2:]) == typeShort {
			return order, at + 8
		}
	}
	return nil, 0
}

// UprightXMP returns the packet with its tiff:Orientation set to 1, whether that
// is an attribute or an element.
func UprightXMP(packet []byte) []byte {
	for _, opening := range []string{`tiff:Orientation="`, `tiff:Orientation='`, `<tiff:Orientation>`} {
		if _, rest, _ := bytes.Cut(packet, []byte(opening)); len(rest) > 0 && '2' <= rest[0] && rest[0] <= '8' {
			packet = slices.Clone(packet)
			packet[len(packet)-len(rest)] = '1'
		}
	}
	return packet
}
