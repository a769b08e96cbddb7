package server

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"syscall"
	"testing"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func listenForHandOver(t *testing.T) net.Listener {
	var config net.ListenConfig
	config.SetMultipathTCP(false)
	listener, err := config.Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	return listener
}

func dial(t *testing.T, listener net.Listener) net.Conn {
	conn, err := net.Dial("tcp", listener.Addr().String())
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// askHealth reports whether the answer is the connection's last.
func askHealth(t *testing.T, conn net.Conn) bool {
	t.Helper()
	_, err := io.WriteString(conn, "HEAD /healthz HTTP/1.1\r\nHost: archive\r\n\r\n")
	must(t, err)
	answer, err := http.ReadResponse(bufio.NewReader(conn), &http.Request{Method: http.MethodHead})
	must(t, err)
	defer answer.Body.Close()
	if answer.StatusCode != http.StatusOK {
		t.Errorf("the status is %d", answer.StatusCode)
	}
	return answer.Close
}

// A watchedListener tells when it has been closed.
type watchedListener struct {
	*net.TCPListener
	closed context.CancelFunc
}

func (l watchedListener) Close() error {
	defer l.closed()
	return l.TCPListener.Close()
}

func TestAHandOverAnswersOnOpenConnectionsAfterThePortHasClosed(t *testing.T) {
	serving, stop := context.WithCancel(t.Context())
	open, closed := context.WithCancel(t.Context())
	listener, ended := watchedListener{listenForHandOver(t).(*net.TCPListener), closed}, make(chan error, 1)
	go func() { ended <- Serve(serving, listener, nil, Options{HandOver: true}) }()
	unused, idle, busy := dial(t, listener), dial(t, listener), dial(t, listener)
	if askHealth(t, idle) || askHealth(t, busy) {
		t.Error("a running server keeps no connection")
	}
	_, err := io.WriteString(busy, "HEAD /healthz HTTP/1.1\r\nHost: archive\r\nContent-Length: 1\r\n\r\n") // holds the server, however slow the test
	must(t, err)

	stop()
	<-open.Done()
	if _, err := net.Dial("tcp", listener.Addr().String()); !errors.Is(err, syscall.ECONNREFUSED) {
		t.Errorf("a newcomer gets %v", err)
	}
	if !askHealth(t, unused) || !askHealth(t, idle) {
		t.Error("a server that stops keeps a connection")
	}
	must(t, busy.Close())
	must(t, <-ended)
}

func TestIgnoringNewcomersKeepsTheQueue(t *testing.T) {
	listener := listenForHandOver(t)
	queued := dial(t, listener)
	must(t, ignoreNewcomers(listener))
	_, err := net.DialTimeout("tcp", listener.Addr().String(), 100*time.Millisecond)
	if failure, ok := errors.AsType[net.Error](err); !ok || !failure.Timeout() {
		t.Errorf("a newcomer gets %v", err)
	}
	_, err = io.WriteString(queued, "!")
	must(t, err)
	accepted, err := listener.Accept()
	must(t, err)
	defer accepted.Close()
	_, err = accepted.Read(make([]byte, 1))
	must(t, err)
}
