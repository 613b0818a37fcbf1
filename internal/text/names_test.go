package text

import "testing"

func TestSpellingsOfOnePlaceShareAKey(t *testing.T) {
	for _, pair := range [][2]string{
		{"Cantù", "CANTU'"}, {"Cantu\u0300", "cantù"}, {"Brissago-Valtravaglia", "BRISSAGO - VALTRAVAGLIA"},
		{"Milano", "Ｍｉｌａｎｏ"}, {"001001", "1001"}, {"000", "0"},
	} {
		if Key(pair[0]) != Key(pair[1]) {
			t.Errorf("%q and %q have the keys %q and %q", pair[0], pair[1], Key(pair[0]), Key(pair[1]))
		}
	}
}

func TestOtherPlacesDoNot(t *testing.T) {
	for _, pair := range [][2]string{{"1.1", "11"}, {"1e3", "1000"}, {"10", "1"}, {"-", "?"}, {"北京", "上海"}, {"A01", "A1"}} {
		if Key(pair[0]) == Key(pair[1]) {
			t.Errorf("%q and %q share the key %q", pair[0], pair[1], Key(pair[0]))
		}
	}
}
