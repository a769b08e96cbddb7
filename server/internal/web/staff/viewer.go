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

// The longer side of a page's image: at zoom 1, and at most. The last zoom shows that one larger.
const fitSize, largestSize = 1600, 6400

var zooms = []int{1, 2, 4, 8}

type viewerPage struct {
	archive.Card
	Name                         string
	Version, Number, Pages, Zoom int
	Turn                         int // degrees clockwise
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
	if page.Number = max(min(number("page"), page.Pages), 1); slices.Contains(zooms, number("zoom")) {
		page.Zoom = number("zoom")
	}
	if slices.Contains([]int{90, 180, 270}, number("turn")) {
		page.Turn = number("turn")
	}
	if err == nil && c.QueryParams().Has("why") { // a browser tells a script nothing of an image that has failed
		_, err = c.Archive.Page(c.Ctx(), c.Caller, file, page.Number, page.size())
	}
	if errors.Is(err, archive.ErrOnlyCopy) || errors.Is(err, archive.ErrUnviewable) || errors.Is(err, archive.ErrBusy) {
		status, page.Failure = c.Explain(err)
	} else if err != nil {
		return err
	}
	return pages.Show(c, status, "viewer", page.Name, page)
}

func (p viewerPage) address(path string, values url.Values) string {
	if p.Version > 0 {
		values.Set("version", strconv.Itoa(p.Version))
	}
	return path + "?" + values.Encode()
}

func (p viewerPage) size() int { return min(fitSize*p.Zoom, largestSize) }

func (p viewerPage) turned(path string, values url.Values) string {
	if p.Turn != 0 {
		values.Set("turn", strconv.Itoa(p.Turn))
	}
	return p.address(path, values)
}

// Link leads to another page or zoom of the same file.
func (p viewerPage) Link(number, zoom int) string {
	return p.turned(frame.FilePath(p.Designation, p.Name), url.Values{"page": {strconv.Itoa(number)}, "zoom": {strconv.Itoa(zoom)}})
}

// TurnLink leads to the same page, turned further clockwise.
func (p viewerPage) TurnLink(degrees int) string {
	p.Turn = (p.Turn + degrees) % 360
	return p.Link(p.Number, p.Zoom)
}

func (p viewerPage) Image(language string) string {
	return p.turned("/v1"+frame.FilePath(p.Designation, p.Name)+"/pages/"+strconv.Itoa(p.Number), url.Values{"size": {strconv.Itoa(p.size())}, "language": {language}})
}

func (p viewerPage) Download() string {
	return p.address("/v1"+frame.FilePath(p.Designation, p.Name), url.Values{})
}
