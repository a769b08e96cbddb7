package reference

import "testing"

func TestClassify(t *testing.T) {
	e := &Enterprise{
		Sections: []Section{
			{ID: "radio", Prefixes: ids{"46"}},
			{ID: "devices", Prefixes: ids{"4683"}},
			{ID: "machines", Prefixes: ids{"4", "758"}},
		},
		Types: []Type{
			{ID: "Д11", Code: "Д11", Class: "operational"},
			{ID: "ПС", Code: "ПС", Class: "quality"},
			{ID: "log", Code: "ЖК", Class: "quality"},
			{ID: "act", Class: "process"},
		},
	}
	device, program := ESKD("АБВГ", "468332", 1), ESPD("АБВГ", 1)
	of := func(classificationCode string) Item { return ESKD("АБВГ", classificationCode, 1) }
	corrected := func(by Classification) Card {
		c := device.Card(Document{Code: "СБ"})
		c.Corrected = by
		return c
	}
	for _, c := range []struct {
		card        Card
		designation string
		want        Classification
	}{
		{device.Card(Document{}), "АБВГ.468332.001", Classification{"spec", "devices", "design"}},
		{of("464000").Card(Document{Execution: "01", Code: "Э3", Part: ".1"}), "АБВГ.464000.001-01 Э3.1", Classification{"Э3", "radio", "design"}},
		{of("711000").Card(Document{}), "АБВГ.711000.001", Classification{"part", "parts", "design"}},
		{of("769999").Card(Document{Code: "РК"}), "АБВГ.769999.001 РК", Classification{"РК", "parts", "repair"}},
		{of("758721").Card(Document{}), "АБВГ.758721.001", Classification{"part", "machines", "design"}},
		{of("709999").Card(Document{}), "АБВГ.709999.001", Classification{"spec", "other", "design"}},
		{of("770000").Card(Document{}), "АБВГ.770000.001", Classification{"spec", "other", "design"}},
		{device.Card(Document{Code: "Д", Part: "11"}), "АБВГ.468332.001 Д11", Classification{"Д11", "devices", "operational"}},
		{device.Card(Document{Code: "Д", Part: "12"}), "АБВГ.468332.001 Д12", Classification{"Д", "devices", "design"}},
		{device.Card(Document{Code: "ПС"}), "АБВГ.468332.001 ПС", Classification{"ПС", "devices", "quality"}},
		{device.Card(Document{Code: "ЖК", Part: "2"}), "АБВГ.468332.001 ЖК2", Classification{"log", "devices", "quality"}},
		{device.Card(Document{Code: "ЯЯ"}), "АБВГ.468332.001 ЯЯ", Classification{Unknown, "devices", Unknown}},
		{program.Card(Document{}), "RU.АБВГ.00001-01", Classification{"espd:spec", "programs", "software"}},
		{program.Card(Document{Execution: "02", Code: "34", Part: "-1"}), "RU.АБВГ.00001-02 34 01-1", Classification{"espd:34", "programs", "software"}},
		{program.Card(Document{Code: "77"}), "RU.АБВГ.00001-01 77 01", Classification{Unknown, "programs", Unknown}},
		{Foreign("DWG-1001-A").Card(Document{}), "DWG-1001-A", Classification{Unknown, "other", Unknown}},
		{corrected(Classification{Type: "act"}), "АБВГ.468332.001 СБ", Classification{"act", "devices", "process"}},
		{corrected(Classification{Type: "РЭ", Class: "repair"}), "АБВГ.468332.001 СБ", Classification{"РЭ", "devices", "repair"}},
		{corrected(Classification{Section: "other"}), "АБВГ.468332.001 СБ", Classification{"СБ", "other", "design"}},
	} {
		if got := e.Classify(c.card); got != c.want || c.card.Designation != c.designation {
			t.Errorf("got %s %v, want %s %v", c.card.Designation, got, c.designation, c.want)
		}
	}
}
