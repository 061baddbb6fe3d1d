package main

// #include "mdlz.h"
import "C"

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"unsafe"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/outfile"
	"github.com/mdlz/mdlz/internal/cli/summary"
)

func (c *call) read(in *C.mdlz_file) (io.Reader, error) {
	switch {
	case in == nil || in.path == nil && in.data == nil && in.size > 0:
		return nil, errNull
	case in.path == nil:
		return bytes.NewReader(unsafe.Slice((*byte)(in.data), in.size)), nil
	}
	file, err := os.Open(C.GoString(in.path))
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	c.closers, c.inputs, c.name = append(c.closers, file), append(c.inputs, info), cmp.Or(c.name, file.Name())
	return file, err
}

func (c *call) open(in *C.mdlz_file) (*codec.File, error) {
	r, err := c.read(in)
	if err != nil {
		return nil, err
	}
	file, err := codec.Open(c.ctx, r, &c.options)
	if err == nil {
		c.closers = append(c.closers, file)
	}
	return file, err
}

// withFile is serve for work on an mdlz file.
func withFile(in *C.mdlz_file, o *C.mdlz_options, report *C.mdlz_error, work func(*call, *codec.File) error) C.mdlz_status {
	return serve(o, report, func(c *call) error {
		file, err := c.open(in)
		if err != nil {
			return err
		}
		return work(c, file)
	})
}

// empty clears the results of a call before it starts.
func empty(out *C.mdlz_file, text **C.char, array *C.mdlz_array) {
	if out != nil && out.path == nil {
		*out = C.mdlz_file{}
	}
	if text != nil {
		*text = nil
	}
	if array != nil {
		*array = C.mdlz_array{}
	}
}

func (c *call) write(out *C.mdlz_file, fill func(io.Writer) error) error {
	if out == nil {
		return errNull
	}
	if out.path == nil {
		var memory bytes.Buffer
		err := fill(&memory)
		if err == nil {
			out.data, out.size = C.CBytes(memory.Bytes()), C.size_t(memory.Len())
		}
		return err
	}
	path, err := filepath.Abs(C.GoString(out.path)) // so that "-" is a name like any other
	if err != nil {
		return err
	}
	_, err = outfile.Write(path, outfile.Options{Force: c.overwrite, Named: true, Durable: true, Inputs: c.inputs}, fill)
	switch {
	case errors.Is(err, outfile.ErrExists):
		return fmt.Errorf("%s: %w", path, os.NewSyscallError("create", errnoOf(err)))
	case err != nil || !outfile.IsFile(path):
		return err
	}
	return outfile.SyncFolder(filepath.Dir(path))
}

func giveJSON(to **C.char, value any) error {
	if to == nil {
		return errNull
	}
	text, err := json.Marshal(value)
	if err == nil {
		*to = C.CString(string(text))
	}
	return err
}

//export goCompress
func goCompress(in, out *C.mdlz_file, notices **C.char, o *C.mdlz_options, report *C.mdlz_error) C.mdlz_status {
	empty(out, notices, nil)
	return serve(o, report, func(c *call) error {
		original, err := c.read(in)
		if err != nil {
			return err
		}
		var result *codec.Result
		err = c.write(out, func(w io.Writer) (err error) {
			result, err = codec.Compress(c.ctx, w, original, &c.options)
			return err
		})
		if err == nil && notices != nil {
			lines := result.Notices()
			if result.Stored != "" {
				lines = append(lines, "stored without an image model: "+result.Stored)
			}
			*notices = C.CString(strings.Join(lines, "\n"))
		}
		return err
	})
}

//export goDecompress
func goDecompress(in, out *C.mdlz_file, o *C.mdlz_options, report *C.mdlz_error) C.mdlz_status {
	empty(out, nil, nil)
	return withFile(in, o, report, func(c *call, file *codec.File) error {
		return c.write(out, func(w io.Writer) error { return file.Decompress(c.ctx, w) })
	})
}

//export goVerify
func goVerify(in, against *C.mdlz_file, o *C.mdlz_options, report *C.mdlz_error) C.mdlz_status {
	return withFile(in, o, report, func(c *call, file *codec.File) (err error) {
		var original io.Reader
		if against != nil {
			if original, err = c.read(against); err != nil {
				return err
			}
		}
		return file.Verify(c.ctx, original)
	})
}

//export goInfo
func goInfo(in *C.mdlz_file, text **C.char, o *C.mdlz_options, report *C.mdlz_error) C.mdlz_status {
	empty(nil, text, nil)
	return withFile(in, o, report, func(c *call, file *codec.File) error {
		info, err := file.Info(c.ctx)
		if err != nil {
			return err
		}
		return giveJSON(text, struct {
			*summary.Archive
			Notices []string `json:"notices,omitempty"`
		}{summary.Describe(info), info.Notices})
	})
}

//export goCost
func goCost(in *C.mdlz_file, text **C.char, o *C.mdlz_options, report *C.mdlz_error) C.mdlz_status {
	empty(nil, text, nil)
	return withFile(in, o, report, func(c *call, file *codec.File) error {
		cost, err := file.Cost(c.ctx, 0)
		if err != nil {
			return err
		}
		return giveJSON(text, summary.Price(cost))
	})
}
