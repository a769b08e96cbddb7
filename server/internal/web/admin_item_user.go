package web

import (
	"crypto/rand"
	"slices"
	"strings"

	"dopusk/server/archive"
)

// A staffPanel is what a user's page has besides the form.
type staffPanel struct {
	archive.Review
	MoreRules   int
	HasPassword bool
	Failure     string
}

// staffPanel survives a policy that fails for the user, whose form may be the way to mend that.
func (v *visit) staffPanel(w *archive.Workstation, login string) *staffPanel {
	review, err := w.Review(v.Request().Context(), login)
	shown := min(len(review.Rules), pageSize)
	panel := &staffPanel{Review: review, MoreRules: len(review.Rules) - shown, HasPassword: w.HasPassword(login)}
	if panel.Rules = review.Rules[:shown]; err != nil {
		_, panel.Failure = v.explain(err)
	}
	return panel
}

func (v *visit) setPassword(w *archive.Workstation) error {
	values, err := v.form()
	if err != nil {
		return err
	}
	page, password := itemPage{Success: v.frame.T("The password is set, and the user's sessions have ended.")}, values.Get("password")
	if values.Has("generate") {
		text := strings.ToLower(rand.Text())
		password = text[:5] + "-" + text[5:10] + "-" + text[10:15] + "-" + text[15:20]
		page.Secret = password
	}
	if err = w.SetPassword(v.Request().Context(), values.Get("id"), password); err != nil {
		page = itemPage{}
	}
	users := ruleLists[slices.IndexFunc(ruleLists, func(t ruleList) bool { return t.List == "users" })]
	return users.showStored(v, w, values.Get("id"), page, err)
}
