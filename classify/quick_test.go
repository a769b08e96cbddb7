package classify

import (
	"reflect"
	"testing"
)

func TestQuickReadingEqualsTheFullOne(t *testing.T) {
	codes, quick := []string{"", " ", " ЯЯ", " СБ ", "-01", "-01СБ", "-001", "-1", "-01.05", "-01 "}, 0
	for _, known := range builtinTypes {
		codes = append(codes, " "+known.Code, "-30 "+known.Code)
	}
	for _, base := range []string{"АБВГ.468332.001", "ТУЗО.000000.999", "ЗООО.741124.011", "АБВГ.468332,001", "АБВг.468332.001", "АБВГ.46833x.001"} {
		for _, code := range codes {
			if got, ok := readQuickly(base + code); ok {
				if quick++; !reflect.DeepEqual(got, read(base+code)) {
					t.Errorf("got %+v, want %+v", got, read(base+code))
				}
			}
		}
	}
	if quick < 6*240 {
		t.Errorf("only %d were read quickly, fewer than the schemas alone", quick)
	}
}
