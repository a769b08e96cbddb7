package bundles

import (
	"context"

	"dopusk/internal/message"
)

// CheckNotBehind returns an [ErrUnreachable] if a local repository, whose branch is at the source's commit, lacks the other
// commit or has yet to move its branch up to it.
func (o Origin) CheckNotBehind(ctx context.Context, source, other *Source) error {
	if _, _, err := resolve(ctx, o.Rules, other.Commit); err == nil {
		if ahead, err := git(ctx, o.Rules, "", "rev-list", "--max-count=1", source.Commit, "^"+other.Commit); err != nil || len(ahead) > 0 {
			return err
		}
	}
	return message.Wrap(ErrUnreachable, "source.Behind", o.Rules, other.Commit)
}
