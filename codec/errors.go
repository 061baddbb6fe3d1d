package codec

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/mdlz/mdlz/internal/container/recovery"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/pipeline/compare"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/view"
	"github.com/mdlz/mdlz/internal/spool"
)

// A FormatError reports input that is damaged or breaks its format's rules.
type FormatError string

func (e FormatError) Error() string { return string(e) }

// An UnsupportedError reports input that may be valid, but uses something this
// package does not read.
type UnsupportedError string

func (e UnsupportedError) Error() string { return string(e) }

// A LimitError reports input that exceeds the [Limits].
type LimitError string

func (e LimitError) Error() string { return string(e) }

// An ArgumentError reports options or a [Part] that make no sense.
type ArgumentError string

func (e ArgumentError) Error() string { return string(e) }

// A MissingDictionaryError reports a file that needs an external dictionary
// other than [Options.Dictionary].
type MissingDictionaryError struct {
	Hash Hash
}

func (e *MissingDictionaryError) Error() string {
	return (&decode.MissingDictionaryError{Hash: e.Hash}).Error()
}

var (
	// ErrNoPixels reports a request for the pixels of a file that is no image,
	// or of a page that is only stored.
	ErrNoPixels = decode.ErrNoPixels
	// ErrNoRecovery reports that there is no parity to repair a file from.
	ErrNoRecovery = recovery.ErrNone
	// ErrMismatch reports a sound file that does not hold the given original.
	ErrMismatch = compare.ErrMismatch
)

// guarded runs work so that a panic on any of its threads, which is a fault in
// this package, reaches the caller as an error. It makes that error public.
func guarded(work func() error) error { return public(parallel.Safely(work)) }

// writeGuarded is guarded for work that leaves w as it was if it fails.
func writeGuarded(ctx context.Context, w io.Writer, build func(*spool.Buffer) error) error {
	return public(spool.Write(ctx, w, func(out *spool.Buffer) error {
		return parallel.Safely(func() error { return build(out) })
	}))
}

// public turns the errors of the layers below into this package's.
func public(err error) error {
	if missing, ok := errors.AsType[*decode.MissingDictionaryError](err); ok {
		return &MissingDictionaryError{missing.Hash}
	}
	if request, ok := errors.AsType[view.RequestError](err); ok {
		return ArgumentError(request)
	}
	kind, bad := fault.KindOf(err)
	if !bad {
		return err
	}
	switch kind {
	case fault.KindUnsupported:
		return UnsupportedError(err.Error())
	case fault.KindLimit:
		return LimitError(err.Error())
	default:
		return FormatError(err.Error())
	}
}

func badArgument(format string, args ...any) error {
	return ArgumentError(fmt.Sprintf(format, args...))
}
