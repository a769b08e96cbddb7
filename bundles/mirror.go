package bundles

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"dopusk/internal/credentials"
	"dopusk/internal/message"
)

const mirrorBranch = "refs/heads/rules"

// HideCredentials takes the login and the password, or the token, out of each URL in a message.
func HideCredentials(message string) string { return credentials.Hide(message) }

// mirror is the bare repository that keeps what is fetched.
func (o Origin) mirror() string { return filepath.Join(o.Mirror, "rules"+bareSuffix) }

// fetching has a turn for each mirror, since of two fetches at once git fails one.
var fetching sync.Map

// fetchIfLacking is for a commit that another server has put in force.
func (r *repository) fetchIfLacking(ctx context.Context, o Origin) error {
	if _, err := r.git(ctx, "", "--git-dir=.", "cat-file", "-e", r.head+"^{commit}"); err == nil {
		return nil
	}
	return o.fetch(ctx, r.url, r.branch)
}

// fetch follows a force push too. The URL is passed on each run, so that no password is kept on disk.
func (o Origin) fetch(ctx context.Context, url, branch string) error {
	stored, _ := fetching.LoadOrStore(o.Mirror, make(chan struct{}, 1))
	turn := stored.(chan struct{})
	select {
	case turn <- struct{}{}:
		defer func() { <-turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if _, err := os.Stat(o.mirror()); err != nil {
		if err := o.makeMirror(ctx, url, branch); err != nil {
			return err
		}
	}
	_, err := git(ctx, o.mirror(), "", "--git-dir=.", "-c", "gc.autoDetach=false",
		"fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--", url, "+"+branch+":"+mirrorBranch)
	switch {
	case err == nil || ctx.Err() != nil:
		return err
	case strings.Contains(err.Error(), "couldn't find remote ref"):
		return message.New("source.NoBranch", o.Ref)
	case strings.Contains(err.Error(), "mismatched algorithms"): // the remote was converted, and the next reading starts anew
		if err := os.RemoveAll(o.mirror()); err != nil {
			return err
		}
	}
	return unreachable(err, url)
}

// makeMirror first asks the remote how long its ids are, because git fetches only between repositories with the same hash.
func (o Origin) makeMirror(ctx context.Context, url, branch string) error {
	// To name a repository that is not there keeps git from the settings of one around the current folder.
	heads, err := git(ctx, ".", "", "--git-dir="+o.mirror(), "ls-remote", "--", url, branch)
	id, _, found := strings.Cut(string(heads), "\t")
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return unreachable(err, url)
	case !found:
		return message.New("source.NoBranch", o.Ref)
	}
	hash := "sha1"
	if len(id) == 64 {
		hash = "sha256"
	}
	_, err = git(ctx, ".", "", "init", "--quiet", "--bare", "--object-format="+hash, "--", o.mirror())
	return err
}

func unreachable(cause error, url string) error {
	return message.Wrap(ErrUnreachable, "save.Because", ErrUnreachable, credentials.Hide(cause.Error(), url))
}
