package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"dopusk/data/access"
	"dopusk/server/archive"
)

// examining is like known, but refuses anyone who may not ask before it looks at the parameters.
func (s *api) examining(handle func(echo.Context, *archive.Examiner, archive.Inquiry) error, parameters ...string) echo.HandlerFunc {
	parameters = append([]string{"action", "document"}, parameters...)
	return func(c echo.Context) error {
		caller, err := s.authenticate(c, unscoped)
		if err != nil {
			return err
		}
		examiner, err := s.archive.Examiner(c.Request().Context(), caller)
		if err != nil {
			return err
		}
		if c.QueryParams().Has("context") {
			return s.archive.RecordRefusal(caller, c.Path(), problemf(http.StatusForbidden, "only an application may give `context`: here it is empty, and the command takes --context"))
		}
		if err := checkQuery(c.Request().URL.RawQuery, parameters); err != nil {
			return err
		}
		return handle(c, examiner, archive.Inquiry{Action: access.Action(c.QueryParam("action")), Document: c.QueryParam("document")})
	}
}

func explainDecision(c echo.Context, examiner *archive.Examiner, in archive.Inquiry) error {
	explanation, err := examiner.Explain(c.Request().Context(), c.QueryParam("user"), in)
	if err != nil {
		return err
	}
	return answer(c, http.StatusOK, explanation)
}

func whoMay(c echo.Context, examiner *archive.Examiner, in archive.Inquiry) error {
	page, err := examiner.WhoPage(c.Request().Context(), in, limit(c), c.QueryParam("cursor"))
	if err != nil {
		return err
	}
	return answer(c, http.StatusOK, page)
}
