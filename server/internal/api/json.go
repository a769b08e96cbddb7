package api

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"os"
	"reflect"
	"sync"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/labstack/echo/v4"
)

const maxBody = 4 << 20

// buffers hold the bodies of requests and answers. A decoded value has copies, and never points into one.
var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func borrow() *bytes.Buffer { return buffers.Get().(*bytes.Buffer) }

func giveBack(buffer *bytes.Buffer) {
	if buffer.Cap() <= 256<<10 { // or small requests would keep a rare large one's memory in use
		buffer.Reset()
		buffers.Put(buffer)
	}
}

func decode[T any](c echo.Context) (value T, err error) {
	body := borrow()
	defer giveBack(body)
	if err := readBody(c, body); err != nil {
		return value, err
	}
	return unmarshal[T](body.Bytes())
}

func readBody(c echo.Context, body *bytes.Buffer) error {
	switch size, err := body.ReadFrom(http.MaxBytesReader(c.Response().Writer, c.Request().Body, maxBody)); {
	case err != nil:
		return unreadable(err)
	case size == 0:
		return problemf(http.StatusBadRequest, "the body is empty, and a JSON object belongs there")
	}
	return nil
}

// unmarshal is strict where encoding/json is not: a member that is unknown, repeated or in another
// case is refused, so a proxy and this server cannot read two requests in one body.
func unmarshal[T any](body []byte) (value T, err error) {
	if err := json.Unmarshal(body, &value, json.RejectUnknownMembers(true)); err != nil {
		return value, problemf(http.StatusBadRequest, "%s", describe(err))
	}
	return value, nil
}

// unreadable explains why a body could not be read to its end.
func unreadable(err error) problem {
	if limit, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return problemf(http.StatusRequestEntityTooLarge, "the body is larger than %d MiB", limit.Limit>>20)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return problemf(http.StatusRequestTimeout, "the body did not arrive in time")
	}
	return problemf(http.StatusBadRequest, "the body was cut short")
}

// describe speaks of the request, where the library speaks of Go types.
func describe(err error) string {
	if fault, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		if errors.Is(err, jsontext.ErrDuplicateName) {
			return fmt.Sprintf("the member `%s` is given twice", fault.JSONPointer)
		}
		return fmt.Sprintf("the body is not valid JSON at byte %d: %v", fault.ByteOffset+1, fault.Err)
	}
	fault, ok := errors.AsType[*json.SemanticError](err)
	length, isLong := errors.AsType[longBatch](err)
	switch {
	case !ok:
		return err.Error()
	case isLong:
		return fmt.Sprintf("a batch holds at most %d %s, and this one has %d", maxBatch, fault.JSONPointer.LastToken(), length)
	case errors.Is(err, json.ErrUnknownName):
		return fmt.Sprintf("unknown member `%s`", fault.JSONPointer)
	case fault.JSONPointer == "":
		return "the body must be a JSON object"
	}
	return fmt.Sprintf("`%s` must be %s", fault.JSONPointer, kindOf(fault.GoType))
}

func kindOf(t reflect.Type) string {
	switch t.Kind() {
	case reflect.String:
		return "a string"
	case reflect.Slice:
		return "an array"
	default:
		return "an object"
	}
}

func answer[T any](c echo.Context, status int, value T) error {
	return write(c, status, echo.MIMEApplicationJSON, value)
}

func write[T any](c echo.Context, status int, contentType string, value T) error {
	body := borrow()
	defer giveBack(body)
	if err := json.MarshalWrite(body, &value, json.Deterministic(true), jsontext.AllowInvalidUTF8(true)); err != nil {
		return err
	}
	body.WriteByte('\n')
	return c.Blob(status, contentType, body.Bytes())
}
