package table

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// The first bytes of a zip archive, which a workbook is too, and of a Parquet file.
const (
	zipMark     = "PK\x03\x04"
	parquetMark = "PAR1"
)

// foreignFormats are the first bytes of files that people mistake for tables that we read.
var foreignFormats = map[string]string{
	"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook",
	"%PDF":             "a PDF document",
	"7z\xbc\xaf":       "a 7z archive",
	"Rar!":             "a RAR archive",
	"\xfd7zX":          "an xz archive",
	"BZh9":             "a bzip2 archive",
	"\x28\xb5\x2f\xfd": "a zstd archive",
	"<!DO":             "a web page",
	"<!do":             "a web page",
	"<htm":             "a web page",
	"<?xm":             "an XML document",
}

// Open opens a table and reads up to its header. The caller closes it.
//
// Known are names of columns that the caller will look for. They settle which of several rows is the header, and
// which of several lists in JSON is the table.
func Open(path string, options Options, known ...string) (*Reader, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fault.At(path, 0, "no such file", "check the path")
	} else if err != nil {
		return nil, fault.At(path, 0, "cannot open the file: "+errors.Unwrap(err).Error(), "check the path and its permissions")
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		file.Close()
		return nil, fault.At(path, 0, "this is a folder", "name a table in it")
	}
	r, err := NewReader(path, file, options, known...)
	if err != nil {
		file.Close()
		return nil, err
	}
	r.closers = append(r.closers, file)
	return r, nil
}

// NewReader is [Open] for any input. Messages call it by name.
func NewReader(name string, input io.Reader, options Options, known ...string) (*Reader, error) {
	r := &Reader{Path: name, known: map[string]bool{}}
	for _, name := range known {
		r.known[text.Fold(name)] = true
	}
	err := r.setDecimal(options.Decimal)
	if err == nil {
		r.source, err = r.unpack(input, options)
	}
	if err == nil {
		err = r.readHeader()
	}
	if err != nil {
		r.Close()
		return nil, r.locate(err)
	}
	return r, nil
}

// locate gives an error of the layers below the file's name. One that is no fault of the contents comes
// from reading or unpacking them.
func (r *Reader) locate(err error) error {
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return fault.At(r.Path, 0, "cannot read the file: "+err.Error(), "it may be damaged or cut short, so get it again")
	}
	return fault.At(r.Path, bad.Line, bad.Cause, bad.Remedy, bad.Subjects...)
}

// unpack tells the kind of file by its first bytes, never by its name.
func (r *Reader) unpack(input io.Reader, options Options) (source, error) {
	buffered := bufio.NewReader(input)
	start, _ := buffered.Peek(4) // An error comes again at the first read.
	switch {
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, err
		}
		return r.newText(unzipped, options)
	case string(start) == zipMark:
		contents, err := randomAccess(input, buffered)
		if err != nil {
			return nil, err
		}
		return r.unzip(contents, options)
	case string(start) == parquetMark:
		contents, err := randomAccess(input, buffered)
		if err != nil {
			return nil, err
		}
		return r.newParquet(contents)
	case foreignFormats[string(start)] != "":
		return nil, fault.New("this is "+foreignFormats[string(start)], "save the table as CSV or xlsx")
	}
	return r.newText(buffered, options)
}

// randomAccess returns the whole input, from memory only if it is no regular file.
func randomAccess(input, fromStart io.Reader) (*io.SectionReader, error) {
	if file, ok := input.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return io.NewSectionReader(file, 0, info.Size()), nil
		}
	}
	data, err := io.ReadAll(io.LimitReader(fromStart, maxWholeBytes))
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), err
}

func (r *Reader) unzip(contents *io.SectionReader, options Options) (source, error) {
	archive, err := zip.NewReader(contents, contents.Size())
	if err != nil {
		return nil, err
	}
	var files, tables []string
	for _, member := range archive.File {
		switch name := member.Name; {
		case name == "xl/workbook.xml":
			return r.newWorkbook(contents, options.Sheet)
		case name == "content.xml":
			return nil, fault.New("this is an OpenDocument file", "save the table as CSV or xlsx")
		case strings.HasSuffix(name, "/") || strings.HasPrefix(path.Base(name), "."):
		case slices.Contains([]string{".csv", ".tsv", ".txt", ".dat"}, strings.ToLower(path.Ext(name))):
			tables = append(tables, name)
		default:
			files = append(files, name)
		}
	}
	if len(tables) == 0 {
		tables = files
	}
	name, err := chooseMember(tables, options.Sheet)
	if err != nil {
		return nil, err
	}
	member, err := archive.File[slices.IndexFunc(archive.File, func(f *zip.File) bool { return f.Name == name })].Open()
	if err != nil {
		return nil, err
	}
	r.closers = append(r.closers, member)
	if strings.EqualFold(path.Ext(name), ".xlsx") {
		return r.newWorkbook(io.LimitReader(member, maxWholeBytes), options.Sheet)
	}
	if strings.EqualFold(path.Ext(name), ".parquet") {
		contents, err := randomAccess(member, member)
		if err != nil {
			return nil, err
		}
		return r.newParquet(contents)
	}
	return r.newText(member, options)
}

// chooseMember returns the only name, or the wanted one.
func chooseMember(names []string, wanted string) (string, error) {
	for _, name := range names {
		if len(names) == 1 || strings.EqualFold(name, wanted) || strings.EqualFold(path.Base(name), wanted) {
			return name, nil
		}
	}
	if len(names) == 0 {
		return "", fault.New("the archive holds no table", "check the download")
	}
	return "", fault.New(fmt.Sprintf("the archive holds %d tables", len(names)), "choose one with `sheet`: "+list(names), sheetOption)
}

// list spells out the first of some names.
func list(names []string) string { return text.Printable(text.FirstFew(names, 20)) }
