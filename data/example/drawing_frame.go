package example

import (
	"fmt"
	"strconv"
	"strings"
)

// A paper is a format and the scale of what is drawn on it.
type paper struct {
	name          string
	width, height float64
	scale         string
}

var a1, a3 = paper{"А1", 841, 594, "2:1"}, paper{"А3", 420, 297, "1:1"}

// The title block, after form 1 of ГОСТ 2.104.
const blockWidth, blockHeight = 185, 55

// newSheet draws the frame and the title block of one sheet of several.
func newSheet(p paper, c caption, number, of int) *sheet {
	s := &sheet{width: p.width, height: p.height}
	s.box(thick, 20, 5, p.width-25, p.height-10)
	s.box(thick, 8, p.height-30, 5, 25)
	s.box(thick, 13, p.height-30, 7, 25)
	s.writeAlong(point{11.7, p.height - 7}, upwards, 3, "Инв. № подл.")
	s.writeAlong(point{18, p.height - 11}, upwards, 4, c.inventory)
	s.write(p.width-45, p.height-1.3, 3.2, "Формат "+p.name)

	x, y := p.width-5-blockWidth, p.height-5-blockHeight
	s.signatures(x, y, c)
	cell := func(dx, dy, w, h, size float64, text string) {
		s.box(thick, x+dx, y+dy, w, h)
		s.centre(x+dx, y+dy, w, h, size, text)
	}
	name, kind, _ := strings.Cut(c.title, ". ")
	cell(65, 0, 120, 15, 8, c.designation)
	cell(65, 15, 70, 25, 6.5, name)
	s.centre(x+65, y+33, 70, 5, 3.8, kind)
	cell(135, 15, 15, 5, 3.2, "Лит.")
	cell(150, 15, 17, 5, 3.2, "Масса")
	cell(167, 15, 18, 5, 3.2, "Масштаб")
	cell(135, 20, 15, 15, 5, "О1")
	cell(167, 20, 18, 15, 5, p.scale)
	cell(135, 35, 20, 5, 3.2, fmt.Sprint("Лист ", number))
	cell(155, 35, 30, 5, 3.2, fmt.Sprint("Листов ", of))
	cell(135, 40, 50, 15, 5, "КНИО-1")
	if isPart := kind == ""; isPart {
		cell(65, 40, 70, 15, 4, "АМг6 ГОСТ 4784-2019")
		cell(150, 20, 17, 15, 5, fmt.Sprint("0,", 11+c.vary(40)))
	} else {
		cell(65, 40, 70, 15, 4, "")
		cell(150, 20, 17, 15, 5, fmt.Sprint(3+c.vary(6), ",4"))
	}
	return s
}

func (s *sheet) signatures(x, y float64, c caption) {
	date := c.date[:6] + c.date[8:]
	rows := [11][5]string{
		4: {"Изм.", "Лист", "№ докум.", "Подп.", "Дата"},
		5: {"Разраб.", "", "Иванов", "", date}, 6: {"Пров.", "", "Соколов", "", date}, 7: {"Т. контр.", "", "Петров", "", date},
		9: {"Н. контр.", "", "Смирнова", "", date}, 10: {"Утв.", "", "Орлова", "", date},
	}
	if c.change > 0 {
		rows[3] = [5]string{strconv.Itoa(c.change), "Зам.", organisation + ".17-25", "", "12.03.25"}
	}
	for i, row := range rows {
		left, top, widths := x, y+5*float64(i), [5]float64{7, 10, 23, 15, 10}
		if i > 4 {
			widths[0], widths[1] = 17, 0
		}
		for column, w := range widths {
			if w > 0 {
				s.box(thin, left, top, w, 5)
				s.centre(left, top, w, 5, 3.2, row[column])
			}
			left += w
		}
	}
	s.box(thick, x, y+20, 65, 5)
	s.box(thick, x, y, 65, blockHeight)
}

// notes puts the technical requirements above the title block.
func (s *sheet) notes(lines ...string) {
	for i, line := range lines {
		s.write(s.width-blockWidth, s.height-blockHeight-6-7*float64(len(lines)-i), 4.2, fmt.Sprint(i+1, ". ", line))
	}
}
