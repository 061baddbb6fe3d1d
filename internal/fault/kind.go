package fault

import "errors"

// KindOf returns what is wrong with the input, if err is about bad input at all.
func KindOf(err error) (Kind, bool) {
	bad, ok := errors.AsType[*Error](err)
	if !ok {
		return 0, false
	}
	return bad.Kind, true
}

// IsInvalid reports whether err is about input that breaks its format's rules.
func IsInvalid(err error) bool {
	kind, ok := KindOf(err)
	return ok && kind == KindInvalid
}
