// Package charset turns the bytes of a user's file into UTF-8. It knows UTF-16 by its byte-order mark or
// its zero bytes, and takes bytes that are not UTF-8 as Windows-1252 where that gives plausible text.
//
// [Decode] does all of that for a small file. A stream goes through [NewReader], and each of its lines through [Repair].
// [Undouble] mends a cell that was encoded twice before it was saved.
package charset

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/pendolo/pendolo/internal/fault"
)

// accentRun is the most accented letters that a word of a Western language has in a row. Longer runs of
// high bytes come from another script's code page.
const accentRun = 3

// Decode returns a whole file as UTF-8, without a byte-order mark and with "\n" ending its lines. Errors
// name the file and line.
func Decode(file string, data []byte) ([]byte, error) {
	source, err := NewReader(bytes.NewReader(data), "")
	if err == nil {
		data, err = io.ReadAll(source)
	}
	if err != nil {
		return nil, fault.Locate(err, fault.Position{File: file})
	}
	data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	text := make([]byte, 0, len(data))
	number := 0
	for line := range bytes.Lines(data) {
		number++
		line, ok := Repair(line)
		if !ok {
			return nil, fault.At(file, number, "the text is not UTF-8, UTF-16 or Windows-1252", "save the file as UTF-8")
		}
		text = append(text, line...)
	}
	return text, nil
}

// NewReader drops a byte-order mark, and decodes the encoding that the stream declares or, failing that,
// the named one. With neither it passes the bytes on, and each line then needs [Repair].
func NewReader(r io.Reader, name string) (io.Reader, error) {
	var named encoding.Encoding
	if name != "" {
		var err error
		if named, err = htmlindex.Get(name); err != nil {
			return nil, fault.New(fmt.Sprintf("unknown encoding %q", name), "use a name such as utf-8, windows-1250, iso-8859-2 or gbk")
		}
	}
	buffered := bufio.NewReader(r)
	start, err := buffered.Peek(4)
	if err != nil && err != io.EOF {
		return nil, err
	}
	switch declared := declaredBy(string(start)); {
	case declared != nil:
		return declared.NewDecoder().Reader(buffered), nil
	case bytes.HasPrefix(start, []byte("\xef\xbb\xbf")):
		_, err := buffered.Discard(3)
		return buffered, err
	case named != nil:
		return named.NewDecoder().Reader(buffered), nil
	}
	return buffered, nil
}

// declaredBy returns the wide encoding that a file's first four bytes show, if any.
func declaredBy(start string) encoding.Encoding {
	zeros := func(a, b int) bool {
		return len(start) == 4 && start[a] == 0 && start[b] == 0 && strings.Count(start, "\x00") == 2
	}
	switch {
	case start == "\xff\xfe\x00\x00" || start == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(start, "\xff\xfe") || zeros(1, 3):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case strings.HasPrefix(start, "\xfe\xff") || zeros(0, 2):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// Repair reads the bytes of a line that are not UTF-8 as Windows-1252, and reports whether the result
// is plausible. It returns valid UTF-8 as it is.
func Repair(line []byte) ([]byte, bool) {
	if utf8.Valid(line) {
		return line, true
	}
	repaired := make([]byte, 0, len(line)+8)
	run := 0
	guessed := false
	for len(line) > 0 {
		r, size := utf8.DecodeRune(line)
		if r < utf8.RuneSelf {
			run = 0
			guessed = false
		} else {
			run += size
		}
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(line[0])
			guessed = true
			if r == utf8.RuneError {
				return nil, false
			}
		}
		if guessed && run > accentRun {
			return nil, false
		}
		repaired = utf8.AppendRune(repaired, r)
		line = line[size:]
	}
	return repaired, true
}

// Undouble mends text whose UTF-8 was read as Windows-1252 or Latin-1 and encoded again, such as
// "MondovÃ¬", and reports whether it did.
func Undouble(text string) (string, bool) {
	if !strings.ContainsAny(text, "ÂÃÄÅâ") {
		return text, false
	}
	original := make([]byte, 0, len(text))
	for _, r := range text {
		b, ok := charmap.Windows1252.EncodeRune(r)
		if r <= 0xff {
			b = byte(r)
			ok = true
		}
		if !ok {
			return text, false
		}
		original = append(original, b)
	}
	if !utf8.Valid(original) {
		return text, false
	}
	return string(original), true
}
