package control

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
)

// maxSocketPath is the least that systems allow.
const maxSocketPath = 100

// The socket has a folder of its own, which is closed to others before the socket exists.
func socketFolder(state string) string { return filepath.Join(state, ".dopusk-control") }

// withSocketPath gives use a path to the socket that is short enough, however deep the state folder lies.
func withSocketPath[T any](state string, use func(path string) (T, error)) (result T, err error) {
	if path := filepath.Join(socketFolder(state), "socket"); len(path) <= maxSocketPath {
		return use(path)
	}
	if runtime.GOOS != "linux" {
		return result, fmt.Errorf("the path %s is too long for the socket that commands use: give --state a shorter one, or a relative one", state)
	}
	folder, err := os.Open(socketFolder(state))
	if err != nil {
		return result, err
	}
	defer folder.Close()
	return use(fmt.Sprintf("/proc/self/fd/%d/socket", folder.Fd()))
}

func dial(state string) (net.Conn, error) {
	return withSocketPath(state, func(path string) (net.Conn, error) { return net.Dial("unix", path) })
}

func isServed(state string) bool {
	conn, err := dial(state)
	return err == nil && conn.Close() == nil
}

// listen must be called with the state folder held, because it removes what a killed server left.
func listen(state string) (net.Listener, error) {
	if err := os.RemoveAll(socketFolder(state)); err != nil {
		return nil, err
	}
	if err := os.Mkdir(socketFolder(state), 0o700); err != nil {
		return nil, err
	}
	return withSocketPath(state, func(path string) (net.Listener, error) {
		listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: path})
		if err != nil {
			return nil, fmt.Errorf("the socket for commands cannot be made in %s: %w", state, err)
		}
		listener.SetUnlinkOnClose(false) // a short path is good only for now
		return listener, os.Chmod(path, 0o600)
	})
}
