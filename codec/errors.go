package codec

import (
	"errors"
	"fmt"

	"github.com/mdlz/mdlz/internal/fault"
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
	return fmt.Sprintf("needs the external dictionary with SHA-256 %s", e.Hash)
}

var (
	// ErrNoPixels reports a request for the pixels of a file that is no image.
	ErrNoPixels = errors.New("the file was only stored, and has no pixels")
	// ErrNoRecovery reports that there is no parity to repair a file from.
	ErrNoRecovery = errors.New("the file has no recovery data")
	// ErrMismatch reports a sound file that does not hold the given original.
	ErrMismatch = errors.New("the file does not match the original")
)

// public turns the errors of the layers below into this package's.
func public(err error) error {
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	switch bad.Kind {
	case fault.KindUnsupported:
		return UnsupportedError(err.Error())
	case fault.KindLimit:
		return LimitError(err.Error())
	default:
		return FormatError(err.Error())
	}
}
