package charset

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
)

func TestUsualEncodingsGiveOneText(t *testing.T) {
	const text = "name: Cantù\nnote: “5 €”\n"
	for name, e := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "UTF-8 with a mark": unicode.UTF8BOM, "Windows-1252": charmap.Windows1252,
		"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE without a mark": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE without a mark": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32":                  utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		for _, ending := range []string{"\n", "\r\n", "\r"} {
			data, err := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(text, "\n", ending)))
			testenv.NoError(t, err)
			if got, err := Decode("f", data); string(got) != text {
				t.Errorf("%s, %q: got %q, %v", name, ending, got, err)
			}
		}
	}
}

func TestAnotherScriptsCodePageIsRefusedWithItsLine(t *testing.T) {
	data, _ := charmap.Windows1251.NewEncoder().Bytes([]byte("a\nМосква\n"))
	if _, err := Decode("f", data); !fault.Is(err) || !strings.HasPrefix(err.Error(), "f:2: ") {
		t.Errorf("got %v", err)
	}
}

func TestOnlyTextEncodedTwiceIsMended(t *testing.T) {
	for text, want := range map[string]string{"MondovÃ¬": "Mondovì", "AgliÃ¨": "Agliè", "SÃO PAULO": "SÃO PAULO", "Ålesund": "Ålesund", "Châtillon": "Châtillon"} {
		if got, mended := Undouble(text); got != want || mended != (text != want) {
			t.Errorf("%q gives %q, %v", text, got, mended)
		}
	}
}
