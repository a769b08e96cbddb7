package cluster

import (
	"bytes"
	"cmp"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/minio/minio-go/v7"

	"dopusk/data/files"
	"dopusk/internal/testing/postgres"
	"dopusk/internal/testing/s3"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/storetest"
)

// An s3Site reaches S3 through a proxy, at which a test may take a request over.
type s3Site struct {
	filesSite
	s3      *s3.Server
	proxy   *httptest.Server
	forward http.Handler
	handler *atomic.Pointer[http.HandlerFunc]
}

func (s s3Site) intercept(handler http.HandlerFunc) { s.handler.Store(&handler) }
func (s s3Site) pass()                              { s.intercept(s.forward.ServeHTTP) }

func (s s3Site) objects() (keys []string) {
	prefix := strings.TrimPrefix(s.files, "s3://"+s3.Bucket+"/") + "/files/"
	for object := range s.s3.Client.ListObjectsIter(s.Context(), s3.Bucket, minio.ListObjectsOptions{Prefix: prefix, Recursive: true}) {
		s.must(object.Err)
		keys = append(keys, object.Key)
	}
	return keys
}

func TestFilesInS3(t *testing.T) {
	database, server := postgres.Start(t), s3.Start(t)
	server.Setenv(t)
	t.Run("conformance", func(t *testing.T) {
		storetest.RunPart(t, "blobs", placeIn(database, func(*testing.T) string { return server.NewURL() }))
	})
	for name, test := range map[string]func(s3Site){
		"a late deletion misses a new upload": lateDeletionMisses,
		"a late transfer is swept up":         lateTransferIsSwept,
		"reads are few and right":             readsAreFew,
		"an outage loses nothing":             outageIsUnsure,
		"a bad start says why":                badStartSaysWhy,
	} {
		t.Run(name, func(t *testing.T) {
			s := s3Site{filesSite: filesSite{t, database.NewURL(t), server.NewURL()}, s3: server, handler: new(atomic.Pointer[http.HandlerFunc])}
			s.forward = httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: server.Address})
			s.pass()
			s.proxy = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { (*s.handler.Load())(w, r) }))
			defer s.proxy.Close()
			t.Setenv("AWS_ENDPOINT_URL_S3", s.proxy.URL)
			test(s)
		})
	}
}

// delay runs work before the next request with that method gets to S3.
func (s s3Site) delay(method string, work func()) {
	s.intercept(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == method {
			s.pass()
			work()
		}
		s.forward.ServeHTTP(w, r)
	})
}

func lateDeletionMisses(s s3Site) {
	uploader, pruner := s.open(), s.open()
	upload := s.store(uploader, "twice")
	s.delay(http.MethodDelete, func() { s.store(uploader, "twice") })
	s.prunes(pruner, 1)
	s.must(s.read(pruner, upload))
	if left := s.objects(); len(left) != 1 {
		s.Errorf("the bucket has %v", left)
	}
}

func lateTransferIsSwept(s s3Site) {
	uploader, pruner := s.open(), s.open()
	s.delay(http.MethodPut, func() {
		s.lapse(pruner)
		s.prunes(pruner, 1)
	})
	upload := s.stage(uploader, "slow")
	s.fails(upload.Keep(s.Context()), stores.ErrUnsure)
	upload.Close()
	s.prunes(pruner, 0)
	if left := s.objects(); len(left) != 0 {
		s.Errorf("the bucket has %v", left)
	}
}

// A cutWriter breaks the connection after so many bytes.
type cutWriter struct {
	http.ResponseWriter
	left int
}

func (w *cutWriter) Write(p []byte) (int, error) {
	n, err := w.ResponseWriter.Write(p[:min(len(p), w.left)])
	if w.left -= n; n < len(p) {
		_ = http.NewResponseController(w.ResponseWriter).Flush()
		panic(http.ErrAbortHandler)
	}
	return n, err
}

func (s s3Site) cutAfter(bytes int) {
	s.intercept(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Range") != "" {
			w = &cutWriter{w, bytes}
		}
		s.forward.ServeHTTP(w, r)
	})
}

func readsAreFew(s s3Site) {
	const blocks = 10 // more than are kept
	content, state := make([]byte, blocks<<20-7), s.open()
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	upload := s.store(state, string(content))
	blob, err := state.Blobs.Open(s.Context(), upload.Hash(), upload.Size())
	s.must(err)
	defer blob.Close()
	var requests atomic.Int64
	s.intercept(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		s.forward.ServeHTTP(w, r)
	})
	for _, read := range []struct {
		from io.Reader
		want int64
	}{{io.NewSectionReader(blob, 0, upload.Size()), blocks}, {blob, 1}} {
		var got bytes.Buffer
		_, err := io.CopyBuffer(struct{ io.Writer }{&got}, read.from, make([]byte, 1000))
		if made := requests.Swap(0); err != nil || made != read.want || !bytes.Equal(got.Bytes(), content) {
			s.Errorf("%d bytes came in %d requests, want %d: %v", got.Len(), made, read.want, err)
		}
	}
	dice := rand.New(rand.NewPCG(1, 2))
	for range 40 {
		at, got := dice.IntN(len(content)), make([]byte, dice.IntN(1<<20))
		n, err := blob.ReadAt(got, int64(at))
		if want := content[at:min(at+len(got), len(content))]; !bytes.Equal(got[:n], want) || (err == nil) != (n == len(got)) {
			s.Fatalf("at %d came %d bytes of %d, or wrong ones: %v", at, n, len(want), err)
		}
	}
	s.cutAfter(3 << 20)
	s.must(s.read(state, upload))

	small := s.store(state, "a small one")
	blob, err = state.Blobs.Open(s.Context(), small.Hash(), small.Size())
	s.must(err)
	defer blob.Close()
	s.must(iotest.TestReader(blob, []byte("a small one")))
}

func outageIsUnsure(s s3Site) {
	state := s.open()
	upload := s.store(state, "there all the time")
	s.cutAfter(0)
	s.fails(s.read(state, upload), stores.ErrUnsure)
	for _, outage := range []http.HandlerFunc{
		func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNotFound) }, // as a proxy that has lost its routes
		func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusForbidden) },
		func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) },
		func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
	} {
		s.intercept(outage)
		s.fails(s.read(state, upload), stores.ErrUnsure)
		_, err := state.Blobs.Stage(s.Context(), strings.NewReader("new"))
		s.fails(err, stores.ErrUnsure)
	}
	started, astray := s.open(), filesSite{s.T, s.database, s.s3.NewURL()}.open()
	s.fails(s.read(started, upload), stores.ErrUnsure)
	s.pass()
	s.must(s.read(started, upload))
	_, err := astray.Blobs.Stage(s.Context(), strings.NewReader("new"))
	s.fails(err, stores.ErrUnsure)

	s.must(s.s3.Client.RemoveObject(s.Context(), s3.Bucket, s.objects()[0], minio.RemoveObjectOptions{}))
	s.fails(s.read(state, upload), files.ErrLost)
}

func badStartSaysWhy(s s3Site) {
	const secret = "hunter2"
	for _, c := range []struct{ files, variable, value, want string }{
		{files: "s3://missing/dopusk", want: "has no bucket missing"},
		{files: "s3://", want: "is not s3://BUCKET/PREFIX"},
		{files: "s3:/archive", want: "is not s3://BUCKET/PREFIX"},
		{files: "s3://archive/a/../b", want: "is not s3://BUCKET/PREFIX"},
		{files: "s3://key:" + secret + "@archive/dopusk", want: "is not s3://BUCKET/PREFIX"},
		{variable: "AWS_SECRET_ACCESS_KEY", value: secret, want: "refuses the keys"},
		{variable: "AWS_ACCESS_KEY_ID", value: secret, want: "refuses the keys"},
		{variable: "AWS_SECRET_ACCESS_KEY", want: "S3 needs keys"},
		{variable: "AWS_ENDPOINT_URL_S3", value: "http://key:" + secret + "@" + s.s3.Address, want: "is not an address"},
		{variable: "AWS_ENDPOINT_URL_S3", value: s.s3.Address, want: "is not an address"},
		{variable: "AWS_ENDPOINT_URL_S3", value: "https://" + s.s3.Address, want: "cannot be reached"},
		{variable: "AWS_CA_BUNDLE", value: "files_s3_test.go", want: "has no certificate"},
	} {
		s.Run(c.want, func(t *testing.T) {
			if c.variable != "" {
				t.Setenv(c.variable, c.value)
			}
			line := filesSite{t, s.database, cmp.Or(c.files, s.files)}.refuses(c.want)
			if strings.Contains(line, secret) || strings.Contains(line, s.s3.SecretKey) {
				t.Errorf("a secret is in %q", line)
			}
		})
	}
	s.hasNoSchema(s.database)
}
