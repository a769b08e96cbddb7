package staff

import (
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
	"dopusk/server/internal/wire"
)

// fitSize is the longer side of a page's image at zoom 1.
const fitSize = 1600

var zooms = []int{1, 2, 4}

type viewerPage struct {
	archive.Card
	Name                         string
	Version, Number, Pages, Zoom int
	Zooms                        []int
	Failure                      string // why there is nothing to look at
}

func showViewer(c *frame.Context) (err error) {
	number := func(name string) int {
		n, _ := strconv.Atoi(c.QueryParam(name))
		return n
	}
	page := viewerPage{Name: wire.PathValue(c, "name"), Version: number("version"), Zoom: 1, Zooms: zooms}
	if page.Card, err = c.Card(); err != nil {
		return err
	}
	file, status := archive.FileRef{Designation: page.Designation, Name: page.Name, Version: page.Version}, http.StatusOK
	page.Pages, err = c.Archive.PageCount(c.Ctx(), c.Caller, file)
	if errors.Is(err, archive.ErrOnlyCopy) || errors.Is(err, archive.ErrUnviewable) || errors.Is(err, archive.ErrBusy) {
		status, page.Failure = c.Explain(err)
	} else if err != nil {
		return err
	}
	if page.Number = max(min(number("page"), page.Pages), 1); slices.Contains(zooms, number("zoom")) {
		page.Zoom = number("zoom")
	}
	return pages.Show(c, status, "viewer", page.Name, page)
}

func (p viewerPage) address(path string, values url.Values) string {
	if p.Version > 0 {
		values.Set("version", strconv.Itoa(p.Version))
	}
	return path + "?" + values.Encode()
}

// Link leads to another page or zoom of the same file.
func (p viewerPage) Link(number, zoom int) string {
	return p.address(frame.FilePath(p.Designation, p.Name), url.Values{"page": {strconv.Itoa(number)}, "zoom": {strconv.Itoa(zoom)}})
}

func (p viewerPage) Image() string {
	return p.address("/v1"+frame.FilePath(p.Designation, p.Name)+"/pages/"+strconv.Itoa(p.Number), url.Values{"size": {strconv.Itoa(fitSize * p.Zoom)}})
}

func (p viewerPage) Download() string {
	return p.address("/v1"+frame.FilePath(p.Designation, p.Name), url.Values{})
}
