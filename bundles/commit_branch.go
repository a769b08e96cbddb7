package bundles

import (
	"context"
	"errors"
	"os"
	"strings"

	"dopusk/internal/credentials"
	"dopusk/internal/message"
)

// move fails unless the branch is still where it was read.
func (r *repository) move(ctx context.Context, commit string) error {
	_, err := r.git(ctx, "", "update-ref", "-m", "dopusk: save", r.branch, commit, r.head)
	if err == nil {
		return nil
	}
	now, _ := r.git(ctx, "", "rev-parse", "--verify", "--quiet", r.branch)
	return r.explain(err, now, commit)
}

// push names the commit that it expects there. A plain push would bring back commits that were forced away meanwhile.
func (r *repository) push(ctx context.Context, commit string) error {
	_, err := r.git(ctx, "", "--git-dir=.", "push", "--quiet", "--force-with-lease="+r.branch+":"+r.head, "--", r.url, commit+":"+r.branch)
	if err == nil {
		return nil
	}
	now, _ := r.git(ctx, "", "--git-dir=.", "ls-remote", "--", r.url, r.branch)
	return r.explain(err, now, commit)
}

// explain goes by where the branch is now, since git's words for a lost race vary.
func (r *repository) explain(failure error, now, commit string) error {
	switch {
	case strings.HasPrefix(now, commit): // only the answer was lost, or the same proposal came twice
		return nil
	case now != "" && !strings.HasPrefix(now, r.head):
		return ErrOvertaken
	}
	return message.Wrap(ErrUnwritable, "save.Because", ErrUnwritable, credentials.Hide(failure.Error(), r.url))
}

// moveWithWorkTree also updates the branch's checkout, where the next commit would otherwise undo this one.
func (r *repository) moveWithWorkTree(ctx context.Context, commit string) error {
	tree, err := r.workTree(ctx)
	if err != nil {
		return err
	} else if tree == nil {
		return r.move(ctx, commit)
	}
	dirty, err := tree.git(ctx, "", "status", "--porcelain", "--untracked-files=no", "--", "./"+r.folder)
	if err != nil {
		return err
	} else if dirty != "" {
		return message.Wrap(ErrConflict, "save.Uncommitted", ErrConflict)
	}
	if _, err := tree.git(ctx, "", "read-tree", "-m", "-u", r.head, commit); err != nil {
		return message.Wrap(errors.Join(ErrConflict, err), "save.WorkTree", ErrConflict, err)
	}
	if err = r.move(ctx, commit); err != nil {
		_, fault := tree.git(ctx, "", "read-tree", "-m", "-u", commit, r.head)
		return errors.Join(err, fault)
	}
	return nil
}

// workTree returns nil if the branch is checked out nowhere.
func (r *repository) workTree(ctx context.Context) (*repository, error) {
	listing, err := r.git(ctx, "", "worktree", "list", "--porcelain")
	var dir string
	for line := range strings.SplitSeq(listing, "\n") {
		if path, ok := strings.CutPrefix(line, "worktree "); ok {
			dir = path
		} else if _, missing := os.Stat(dir); line == "branch "+r.branch && missing == nil {
			return &repository{dir: dir}, nil
		}
	}
	return nil, err
}

// moveWithFolder writes the files, and brings only their entries of the index up to the commit.
func (r *repository) moveWithFolder(ctx context.Context, commit string, base *Source, rewrites []rewrite) error {
	paths := []string{"--"}
	for _, each := range rewrites {
		paths = append(paths, each.name)
	}
	if err := r.checkIndex(ctx, paths); err != nil {
		return err
	}
	if err := base.write(rewrites); err != nil {
		return err
	}
	stage := func(commit string) error {
		_, err := r.git(ctx, "", append([]string{"reset", "--quiet", commit}, paths...)...)
		return err
	}
	if err := stage(commit); err != nil {
		return errors.Join(err, base.restore(rewrites))
	}
	if err := r.move(ctx, commit); err != nil {
		return errors.Join(err, stage("HEAD"), base.restore(rewrites))
	}
	return nil
}

// checkIndex refuses to replace a version of a file that only the index has.
func (r *repository) checkIndex(ctx context.Context, paths []string) error {
	if merging, _ := r.git(ctx, "", "rev-parse", "--verify", "--quiet", "MERGE_HEAD"); merging != "" {
		return message.Wrap(ErrConflict, "save.Merging", ErrConflict)
	}
	status, err := r.git(ctx, "", append([]string{"status", "--porcelain", "-z", "--no-renames", "--untracked-files=no"}, paths...)...)
	for line := range strings.SplitSeq(status, "\x00") {
		if len(line) > 3 && line[0] != ' ' && line[1] != ' ' {
			return message.Wrap(ErrConflict, "save.Staged", ErrConflict, line[3:])
		}
	}
	return err
}
