package parallel

import (
	"errors"
	"testing"
)

func TestAPanicOnAnyThreadIsAnError(t *testing.T) {
	for _, failing := range []int{0, 7} {
		err := NewPool(4).For(8, func(i int) error {
			if i == failing {
				panic("a fault")
			}
			return nil
		})
		if caught, ok := errors.AsType[*PanicError](err); !ok || caught.Value != "a fault" {
			t.Errorf("got %v", err)
		}
	}
}
