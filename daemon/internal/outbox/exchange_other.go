//go:build !linux && !darwin

package outbox

import "errors"

func exchange(_, _ string) error { return errors.ErrUnsupported }
