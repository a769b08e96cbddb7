package admin

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/server/internal/request"
	"dopusk/server/internal/rounds"
	"dopusk/server/internal/web/frame"
)

// The first is a reviewer's own page, which any head may have. The second has whole reviews.
const ownRoundPath, roundsPath = "/review", "/admin/reviews"

type roundPage struct {
	rounds.Round
	Rows  []roundRow
	Pager pager
	Back  string

	All                    []rounds.Round // this and the rest are for the page of whole reviews
	Only                   string
	Waiting, Kept, Dropped int
	Ready, ByHand          int
}

// MayDecide reports whether the page needs its button.
func (p roundPage) MayDecide() bool {
	return slices.ContainsFunc(p.Rows, func(row roundRow) bool { return row.MayDecide })
}

func (p *roundPage) show(c *frame.Context, m *access.Model, lines []archive.RoundLine) {
	lines, p.Pager = paginate(c, lines)
	p.Back = c.Request().URL.RequestURI()
	for _, line := range lines {
		p.Rows = append(p.Rows, roundRowOf(c.Frame, m, line))
	}
}

func showOwnRound(c *frame.Context) error {
	own, err := c.Frame.OwnRound(c.Ctx())
	if err != nil {
		return err
	}
	page := roundPage{Round: own.Round}
	page.show(c, new(access.Model), own.Lines) // so that every name comes from the frame
	return pages.Show(c, http.StatusOK, "own-round", c.T("round.Title"), page)
}

func decideRound(c *frame.Context) error {
	form, err := c.Form()
	if err != nil {
		return err
	}
	verdicts := map[string]rounds.Verdict{}
	for name := range form {
		if id, isLine := strings.CutPrefix(name, "line-"); isLine {
			if verdicts[id] = rounds.Verdict(form.Get(name)); verdictNames[verdicts[id]] == "" {
				return frame.ErrBadForm
			}
		}
	}
	if err := c.Archive.DecideRound(c.Ctx(), c.Caller, roundNumber(form.Get("round")), verdicts); err != nil {
		return err
	}
	if back := form.Get("back"); request.IsLocal(back) {
		return c.GoTo(back)
	}
	return c.GoTo(ownRoundPath)
}

// roundNumber gives 0, which no review has, for what is no number.
func roundNumber(text string) int {
	number, _ := strconv.Atoi(text)
	return number
}

func showRound(c *frame.Context, w *archive.Workstation) error {
	page := roundPage{All: w.Rounds(), Only: c.QueryParam("only")}
	number := roundNumber(c.QueryParam("round"))
	if !c.QueryParams().Has("round") {
		number = len(page.All)
	}
	if len(page.All) > 0 {
		whole, err := w.Round(c.Ctx(), number)
		if err != nil {
			return err
		}
		page.Round = whole.Round
		page.show(c, w.Model, page.tally(whole.Lines))
	}
	return pages.Show(c, http.StatusOK, "round", c.T("round.Title"), page)
}

// tally counts the lines, and returns those that the address asks for.
func (p *roundPage) tally(lines []archive.RoundLine) (asked []archive.RoundLine) {
	for _, line := range lines {
		verdict := line.Decision.Verdict
		switch verdict {
		case rounds.Keep:
			p.Kept++
		case rounds.Drop:
			p.Dropped++
		default:
			p.Waiting++
		}
		if line.Fate.NeedsEdit() {
			p.ByHand++
		} else if line.Fate == archive.DropReady {
			p.Ready++
		}
		if p.Only == "" || p.Only == string(verdict) || p.Only == "waiting" && verdict == "" || p.Only == "by-hand" && line.Fate.NeedsEdit() {
			asked = append(asked, line)
		}
	}
	return asked
}

func startRound(c *frame.Context, w *archive.Workstation) error {
	if err := w.StartRound(c.Ctx()); err != nil {
		return err
	}
	return c.GoTo(roundsPath)
}

func closeRound(c *frame.Context, w *archive.Workstation) error {
	form, err := c.Form()
	if err == nil {
		err = w.CloseRound(c.Ctx(), roundNumber(form.Get("round")))
	}
	if err != nil {
		return err
	}
	return c.GoTo(roundsPath)
}

func previewDrops(c *frame.Context, w *archive.Workstation) error {
	form, err := c.Form()
	if err != nil {
		return err
	}
	number := roundNumber(form.Get("round"))
	change, byHand, err := w.RoundDrops(c.Ctx(), number)
	if err != nil {
		return err
	}
	page := confirmPage{Back: roundsPath + "?round=" + strconv.Itoa(number), Reason: c.T("round.Numbered", number)}
	if byHand != nil {
		page.Note = c.T("round.LeftOut", strings.Join(byHand, ", "))
	}
	return renderEffect(c, change, page, nil)
}
