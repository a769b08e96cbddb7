package control

import (
	"encoding/gob"
	"errors"
	"net"
	"sync"
)

var errOtherVersion = errors.New("the running server is another version of dopusk: restart it")

// A frame is one message on the socket. The command sends its Op, its input, and End. The server sends
// output and progress, and End with a result or an error. End is explicit so that a process that
// dies is never taken for one that has finished: half a table must not be imported.
type frame struct {
	Op   string
	JSON []byte // the arguments, or the result
	Data []byte

	Stage       string
	Done, Total int64

	End   bool
	Error string
}

type link struct {
	decoder *gob.Decoder

	sending sync.Mutex
	encoder *gob.Encoder
}

func newLink(conn net.Conn) *link {
	return &link{decoder: gob.NewDecoder(conn), encoder: gob.NewEncoder(conn)}
}

func (l *link) send(f frame) error {
	l.sending.Lock()
	defer l.sending.Unlock()
	return l.encoder.Encode(f)
}

func (l *link) receive() (f frame, err error) {
	err = l.decoder.Decode(&f)
	return f, err
}

func (l *link) Write(data []byte) (int, error) {
	if err := l.send(frame{Data: data}); err != nil {
		return 0, err
	}
	return len(data), nil
}
