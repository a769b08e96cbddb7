package api

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"testing"
	"time"

	"dopusk/server"
)

// Only Linux has the whole of 127/8 on loopback with no setting up.
const greedy, other = "127.0.0.2", "127.0.0.3"

// A line is one connection to a server that keeps three.
type line struct {
	t *testing.T
	net.Conn
	answers *bufio.Reader
}

func serveThreeLines(t *testing.T) (dial func(from string) line) {
	s := serve(t, plantViewsNN, oneCard)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background()) // it must outlast the lines, or it would wait for them
	ended := make(chan error)
	go func() {
		ended <- server.Serve(ctx, listener, s.Archive, server.Options{MaxConnections: 3, Log: slog.New(slog.DiscardHandler)})
	}()
	t.Cleanup(func() {
		stop()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	return func(from string) line {
		conn, err := (&net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(from)}}).Dial("tcp", listener.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = conn.Close() })
		_ = conn.SetDeadline(time.Now().Add(time.Minute)) // only so that a test does not hang
		return line{t, conn, bufio.NewReader(conn)}
	}
}

// send returns the status of the answer, or 0 if the server has closed the line.
func (l line) send(text string) int {
	l.t.Helper()
	_, _ = fmt.Fprint(l, text) // a closed line shows in the reading
	answer, err := http.ReadResponse(l.answers, nil)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		l.t.Fatal(err)
	} else if err != nil {
		return 0
	}
	defer answer.Body.Close()
	_, _ = io.Copy(io.Discard, answer.Body)
	return answer.StatusCode
}

func (l line) expect(text string, status int) line {
	l.t.Helper()
	if got := l.send(text); got != status {
		l.t.Fatalf("%q from %s: got %d, want %d", text, l.LocalAddr(), got, status)
	}
	return l
}

const (
	wholeRequest = "GET /healthz HTTP/1.1\r\nHost: archive\r\n\r\n"
	slowRequest  = "POST /signin HTTP/1.1\r\nHost: archive\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: 1\r\nExpect: 100-continue\r\n\r\n"
	itsBody      = "x"
)

func TestSilentConnectionsGiveWayOldestFirst(t *testing.T) {
	dial := serveThreeLines(t)
	early := dial(other)
	first, second, third := dial(greedy), dial(greedy), dial(greedy)
	dial(greedy).expect(wholeRequest, http.StatusOK)
	first.expect(wholeRequest, 0)
	second.expect(wholeRequest, 0)
	third.expect(wholeRequest, http.StatusOK)
	early.expect(wholeRequest, http.StatusOK)
}

func TestSlowRequestsOfOneAddressLockOutOnlyThatAddress(t *testing.T) {
	dial := serveThreeLines(t)
	var slow [3]line
	for i := range slow {
		slow[i] = dial(greedy).expect(slowRequest, http.StatusContinue)
	}
	dial(greedy).expect(wholeRequest, 0)
	served := dial(other).expect(slowRequest, http.StatusContinue)
	dial(greedy).expect(wholeRequest, 0)
	slow[0].expect(itsBody, 0)
	slow[1].expect(itsBody, http.StatusUnauthorized)
	served.expect(itsBody, http.StatusUnauthorized)
}

func TestIdleConnectionGivesWayBeforeAnyRequestIsCut(t *testing.T) {
	dial := serveThreeLines(t)
	slow := []line{dial(greedy).expect(slowRequest, http.StatusContinue), dial(greedy).expect(slowRequest, http.StatusContinue)}
	idle := dial(other).expect(wholeRequest, http.StatusOK)
	// A client can have its answer before the server counts the line as idle.
	for end := time.Now().Add(time.Minute); dial(greedy).send(wholeRequest) != http.StatusOK; {
		if time.Now().After(end) {
			t.Fatal("the idle connection keeps its place")
		}
	}
	idle.expect(wholeRequest, 0)
	for _, each := range slow {
		each.expect(itsBody, http.StatusUnauthorized)
	}
}
