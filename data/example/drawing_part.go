package example

import (
	"fmt"
	"strings"
)

func partSheet(c caption) *sheet {
	s := newSheet(a3, c, 1, 1)
	if isTurned := strings.HasPrefix(c.designation, organisation+".71"); isTurned {
		s.bush(point{80, 105}, 70+5*c.vary(7), 25+c.vary(9))
	} else {
		s.plate(point{70, 55}, 140+10*c.vary(7), 80+5*c.vary(6), 2+int(c.vary(3)))
	}
	s.write(370, 22, 6, "Ra 3,2")
	s.line(thin, point{359, 19}, point{362, 24}, point{368, 14}, point{392, 14})
	s.notes("* Размер для справок.", "Общие допуски по ГОСТ 30893.1: H14, h14, ±IT14/2.", "Покрытие: Ан.Окс.нхр.")
	return s
}

func (s *sheet) plate(at point, w, h float64, holes int) {
	p := func(x, y float64) point { return point{at.x + x, at.y + y} }
	s.line(thick, p(0, 0), p(w-5, 0), p(w, 5), p(w, h-5), p(w-5, h), p(0, h), p(0, 0))
	for i := range holes {
		x := 12 + (w-24)*float64(i)/float64(holes-1)
		s.hole(p(x, 12), 3.25)
		s.hole(p(x, h-12), 3.25)
	}
	s.circle(p(w/2, h/2), 18)
	s.axis(p(-4, h/2), p(w+4, h/2))
	s.axis(p(w/2, h/2-22), p(w/2, h/2+22))
	s.line(thin, p(w-12, h-12), p(w+4, h+12), p(w+34, h+12))
	s.write(at.x+w+5, at.y+h+11, 4.5, fmt.Sprint(2*holes, " отв. Ø6,5"))
	s.dimension(p(12, 12), p(w-12, 12), 22, fmt.Sprint(w-24, "±0,2"))
	s.dimension(p(0, 0), p(w, 0), 20, fmt.Sprint(w))
	s.dimension(p(12, h-12), p(12, 12), 22, fmt.Sprint(h-24, "±0,2"))
	s.dimension(p(0, h), p(0, 0), 20, fmt.Sprint(h))

	s.cut(at.x+w+55, at.y, 10, h/2-18)
	s.cut(at.x+w+55, at.y+h/2+18, 10, h/2-18)
	s.box(thick, at.x+w+55, at.y, 10, h)
	s.dimension(p(w+55, 0), p(w+65, 0), 10, "10*")
	s.dimension(p(w+65, h/2+18), p(w+65, h/2-18), -14, "Ø36H9")
}

// bush takes the left end of its axis.
func (s *sheet) bush(at point, length, radius float64) {
	const bore, flange = 12, 12
	p := func(x, y float64) point { return point{at.x + x, at.y + y} }
	outer := radius + 18
	s.cut(at.x, at.y-outer, flange, outer-bore)
	s.cut(at.x, at.y+bore, flange, outer-bore)
	s.cut(at.x+flange, at.y-radius, length-flange, radius-bore)
	s.cut(at.x+flange, at.y+bore, length-flange, radius-bore)
	s.box(thick, at.x, at.y-bore, length, 2*bore)
	s.axis(p(-5, 0), p(length+5, 0))
	s.dimension(p(0, outer), p(0, -outer), 14, fmt.Sprint("Ø", 2*outer, "*"))
	s.dimension(p(length, bore), p(length, -bore), -14, fmt.Sprint("Ø", 2*bore, "H7"))
	s.dimension(p(length, radius), p(length, -radius), -26, fmt.Sprint("Ø", 2*radius, "h8"))
	s.dimension(p(0, -outer), p(flange, -outer), 10, fmt.Sprint(flange))
	s.dimension(p(0, radius), p(length, radius), -32, fmt.Sprint(length))
	for _, r := range []float64{bore, radius} {
		s.circle(p(220, 0), r)
	}
	s.hole(p(220, 0), outer)
}
