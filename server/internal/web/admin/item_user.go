package admin

import (
	"crypto/rand"
	"slices"
	"strings"

	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

// A userPanel is what a user's page has besides the form.
type userPanel struct {
	archive.Review
	MoreRules   int
	HasPassword bool
	Suspension  *archive.Suspension
	Failure     string
}

// userPanelOf survives a policy that fails for the user, whose form may be the way to mend that.
func userPanelOf(c *frame.Context, w *archive.Workstation, login string) *userPanel {
	review, err := w.Review(c.Ctx(), login)
	shown := min(len(review.Rules), frame.PageSize)
	panel := &userPanel{Review: review, MoreRules: len(review.Rules) - shown, HasPassword: w.HasPassword(login), Suspension: w.SuspensionOf(login)}
	panel.User.Login = login
	if panel.Rules = review.Rules[:shown]; err != nil {
		_, panel.Failure = c.Explain(err)
	}
	return panel
}

func setPassword(c *frame.Context, w *archive.Workstation) error {
	values, err := c.Form()
	if err != nil {
		return err
	}
	page, password := itemPage{Success: c.T("admin.PasswordSet")}, values.Get("password")
	if values.Has("generate") {
		text := strings.ToLower(rand.Text())
		password = text[:5] + "-" + text[5:10] + "-" + text[10:15] + "-" + text[15:20]
		page.Secret = password
	}
	if err = w.SetPassword(c.Ctx(), values.Get("id"), password); err != nil {
		page = itemPage{}
	}
	users := ruleLists[slices.IndexFunc(ruleLists, func(t ruleList) bool { return t.List == "users" })]
	return users.showStored(c, w, values.Get("id"), page, err)
}

func suspend(c *frame.Context, _ *archive.Workstation) error {
	values, err := c.Form()
	if err == nil {
		_, err = c.Archive.Suspend(c.Ctx(), c.Caller, values.Get("id"), values.Get("reason"))
	}
	if err != nil {
		return err
	}
	return c.GoTo(itemPath("users", values.Get("id")))
}

func resume(c *frame.Context, _ *archive.Workstation) error {
	values, err := c.Form()
	if err == nil {
		err = c.Archive.Reinstate(c.Ctx(), c.Caller, values.Get("id"))
	}
	if err != nil {
		return err
	}
	return c.GoTo(itemPath("users", values.Get("id")))
}
