package bundles

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"dopusk/internal/message"
)

// service is the committer of each save.
const service = "dopusk"

// commit writes objects alone, so it needs no index, work tree or identity, and moves no branch. If nothing
// changes it returns the parent. Files that come from a work tree pass through git's filters, as with `git add`.
func (r *repository) commit(ctx context.Context, parent string, rewrites []rewrite, note Note, filtered bool) (string, error) {
	before, err := r.git(ctx, "", "rev-parse", parent+"^{tree}")
	if err != nil {
		return "", err
	}
	tree := before
	for _, each := range rewrites {
		blob, filter := "", "--no-filters"
		if filtered {
			filter = "--path=" + each.name
		}
		if each.new != nil {
			if blob, err = r.git(ctx, string(each.new), "hash-object", "-w", "--stdin", filter); err != nil {
				return "", err
			}
		}
		if tree, err = r.treeWith(ctx, tree, r.folder+each.name, blob); err != nil {
			return "", err
		}
	}
	if tree == before {
		return parent, nil
	}
	committer := Note{Name: service, Login: service, Time: note.Time}
	object := fmt.Sprintf("tree %s\nparent %s\nauthor %s\ncommitter %s\n\n%s\n", tree, parent, note.ident(), committer.ident(), note.Message)
	return r.git(ctx, object, "hash-object", "-t", "commit", "-w", "--stdin")
}

func (n Note) ident() string {
	clean := strings.NewReplacer("<", "", ">", "", "\n", " ", "\r", " ", "\x00", "").Replace
	return fmt.Sprintf("%s <%s> %d %s", clean(n.Name), clean(n.Login), n.Time.Unix(), n.Time.Format("-0700"))
}

// treeWith returns a tree that has the blob at the path, or with no blob lacks the path. An empty tree is "".
func (r *repository) treeWith(ctx context.Context, tree, path, blob string) (id string, err error) {
	entries := map[string]string{} // the mode, type and id, by name
	if tree != "" {
		listing, err := r.git(ctx, "", "ls-tree", "-z", "--full-tree", tree)
		if err != nil {
			return "", err
		}
		for line := range strings.SplitSeq(listing, "\x00") {
			if entry, name, ok := strings.Cut(line, "\t"); ok {
				entries[name] = entry
			}
		}
	}
	name, rest, isFolder := strings.Cut(path, "/")
	kind, id := "100644 blob ", blob
	switch old := entries[name]; {
	case strings.HasPrefix(old, "120000") || strings.HasPrefix(old, "160000"):
		return "", message.Wrap(ErrUnwritable, "save.Link", ErrUnwritable, name)
	case isFolder:
		kind = "040000 tree "
		if id, err = r.treeWith(ctx, strings.TrimPrefix(old, kind), rest, blob); err != nil {
			return "", err
		}
	case strings.HasPrefix(old, "100755"):
		kind = "100755 blob "
	}
	if entries[name] = kind + id; id == "" {
		delete(entries, name)
	}
	if len(entries) == 0 {
		return "", nil
	}
	var listing strings.Builder
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		fmt.Fprintf(&listing, "%s\t%s\x00", entries[name], name)
	}
	return r.git(ctx, listing.String(), "mktree", "-z")
}
