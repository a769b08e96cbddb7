package example

import "fmt"

const deviceHeight, deviceDepth = 88, 130

func deviceWidth(c caption) float64 { return 200 + 10*c.vary(5) }

func assemblySheets(c caption) []*sheet {
	const scale = 2
	w := deviceWidth(c)
	first := newSheet(a1, c, 1, 2)
	first.front(point{90, 60}, w, scale)
	first.inside(point{90, 290}, w, scale)
	first.side(point{90 + w*scale + 60, 60}, scale)
	for _, y := range []float64{20, 246} {
		first.line(2*thick, point{250, y}, point{250, y + 12})
		first.write(254, y+9, 9, "А")
	}
	notes := []string{"* Размеры для справок.", "Паять ПОС 61 ГОСТ 21931-76.", "Винты поз. 5 стопорить эмалью ЭП-51.", "Остальные требования по " + c.base() + " ТУ."}
	if c.change > 0 {
		notes = append(notes, "Момент затяжки винтов поз. 5: 0,8 Н·м.")
	}
	first.notes(notes...)

	second := newSheet(a1, c, 2, 2)
	second.section(point{110, 110}, 4)
	return []*sheet{first, second}
}

func outlineSheet(c caption) *sheet {
	s := newSheet(a3, c, 1, 1)
	s.front(point{50, 60}, deviceWidth(c), 1)
	s.side(point{85 + deviceWidth(c), 60}, 1)
	s.notes("* Размеры для справок.", "Зазор до соседних приборов не менее 20 мм.")
	return s
}

// The views take their top left corner, the device's own width, and the scale.

func (s *sheet) front(at point, w, k float64) {
	p := func(x, y float64) point { return point{at.x + x*k, at.y + y*k} }
	box := func(width, x, y, w, h float64) { s.box(width, p(x, y).x, p(x, y).y, w*k, h*k) }
	box(thick, 0, 0, w, deviceHeight)
	box(thick, 20, 14, 64, 26)
	box(thin, 23, 17, 58, 20)
	s.centre(p(23, 17).x, p(23, 17).y, 58*k, 20*k, 11*k, "24,00")
	for _, corner := range []point{{7, 7}, {w - 7, 7}, {7, deviceHeight - 7}, {w - 7, deviceHeight - 7}} {
		s.hole(p(corner.x, corner.y), 2.25*k)
	}
	for i, name := range []string{"СЕТЬ", "ВЫХОД", "КОНТРОЛЬ"} {
		x := 30 + 28*float64(i)
		s.hole(p(x, 60), 4*k)
		s.circle(p(x, 60), 7*k)
		s.centre(p(x-13, 70).x, p(0, 70).y, 26*k, 6*k, 3.5*k, name)
	}
	for x := 115.0; x < w-22; x += 8 {
		box(thick, x, 16, 3.5, 56)
	}
	s.dimension(p(0, 0), p(w, 0), 20, fmt.Sprint(w, "*"))
	s.dimension(p(7, 7), p(w-7, 7), 7*k+9, fmt.Sprint(w-14, "±0,2"))
	s.dimension(p(0, deviceHeight), p(0, 0), 18, fmt.Sprint(deviceHeight, "*"))
	s.dimension(p(7, deviceHeight-7), p(7, 7), 7*k+8, fmt.Sprint(deviceHeight-14, "±0,2"))
}

// side is cut short, as a long plain body may be.
func (s *sheet) side(at point, k float64) {
	s.box(thick, at.x, at.y, 4*k, deviceHeight*k)
	s.box(thick, at.x+4*k, at.y+4*k, 56*k, (deviceHeight-8)*k)
	s.box(thick, at.x-9*k, at.y+53*k, 9*k, 14*k)
	for _, x := range []float64{34, 37} {
		s.line(thin, point{at.x + x*k, at.y}, point{at.x + x*k, at.y + 40*k}, point{at.x + (x-3)*k, at.y + 42*k},
			point{at.x + (x+3)*k, at.y + 46*k}, point{at.x + x*k, at.y + 48*k}, point{at.x + x*k, at.y + deviceHeight*k})
	}
	s.dimension(at, point{at.x + 60*k, at.y}, 12, fmt.Sprint(deviceDepth, "*"))
}

func (s *sheet) inside(at point, w, k float64) {
	p := func(x, y float64) point { return point{at.x + x*k, at.y + y*k} }
	box := func(width, x, y, w, h float64) { s.box(width, p(x, y).x, p(x, y).y, w*k, h*k) }
	box(thick, 0, deviceDepth-4, w, 4)
	box(thick, 4, 0, w-8, deviceDepth-4)
	box(thin, 6, 2, w-12, deviceDepth-8)
	box(thick, 14, 12, 58, 50)
	s.hole(p(43, 37), 8*k)
	s.circle(p(43, 37), 21*k)
	box(thick, 82, 12, w-96, 102)
	for i := range 4 {
		s.hole(p(24+14*float64(i), 90), 5.5*k)
		s.hole(p(87+float64(i%2)*(w-106), 17+float64(i/2)*92), 1.5*k)
	}
	for i := range 12 {
		x, y := 96+float64(i%4)*(w-116)/4, 26+float64(i/4)*28
		box(thick, x, y, 15, 8)
		s.write(p(x, y).x, p(x, y).y-3*k, 3.5, fmt.Sprint("DA", i+1))
		for pin := 1.5; pin < 14; pin += 2.5 {
			box(thin, x+pin, y-2, 1, 2)
			box(thin, x+pin, y+8, 1, 2)
		}
	}
	for i, part := range []point{{w - 5, 8}, {w - 20, 45}, {w - 34, 58}, {w - 12, 95}, {w - 19, 109}, {w - 3, deviceDepth - 2}} {
		s.position(i+1, p(part.x, part.y), p(w+14, part.y-10))
	}
	s.dimension(p(4, deviceDepth), p(4, 0), 24, fmt.Sprint(deviceDepth, "*"))
}

func (s *sheet) section(at point, k float64) {
	p := func(x, y float64) point { return point{at.x + x*k, at.y + y*k} }
	cut := func(x, y, w, h float64) { s.cut(p(x, y).x, p(x, y).y, w*k, h*k) }
	s.centre(at.x, at.y-60, deviceDepth*k, 12, 11, "А–А (4:1)")
	cut(0, 0, 4, deviceHeight)
	cut(4, 4, deviceDepth-4, 2)
	cut(4, deviceHeight-6, deviceDepth-4, 2)
	cut(deviceDepth-2, 6, 2, deviceHeight-12)
	cut(14, 68, 102, 2)
	for _, x := range []float64{20, 110} {
		s.box(thick, p(x-3, 70).x, p(0, 70).y, 6*k, 12*k)
		s.box(thick, p(x-2.5, 66).x, p(0, 66).y, 5*k, 2*k)
		s.axis(p(x, 62), p(x, 88))
	}
	for x := 34.0; x < 96; x += 7 {
		cut(x, 26, 2, 36)
	}
	cut(34, 62, 58, 6)
	for i, part := range []point{{100, 5}, {91, 40}, {104, 69}, {111, 77}} {
		s.position(i+7, p(part.x, part.y), p(deviceDepth+10, part.y-8))
	}
	s.dimension(p(0, 0), p(deviceDepth, 0), 16, fmt.Sprint(deviceDepth, "*"))
	s.dimension(p(0, deviceHeight), p(0, 0), 16, fmt.Sprint(deviceHeight, "*"))
	s.dimension(p(20, 88), p(110, 88), -14, "90±0,1")
}

func wiringSheet(c caption, number int) *sheet {
	s := newSheet(a3, c, number, 2)
	circuits := [][]string{{"~220 В", "~220 В (N)", "Корпус", "Вкл.", "Авария", "Общий"}, {"+24 В", "+24 В", "Общий", "Общий", "Контроль +", "Контроль –", "Экран"}}[number-1]
	for side, x := range []float64{50, 300} {
		s.write(x, 46, 6, fmt.Sprint("X", 2*number-1+side))
		for i, circuit := range circuits {
			y := 50 + 16*float64(i)
			s.box(thick, x, y, 15, 16)
			s.box(thick, x+15, y, 45, 16)
			s.centre(x, y, 15, 16, 5, fmt.Sprint(i+1))
			s.centre(x+15, y, 45, 16, 5, circuit)
			from, into := point{x + 60*float64(1-side), y + 8}, float64(1-2*side)
			s.line(thin, from, from.plus(rightwards, 35*into), point{from.x + 40*into, from.y + 5})
			s.write(from.x+18*into-3, from.y-1.5, 4.5, fmt.Sprint(10*number+i))
		}
	}
	s.line(2*thick, point{150, 63}, point{150, 175}, point{155, 180}, point{255, 180}, point{260, 175}, point{260, 63})
	s.position(number, point{200, 180}, point{215, 160})
	s.notes("Монтаж вести проводом МГТФ 0,35.", "Паять ПОС 61 ГОСТ 21931-76.")
	return s
}
