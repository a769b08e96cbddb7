package table

import (
	"errors"
	"fmt"

	"dopusk/internal/message"
)

// A Problem is what is wrong with a table, or with one row of it.
type Problem struct {
	Line    int    `json:"line"`             // 0 for the whole file
	Column  int    `json:"column,omitempty"` // of the table, from 1; 0 for the whole row
	Message string `json:"message"`
	Fatal   bool   `json:"fatal,omitempty"` // nothing after it can be read

	Origin message.Origin `json:"-"` // for the portal, which translates it
}

func (p Problem) Error() string {
	switch {
	case p.Line == 0:
		return p.Message
	case p.Column == 0:
		return fmt.Sprintf("%d: %s", p.Line, p.Message)
	}
	return fmt.Sprintf("%d:%d: %s", p.Line, p.Column, p.Message)
}

// In puts the file's name in front, in the form that editors follow.
func (p Problem) In(file string) string {
	if p.Line == 0 {
		return file + ": " + p.Message
	}
	return file + ":" + p.Error()
}

func problem(line, column int, key message.Key, args ...any) Problem {
	m := message.New(key, args...)
	return Problem{Line: line, Column: column, Message: m.Error(), Origin: m.Origin()}
}

func fatal(line int, key message.Key, args ...any) Problem {
	p := problem(line, 0, key, args...)
	p.Fatal = true
	return p
}

// A missingHeader is the [Problem] of a table that could be read, but in which no row names the key.
type missingHeader struct{ Problem }

func (m missingHeader) Unwrap() error { return m.Problem }

func noHeader(line int, key message.Key, args ...any) error {
	return missingHeader{fatal(line, key, args...)}
}

// LacksHeader reports whether [Open] failed only because it found no header.
func LacksHeader(err error) bool {
	_, ok := errors.AsType[missingHeader](err)
	return ok
}
