package bundles

import (
	"context"
	"fmt"
	"os"
	"path"
	"regexp"
	"strings"
	"time"

	"dopusk/internal/credentials"
	"dopusk/internal/message"
)

// ErrUnreachable marks the failure to fetch from a remote, which says nothing against the rules there.
var ErrUnreachable error = message.New("save.Unreachable")

// settleTime is how long a folder must stay as it is before it counts. An editor may empty a file
// and then fill it, and a checkout writes one file after another.
const settleTime = 500 * time.Millisecond

// An Origin is where the rules come from.
type Origin struct {
	Rules  string // a folder; with Ref, a folder in a git repository, or a URL with an optional #folder
	Ref    string // the branch whose commits alone count
	Mirror string // a folder that may keep what is fetched from a URL
}

var remotePattern = regexp.MustCompile(`^(\w[\w+.-]*://|[^/:]+:)`)

// IsRemote reports whether reading takes the network.
func (o Origin) IsRemote() bool {
	_, err := os.Stat(o.Rules)
	return o.Ref != "" && err != nil && remotePattern.MatchString(o.Rules)
}

func (o Origin) remote() (url, subfolder string) {
	if url, subfolder, _ = strings.Cut(o.Rules, "#"); subfolder != "" {
		subfolder = strings.Trim(path.Clean(subfolder), "/") + "/"
	}
	return url, subfolder
}

// Read returns the rules as they are now.
func (o Origin) Read(ctx context.Context) (*Source, error) {
	if o.Ref == "" {
		return ReadFolder(o.Rules)
	}
	return o.readBranch(ctx, nil)
}

// Next returns known if the rules are still those. Otherwise it waits until they have stopped changing,
// and meanwhile hands each state of them, which may be half written, to prepare.
func (o Origin) Next(ctx context.Context, known *Source, prepare func(*Source)) (*Source, error) {
	if o.Ref != "" {
		return o.readBranch(ctx, known)
	}
	for before := ""; ; {
		source, err := ReadFolder(o.Rules)
		now := fmt.Sprint(err)
		if err == nil {
			if now = source.ID(); known != nil && now == known.ID() {
				return known, nil
			}
			now += fmt.Sprint(source.touched) // or two readings might each catch a file while it is empty
		}
		if now == before {
			return source, err
		}
		before = now
		settled := time.After(settleTime)
		if err == nil {
			prepare(source)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-settled:
		}
	}
}

func (o Origin) readBranch(ctx context.Context, known *Source) (*Source, error) {
	branch := "refs/heads/" + strings.TrimPrefix(o.Ref, "refs/heads/")
	if strings.ContainsAny(branch, " ~^:?*[\\") || strings.Contains(branch, "@{") {
		return nil, fmt.Errorf("%q is not the name of a branch", o.Ref)
	}
	repository, root, subfolder := o.Rules, o.Rules, ""
	if o.IsRemote() {
		if credentials.AreAmbiguous(o.Rules) {
			return nil, message.New("source.AmbiguousURL")
		}
		var url string
		url, subfolder = o.remote()
		if err := o.fetch(ctx, url, branch); err != nil {
			return nil, err
		}
		repository, root, branch = o.mirror(), subfolder, mirrorBranch
	}
	commit, folder, err := resolve(ctx, repository, branch)
	if err != nil {
		return nil, err
	}
	if known != nil && known.Commit == commit && known.Root == root {
		return known, nil
	}
	files, err := readTree(ctx, repository, commit, folder+subfolder)
	return &Source{Root: root, Commit: commit, Files: files}, err
}
