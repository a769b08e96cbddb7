package api

import (
	"context"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/scope"
	"dopusk/server/internal/signin"
)

// bundleType tells an agent that it may poll long.
const bundleType = "application/vnd.openpolicyagent.bundles"

const maxBundleWait, bundleSendTime = 10 * time.Minute, time.Minute

// bundle speaks OPA's bundle protocol.
func (s *api) bundle(c echo.Context, caller archive.Caller) error {
	wait := preferredWait(c.Request().Header)
	if wait == 0 {
		return s.sendBundle(c, caller)
	}
	if err := http.NewResponseController(c.Response()).SetWriteDeadline(time.Now().Add(wait + bundleSendTime)); err != nil {
		return err
	}
	waiting, cancel := context.WithTimeout(c.Request().Context(), wait)
	defer cancel()
	go func() {
		select {
		case <-s.stopping:
			cancel()
		case <-waiting.Done():
		}
	}()
	if err := s.archive.AwaitBundle(c.Request().Context(), caller, heldETags(c.Request().Header), waiting.Done()); err != nil {
		return err
	}
	// The token may have been revoked meanwhile.
	caller, err := signin.CallerOf(c.Request(), s.archive, archive.Route{Name: c.Path(), Kind: scope.Bundles, Repeat: true})
	if err != nil {
		return err
	}
	return s.sendBundle(c, caller)
}

func (s *api) sendBundle(c echo.Context, caller archive.Caller) error {
	b, err := s.archive.Bundle(c.Request().Context(), caller, heldETags(c.Request().Header))
	if err != nil {
		return err
	}
	c.Response().Header().Set("ETag", b.ETag)
	if b.Bytes == nil {
		return c.NoContent(http.StatusNotModified)
	}
	c.Response().Header().Set("Content-Length", strconv.Itoa(len(b.Bytes)))
	return c.Blob(http.StatusOK, bundleType, b.Bytes)
}

// heldETags takes a weak tag for the strong one, as If-None-Match must: a proxy may have weakened it.
func heldETags(header http.Header) (etags []string) {
	for etag := range strings.SplitSeq(strings.Join(header.Values("If-None-Match"), ","), ",") {
		etags = append(etags, strings.TrimPrefix(strings.TrimSpace(etag), "W/"))
	}
	return etags
}

// preferredWait reads both RFC 7240's `wait=N` and OPA's `modes=snapshot,delta;wait=N`.
// A preference that cannot be read is ignored, as the RFC says.
func preferredWait(header http.Header) time.Duration {
	isSeparator := func(r rune) bool { return r == ',' || r == ';' }
	for preference := range strings.FieldsFuncSeq(strings.Join(header.Values("Prefer"), ","), isSeparator) {
		name, value, _ := strings.Cut(preference, "=")
		seconds, err := strconv.ParseUint(strings.TrimSpace(value), 10, 32)
		if err == nil && strings.EqualFold(strings.TrimSpace(name), "wait") {
			return min(time.Duration(seconds)*time.Second, maxBundleWait)
		}
	}
	return 0
}
