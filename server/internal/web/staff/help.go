package staff

import (
	"net/http"

	"dopusk/server/internal/web/frame"
)

func showHelp(c *frame.Context) error {
	return pages.Show(c, http.StatusOK, "help", c.T("page.Help"), nil)
}
