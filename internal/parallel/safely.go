package parallel

import (
	"fmt"
	"runtime/debug"
)

// A PanicError is a panic that was caught: a fault in this program.
type PanicError struct {
	Value any
	Stack []byte
}

func (e *PanicError) Error() string { return fmt.Sprintf("internal error: %v", e.Value) }

// Safely calls work, and turns a panic in it into a *PanicError.
func Safely(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = caught(value)
		}
	}()
	return work()
}

func caught(value any) *PanicError {
	if passedOn, ok := value.(*PanicError); ok {
		return passedOn
	}
	return &PanicError{value, debug.Stack()}
}
