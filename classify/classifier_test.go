package classify

import "testing"

func TestClassify(t *testing.T) {
	c := New(
		[]Type{{ID: "Д11", Code: "Д11", Class: "operational"}, {ID: "ТУ", Class: "quality"}},
		[]Class{{ID: "quality"}},
		[]Section{{ID: "devices", Prefixes: []string{"468"}}, {ID: "modules", Prefixes: []string{"46833"}}},
	)
	for _, want := range [][6]string{
		{"АБВГ.468332.001 СБ", "eskd", "АБВГ.468332.001", "СБ", "modules", "design"},
		{"АБВГ.468151.001-01 ПЭ3", "eskd", "АБВГ.468151.001", "ПЭ3", "devices", "design"},
		{"АБВГ.436234.001 РЭ1-ЛУ", "eskd", "АБВГ.436234.001", "РЭ", "other", "operational"},
		{"АБВГ.436234.001 Д11", "eskd", "АБВГ.436234.001", "Д11", "other", "operational"},
		{"АБВГ.436234.001 Д12", "eskd", "АБВГ.436234.001", "Д", "other", "design"},
		{"АБВГ.436234.001 ТУ", "eskd", "АБВГ.436234.001", "ТУ", "other", "quality"},
		{"АБВГ.436234.001 ЯЯ", "eskd", "АБВГ.436234.001", "unknown", "other", "unknown"},
		{"АБВГ.436234.001", "eskd", "АБВГ.436234.001", "spec", "other", "design"},
		{"АБВГ.741124.011", "eskd", "АБВГ.741124.011", "part", "parts", "design"},
		{"RU.АБВГ.00001-01 34 01", "espd", "RU.АБВГ.00001", "espd:34", "programs", "software"},
		{"АБВГ.00001-01", "espd", "АБВГ.00001", "espd:spec", "programs", "software"},
		{"DWG-1001-A", "unknown", "DWG-1001-A", "unknown", "other", "unknown"},
	} {
		d := Parse(want[0])
		typeID, section := c.Classify(d)
		if got := [6]string{d.Normal, d.System, d.Base, typeID, section, c.Types[typeID].Class}; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTypeID(t *testing.T) {
	c := New([]Type{{ID: "cb", Class: "design"}}, nil, nil)
	for text, want := range map[string]string{"CБ": "СБ", "сб": "СБ", "cb": "cb", "ESPD:34": "espd:34"} {
		if got, ok := c.TypeID(text); !ok || got != want {
			t.Errorf("TypeID(%q) = %q, %v; want %q", text, got, ok, want)
		}
	}
	if id, ok := c.TypeID("ЯЯ"); ok {
		t.Errorf("TypeID(ЯЯ) = %q", id)
	}
}

func TestChangeNoticeKeepsItsNormalForm(t *testing.T) {
	for typed, want := range map[string]string{
		"АБВГ.12-2024":     "АБВГ.12-2024 notice",
		"абвг.0012-24 ии":  "АБВГ.0012-24 ИИ notice",
		"12345678.7-1999":  "12345678.7-1999 notice",
		"АБВГ.00012-24":    "АБВГ.00012-24 espd:spec",
		"ГОСТ.12-2024":     "ГОСТ.12-2024 unknown",
		"АБВГ.12-2024 вал": "АБВГ.12-2024 ВАЛ unknown",
	} {
		if r := New(nil, nil, nil).Read(typed); r.Designation+" "+r.Type != want {
			t.Errorf("%s is read as %s %s, want %s", typed, r.Designation, r.Type, want)
		}
	}
}
