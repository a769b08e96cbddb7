package admin

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/data/table"
	"dopusk/internal/message"
	"dopusk/server/archive"
	"dopusk/server/internal/rounds"
	"dopusk/server/internal/web/frame"
)

var (
	verdictNames = map[rounds.Verdict]message.Key{rounds.Keep: "verdict.Keep", rounds.Drop: "verdict.Drop"}
	fateNames    = map[archive.DropFate]message.Key{
		archive.DropDone: "fate.Done", archive.DropReady: "fate.Ready", archive.DropChanged: "fate.Changed", archive.DropInexpressible: "fate.Inexpressible",
	}
)

// A roundRow is a line of a review in words.
type roundRow struct {
	archive.RoundLine
	Grant, Reviewer, Verdict, Outcome string
	Used                              int
}

func roundRowOf(f frame.Frame, m *access.Model, line archive.RoundLine) roundRow {
	row := roundRow{
		RoundLine: line, Grant: predicate(grantVerbs[line.Rule.Allow], f, &line.Rule, m), Reviewer: f.T("round.Admins"),
		Verdict: f.T(verdictNames[line.Decision.Verdict]), Outcome: f.T(fateNames[line.Fate]),
	}
	if line.Head != "" {
		row.Reviewer = f.PersonName(line.Head)
	}
	for _, p := range line.People {
		if !p.Use.Time.IsZero() {
			row.Used++
		}
	}
	return row
}

// exportRound gives a row to each person of each line, so that the sheet can be filtered and no cell grows too long.
func exportRound(c *frame.Context, w *archive.Workstation) error {
	whole, err := w.ExportRound(c.Ctx(), roundNumber(c.QueryParam("round")))
	if err != nil {
		return err
	}
	f := c.Frame
	when := func(t time.Time) string {
		if t.IsZero() {
			return ""
		}
		return t.In(f.Zone).Format(time.DateTime)
	}
	var file bytes.Buffer
	err = table.Write(&file, table.XLSX, "", func(write func([]string) error) error {
		err := write([]string{
			f.T("round.Rule"), f.T("round.Grant"), f.T("round.Login"), f.T("round.Name"), f.T("round.LastUse"), f.T("round.Reviewer"),
			f.T("round.Decision"), f.T("round.DecidedBy"), f.T("admin.When"), f.T("round.Outcome"),
		})
		for _, line := range whole.Lines {
			row := roundRowOf(f, w.Model, line)
			for i := 0; i < len(line.People) && err == nil; i++ {
				p := line.People[i]
				err = write([]string{
					line.Rule.ID, strings.TrimSuffix(row.Grant, "."), p.Login, f.PersonName(p.Login), when(p.Use.Time), row.Reviewer,
					row.Verdict, line.Decision.By, when(line.Decision.Time), row.Outcome,
				})
			}
		}
		return err
	})
	if err != nil {
		return err
	}
	c.Response().Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="review-%d.xlsx"`, whole.Number))
	return c.Blob(http.StatusOK, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", file.Bytes())
}
