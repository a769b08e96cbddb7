package blobs

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"strings"

	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
)

// objects are the files of a bucket or a folder. Names have slashes.
type objects interface {
	// put is whole or absent, and durable when it returns.
	put(ctx context.Context, name string, content io.ReaderAt, size int64) error
	// open returns fs.ErrNotExist for a name that is not there.
	open(ctx context.Context, name string) (blob stores.Blob, size int64, err error)
	// remove succeeds for a name that is not there.
	remove(ctx context.Context, name string) error
	// list returns the names at the top that start so. It returns a [stores.ErrUnsure] if nothing answers.
	list(ctx context.Context, start string) ([]string, error)
	// sweep removes what killed processes left half written.
	sweep()
}

// A Place is a store of files that has been reached.
type Place struct {
	objects
	location, scratch string
	down              error // why it did not answer
}

// Reach writes nothing. It refuses a place that is not the database's own.
//
// A database that has its place goes on without it while it is down, because decisions and suspensions need no files.
func Reach(ctx context.Context, location, scratch string, pool pg.Pool) (p *Place, err error) {
	p = &Place{location: strings.TrimRight(location, "/"), scratch: scratch}
	switch scheme, _, isURL := strings.Cut(location, ":/"); {
	case scheme == "s3" && isURL:
		p.objects, err = newBucket(location)
	case isURL && len(scheme) > 1: // one letter is a disk of Windows
		err = errors.New("it must be s3://BUCKET/PREFIX or a folder; the address of S3 goes in AWS_ENDPOINT_URL")
	default:
		p.objects = folder(location)
	}
	if err != nil {
		return nil, err
	}
	o, _, err := p.look(ctx, pool)
	if o.Marker != "" && errors.Is(err, stores.ErrUnsure) {
		p.down, err = err, nil
	}
	return p, err
}

// A Fence returns once no commit of cards that was begun before the call can be made any more.
type Fence func(context.Context) error

// Open needs the schema. At the first start it ties the place and the database to each other.
func (p *Place) Open(ctx context.Context, pool pg.Pool, fence Fence, log *slog.Logger) (stores.Blobs, error) {
	s := &store{Place: p, pool: pool, fence: fence}
	if p.down != nil {
		log.Warn("requests for files are refused until their store answers", "error", p.down)
		return s, nil //nolint:nilerr // decisions need no files
	}
	if err := s.tie(ctx); err != nil {
		return nil, err
	}
	s.isOurs.Store(true)
	return s, nil
}
