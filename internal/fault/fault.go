// Package fault holds the kinds of error that bad input causes, so that every
// layer reports them the same way.
package fault

import "fmt"

// Kind says what is wrong with an input.
type Kind int

// The kinds of bad input.
const (
	KindInvalid     Kind = iota // breaks its format's rules
	KindUnsupported             // may be valid, but uses something we do not read
	KindLimit                   // is larger than a configured limit allows
)

// Error is a one-line description of bad input. The caller adds the file name.
type Error struct {
	Kind   Kind
	Reason string
}

func (e *Error) Error() string { return e.Reason }

// Invalid reports input that breaks its format's rules.
func Invalid(format string, args ...any) error {
	return &Error{KindInvalid, fmt.Sprintf(format, args...)}
}

// Unsupported reports input that uses something we do not read.
func Unsupported(format string, args ...any) error {
	return &Error{KindUnsupported, fmt.Sprintf(format, args...)}
}

// Limit reports input that exceeds a configured limit.
func Limit(format string, args ...any) error {
	return &Error{KindLimit, fmt.Sprintf(format, args...)}
}
