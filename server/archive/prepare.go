package archive

import "context"

// prepare does in the background what the first search, and each rule's first user, would otherwise wait for.
// It leaves any error for their requests to report.
func (a *Archive) prepare(v *view) {
	if !a.options.Serving {
		return
	}
	a.background.Go(func() {
		_ = v.cards.PrepareSearch()
		for row := range v.Policy.MapRows(context.Background()) {
			if !v.cards.PrepareRow(row) {
				return
			}
			select {
			case <-v.replaced: // the next revision inherits what is done, and does the rest
				return
			default:
			}
		}
	})
}
