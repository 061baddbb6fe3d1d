package registry

import (
	"github.com/mdlz/mdlz/internal/source/parts"
	"github.com/mdlz/mdlz/internal/source/parts/dicom"
	"github.com/mdlz/mdlz/internal/source/parts/dpx"
	"github.com/mdlz/mdlz/internal/source/parts/embedded"
	"github.com/mdlz/mdlz/internal/source/parts/fits"
	"github.com/mdlz/mdlz/internal/source/parts/nifti"
	"github.com/mdlz/mdlz/internal/source/parts/npy"
	"github.com/mdlz/mdlz/internal/source/parts/tar"
	"github.com/mdlz/mdlz/internal/source/parts/zip"
)

// A tar file starts with a name, which could be any other format's signature, so
// its checksum is tried first.
func init() {
	for _, f := range []parts.Finder{tar.Finder, dicom.Finder, fits.Finder, nifti.Finder, npy.Finder, dpx.Finder, zip.Finder, embedded.PDF, embedded.Finder} {
		addSources(f.Descriptor(Catalog{}))
	}
}
