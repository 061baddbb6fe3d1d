// Command libmdlz is the C library, built by ../build. mdlz.h is its manual.
package main

// #include "mdlz.h"
import "C"

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"strings"
	"syscall"
	"unsafe"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/outfile"
	"github.com/mdlz/mdlz/internal/parallel"
)

func main() {}

// A call is one call from C.
type call struct {
	ctx       context.Context
	options   codec.Options
	overwrite bool
	// inputs are the files that it has opened, and name the first of them.
	inputs  []fs.FileInfo
	name    string
	closers []io.Closer
}

// serve runs work, and reports its failure as C expects. No panic passes it.
func serve(options *C.mdlz_options, report *C.mdlz_error, work func(*call) error) C.mdlz_status {
	c := &call{ctx: context.Background()}
	err := parallel.Safely(func() error {
		if err := c.readOptions(cmp.Or(options, new(C.mdlz_options))); err != nil {
			return err
		}
		return work(c)
	})
	for _, closer := range c.closers {
		_ = closer.Close() // they were only read
	}
	if report != nil {
		*report = C.mdlz_error{}
	}
	if err == nil {
		return C.MDLZ_OK
	}
	status := statusOf(err)
	if report != nil {
		message := err.Error()
		if status != C.MDLZ_IO && c.name != "" {
			message = c.name + ": " + message
		}
		report.system = C.int(errnoOf(err))
		room := unsafe.Slice((*byte)(unsafe.Pointer(&report.message)), len(report.message)-1)
		copy(room, strings.ToValidUTF8(message[:min(len(message), len(room))], ""))
	}
	return status
}

func (c *call) readOptions(o *C.mdlz_options) error {
	const knownFlags = C.MDLZ_OVERWRITE | C.MDLZ_PIXELS | C.MDLZ_STRICT | C.MDLZ_NO_VERIFY | C.MDLZ_EXTERNAL
	if o.flags&^knownFlags != 0 || o.reserved != [len(o.reserved)]C.int64_t{} {
		return codec.ArgumentError("the options have a flag or field that this release does not know")
	}
	c.overwrite = o.flags&C.MDLZ_OVERWRITE != 0
	c.options = codec.Options{
		Effort: codec.Effort(o.effort), Threads: int(o.threads), Recovery: int(o.recovery), Model: codec.Model(C.GoString(o.model)),
		Pixels: o.flags&C.MDLZ_PIXELS != 0, Strict: o.flags&C.MDLZ_STRICT != 0,
		NoVerify: o.flags&C.MDLZ_NO_VERIFY != 0, External: o.flags&C.MDLZ_EXTERNAL != 0,
		Limits: codec.Limits{
			Dimension: int64(o.max_dimension), Samples: int64(o.max_samples), Pages: int64(o.max_pages), ChunkSize: int64(o.max_chunk_size),
			FileSize: int64(o.max_file_size), Inflated: int64(o.max_inflated), Pixels: int64(o.max_pixels),
		},
	}
	if o.dictionary == nil {
		return nil
	}
	file, err := c.read(o.dictionary)
	if err != nil {
		return err
	}
	if c.options.Dictionary, err = codec.ReadDictionary(file); err == nil {
		c.name = ""
	}
	return err
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

func statusOf(err error) C.mdlz_status {
	switch {
	case is[codec.FormatError](err):
		return C.MDLZ_FORMAT
	case is[codec.UnsupportedError](err):
		return C.MDLZ_UNSUPPORTED
	case is[codec.LimitError](err):
		return C.MDLZ_LIMIT
	case is[codec.ArgumentError](err):
		return C.MDLZ_ARGUMENT
	case is[*codec.MissingDictionaryError](err):
		return C.MDLZ_MISSING_DICTIONARY
	case errors.Is(err, codec.ErrNoPixels):
		return C.MDLZ_NO_PIXELS
	case errors.Is(err, codec.ErrMismatch):
		return C.MDLZ_MISMATCH
	case is[*parallel.PanicError](err):
		return C.MDLZ_INTERNAL
	}
	return C.MDLZ_IO
}

func errnoOf(err error) syscall.Errno {
	if errors.Is(err, outfile.ErrExists) {
		return syscall.EEXIST
	}
	errno, _ := errors.AsType[syscall.Errno](err)
	return errno
}

var errNull = codec.ArgumentError("a pointer that is needed is NULL")
