//go:build !linux

package server

import (
	"errors"
	"net"
)

func ignoreNewcomers(net.Listener) error { return errors.ErrUnsupported }
