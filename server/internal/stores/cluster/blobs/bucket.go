package blobs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"strings"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/s3utils"

	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
)

// A bucket is the part of one whose keys have a prefix.
type bucket struct {
	client       *minio.Client
	name, prefix string
}

func newBucket(location string) (b *bucket, err error) {
	rest, isURL := strings.CutPrefix(location, "s3://")
	name, prefix, _ := strings.Cut(strings.TrimRight(rest, "/"), "/")
	if !isURL || s3utils.CheckValidBucketNameStrict(name) != nil || prefix != "" && !fs.ValidPath(prefix) || prefix == "." || strings.ContainsAny(prefix, "@?#") {
		// It is not quoted, since it may have keys in it.
		return nil, errors.New("it is not s3://BUCKET/PREFIX, such as s3://archive/dopusk; the address and the keys go in the AWS_* variables")
	}
	if prefix != "" {
		prefix += "/"
	}
	b = &bucket{name: name, prefix: prefix}
	b.client, err = clientFromEnvironment()
	return b, err
}

// maxSinglePut is below S3's limit. An upload in parts that is killed leaves them behind, and a single one leaves nothing.
const maxSinglePut = 4 << 30

func (b *bucket) put(ctx context.Context, name string, content io.ReaderAt, size int64) error {
	_, err := b.client.PutObject(ctx, b.name, b.prefix+name, io.NewSectionReader(content, 0, size), size,
		minio.PutObjectOptions{DisableMultipart: size <= maxSinglePut, DisableContentSha256: size == 0})
	return b.explain(err)
}

func (b *bucket) open(ctx context.Context, name string) (stores.Blob, int64, error) {
	info, err := b.client.StatObject(ctx, b.name, b.prefix+name, minio.StatObjectOptions{})
	if minio.ToErrorResponse(err).StatusCode == http.StatusNotFound {
		return nil, 0, fs.ErrNotExist
	} else if err != nil {
		return nil, 0, b.explain(err)
	}
	return newRemote(info.Size, func(from, to int64) (io.ReadCloser, error) { return b.get(ctx, name, from, to) }), info.Size, nil
}

// get asks for no version: an equal upload may replace the object between two reads.
func (b *bucket) get(ctx context.Context, name string, from, to int64) (io.ReadCloser, error) {
	var options minio.GetObjectOptions
	if err := options.SetRange(from, to-1); err != nil {
		return nil, err
	}
	body, info, _, err := minio.Core{Client: b.client}.GetObject(ctx, b.name, b.prefix+name, options)
	if err == nil && info.Size != to-from {
		return nil, errors.Join(fmt.Errorf("S3 answers with %d bytes where %d were asked for", info.Size, to-from), body.Close())
	}
	return body, b.explain(err)
}

func (b *bucket) remove(ctx context.Context, name string) error {
	return b.explain(b.client.RemoveObject(ctx, b.name, b.prefix+name, minio.RemoveObjectOptions{}))
}

func (b *bucket) list(ctx context.Context, start string) (names []string, err error) {
	ctx, cancel := context.WithTimeout(ctx, pg.Patience)
	defer cancel()
	for object := range b.client.ListObjectsIter(ctx, b.name, minio.ListObjectsOptions{Prefix: b.prefix + start}) {
		if object.Err != nil {
			return nil, b.explain(object.Err)
		}
		names = append(names, strings.TrimPrefix(object.Key, b.prefix))
	}
	return names, b.explain(ctx.Err()) // a listing that is cut short just ends
}

func (*bucket) sweep() {}

// explain gives only the code of a refusal, because its text may quote the request.
func (b *bucket) explain(err error) error {
	if err == nil || errors.Is(err, context.Canceled) {
		return err
	}
	at, refusal := "S3 at "+b.client.EndpointURL().Host, minio.ToErrorResponse(err)
	code := fmt.Sprintf("%d %.40s", refusal.StatusCode, strings.Join(strings.Fields(refusal.Code), " "))
	switch status := refusal.StatusCode; {
	case status == 0:
		return outage{fmt.Errorf("%s cannot be reached: %s", at, strings.Join(strings.Fields(err.Error()), " "))}
	case status >= http.StatusInternalServerError || status == http.StatusTooManyRequests:
		return outage{fmt.Errorf("%s fails (%s)", at, code)}
	case refusal.Code == minio.NoSuchBucket:
		return fmt.Errorf("%s has no bucket %s: make it first", at, b.name)
	case status == http.StatusForbidden || status == http.StatusUnauthorized:
		return fmt.Errorf("%s refuses the keys for the bucket %s (%s): check AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and their rights", at, b.name, code)
	}
	return fmt.Errorf("%s refuses a request for the bucket %s (%s): check AWS_ENDPOINT_URL and AWS_REGION", at, b.name, code)
}
