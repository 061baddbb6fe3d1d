// Package registry lists the tile models and source formats. A new one is its
// own package and one line here.
package registry

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/bmp"
	"github.com/mdlz/mdlz/internal/source/jpeg"
	"github.com/mdlz/mdlz/internal/source/parts/dicom"
	"github.com/mdlz/mdlz/internal/source/parts/dpx"
	"github.com/mdlz/mdlz/internal/source/parts/embedded"
	"github.com/mdlz/mdlz/internal/source/parts/fits"
	"github.com/mdlz/mdlz/internal/source/parts/nifti"
	"github.com/mdlz/mdlz/internal/source/parts/npy"
	"github.com/mdlz/mdlz/internal/source/parts/tar"
	"github.com/mdlz/mdlz/internal/source/parts/zip"
	"github.com/mdlz/mdlz/internal/source/png"
	"github.com/mdlz/mdlz/internal/source/pnm"
	"github.com/mdlz/mdlz/internal/source/tiff"
	"github.com/mdlz/mdlz/internal/spool"
)

// sources is in the order in which a file is offered to them. A tar file starts
// with a name, which could be any signature, and DICOM often with a TIFF header.
var sources = []source.Descriptor{
	tar.Finder.Descriptor(Catalog{}),
	dicom.Finder.Descriptor(Catalog{}),
	fits.Finder.Descriptor(Catalog{}),
	nifti.Finder.Descriptor(Catalog{}),
	npy.Finder.Descriptor(Catalog{}),
	dpx.Finder.Descriptor(Catalog{}),
	zip.Finder.Descriptor(Catalog{}),
	embedded.PDF.Descriptor(Catalog{}),
	jpeg.Descriptor,
	tiff.Descriptor,
	bmp.Descriptor,
	pnm.Descriptor,
	png.Descriptor,
	embedded.Finder.Descriptor(Catalog{}),
	tiff.FirstDescriptor,
}

// Sources returns the formats that are written.
func Sources() []source.Descriptor {
	return slices.DeleteFunc(slices.Clone(sources), func(d source.Descriptor) bool { return d.Retired })
}

// Source returns the format that a number names.
func Source(id source.ID) (source.Descriptor, error) {
	for _, d := range sources {
		if d.ID == id {
			return d, nil
		}
	}
	return source.Descriptor{}, fault.Unsupported("unknown source format %d", id)
}

// Target returns the writer of new files that has a name.
func Target(name string) (source.Target, bool) {
	for _, d := range sources {
		for _, t := range d.Targets {
			if t.Name == name {
				return t, true
			}
		}
	}
	return source.Target{}, false
}

// Claiming returns the formats to offer a file to, in order, given its start.
func Claiming(head []byte) (claims []source.Descriptor) {
	for _, d := range sources {
		if !d.Retired && d.Format.Sniff(head[:min(len(head), source.SniffSize)]) {
			claims = append(claims, d)
		}
	}
	return claims
}

// Catalog is the source.Catalog of all formats.
type Catalog struct{}

// Source implements source.Catalog.
func (Catalog) Source(id source.ID) (source.Descriptor, error) { return Source(id) }

// Claiming implements source.Catalog.
func (Catalog) Claiming(head []byte) []source.Descriptor { return Claiming(head) }

// Offer calls split with each format that claims a file, until one takes it. The
// first format that turned the file down for a reason gives the cause. If strict
// is set, such a file is not searched for other images.
func Offer(file *io.SectionReader, strict bool, split func(source.Descriptor) error) (taker source.Descriptor, cause, err error) {
	head, err := spool.Head(file, source.SniffSize)
	if err != nil {
		return taker, nil, err
	}
	if len(head) == 0 {
		return taker, nil, fault.Invalid("the file is empty")
	}
	for _, d := range Claiming(head) {
		if strict && cause != nil && d.Fallback {
			break
		}
		err := split(d)
		if kind, badInput := fault.KindOf(err); !badInput || kind == fault.KindLimit {
			return d, cause, err
		}
		if cause == nil && !errors.Is(err, source.ErrDeclined) {
			cause = err
		}
	}
	return taker, cause, cmp.Or(cause, source.ErrDeclined)
}
