package main

import (
	"errors"
	"net"
	"os"
)

// tellSystemd ends the wait of `systemctl start`, which thus fails if the service cannot start.
func tellSystemd() error {
	path := os.Getenv("NOTIFY_SOCKET")
	if path == "" {
		return nil
	}
	conn, err := net.Dial("unixgram", path)
	if err != nil {
		return err
	}
	_, err = conn.Write([]byte("READY=1"))
	return errors.Join(err, conn.Close())
}
