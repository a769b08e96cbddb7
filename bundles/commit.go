package bundles

import (
	"context"
	"fmt"
	"strings"
	"time"

	"dopusk/internal/message"
)

// A Note is what a commit says of itself.
type Note struct {
	Name, Login, Message string
	Time                 time.Time
}

// Saved says where a change went. In a folder that git does not track, it is empty.
type Saved struct{ Commit, Branch string }

// A repository is the place in git where an origin's rules are.
type repository struct {
	dir    string // where git runs
	folder string // of the rules, from the top; empty, or ends in a slash
	branch string // a full ref; HEAD if none is checked out
	head   string // the branch's commit
	url    string // if dir is a mirror
}

func (r *repository) git(ctx context.Context, input string, args ...string) (string, error) {
	out, err := git(ctx, r.dir, input, append([]string{"--literal-pathspecs"}, args...)...)
	return strings.TrimSuffix(string(out), "\n"), err
}

// repository takes what was last read from the origin. It returns nil for a folder that git does not track.
func (o Origin) repository(ctx context.Context, known *Source) (r *repository, err error) {
	r = &repository{dir: o.Rules, branch: "refs/heads/" + strings.TrimPrefix(o.Ref, "refs/heads/"), head: known.Commit}
	switch {
	case o.IsRemote():
		r.url, r.folder = o.remote()
		r.dir = o.mirror()
		return r, r.fetchIfLacking(ctx, o)
	case o.Ref != "":
		_, r.folder, err = resolve(ctx, r.dir, r.head)
		return r, err
	}
	// A repository that merely lies above the folder, such as one of a home folder, is not the rules' own.
	tracked, err := r.git(ctx, "", "ls-files")
	if err != nil && strings.Contains(err.Error(), "dubious ownership") {
		return nil, unwritable(err)
	} else if tracked == "" {
		return nil, ctx.Err()
	}
	if r.head, r.folder, err = resolve(ctx, r.dir, "HEAD"); err != nil {
		return nil, unwritable(err)
	}
	r.branch, err = r.git(ctx, "", "rev-parse", "--symbolic-full-name", "HEAD")
	return r, err
}

// Save makes next the newest rules, or proposes it on a new branch. If the newest are no longer base,
// it changes nothing and refuses with [ErrOvertaken].
func (o Origin) Save(ctx context.Context, base, next *Source, note Note, propose bool) (Saved, error) {
	rewrites := base.rewrites(next)
	r, err := o.repository(ctx, base)
	switch {
	case err != nil:
		return Saved{}, err
	case r == nil && propose:
		return Saved{}, message.Wrap(ErrUnwritable, "save.NeedsGit", ErrUnwritable)
	case r == nil:
		return Saved{}, base.write(rewrites)
	}
	parent := r.head
	if o.Ref == "" { // what was typed into the same files and never committed is not this author's work
		parent, err = r.commit(ctx, parent, reversed(rewrites), Note{service, service, "Record uncommitted edits of the rules", note.Time}, true)
		if err != nil {
			return Saved{}, err
		}
	}
	commit, err := r.commit(ctx, parent, rewrites, note, o.Ref == "")
	if err != nil {
		return Saved{}, err
	}
	if propose {
		r.branch, r.head = fmt.Sprintf("refs/heads/proposals/%s-%.8s", note.Time.Format(time.DateOnly), commit), ""
	}
	switch {
	case r.url != "":
		err = r.push(ctx, commit)
	case propose:
		err = r.move(ctx, commit)
	case o.Ref != "":
		err = r.moveWithWorkTree(ctx, commit)
	default:
		err = r.moveWithFolder(ctx, commit, base, rewrites)
	}
	if err != nil {
		return Saved{}, err
	}
	return Saved{commit, strings.TrimPrefix(r.branch, "refs/heads/")}, nil
}
