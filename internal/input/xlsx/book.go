// Package xlsx reads the cells of an Office Open XML workbook (ECMA-376, part 1,
// section 18) by their type and number format. Damage is always an error.
package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// Book is an open workbook.
type Book struct {
	Sheets []Sheet // those that hold cells, in the order of their tabs

	parts    map[string]*zip.File // by partKey
	strings  []string
	formats  []numberFormat // of each cell style
	from1904 bool
	stale    bool // its writer asks for all formulas to be worked out on opening
}

// Sheet is a worksheet of a Book.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

// Open reads all that the sheets of an archive share. The caller limits its size.
func Open(archive *zip.Reader) (*Book, error) {
	b := &Book{parts: map[string]*zip.File{}}
	for _, f := range archive.File {
		b.parts[partKey(f.Name)] = f
	}
	main := b.mainPart()
	switch {
	case b.parts[partKey(main)] == nil:
		return nil, errors.New("this zip archive is no xlsx workbook; unpack it first, or save it as xlsx or CSV")
	case path.Ext(main) == ".bin":
		return nil, errors.New("this is a binary Excel workbook; save it as xlsx or CSV")
	}
	links, err := b.links(main)
	if err != nil {
		return nil, err
	}
	if err := b.readWorkbook(main, links); err != nil {
		return nil, err
	}
	if part := b.find(links, "styles", "xl/styles.xml"); part != "" {
		if err := b.readStyles(part); err != nil {
			return nil, err
		}
	}
	if part := b.find(links, "sharedStrings", "xl/sharedStrings.xml"); b.parts[partKey(part)] != nil {
		err = b.readStrings(part)
	}
	return b, err
}

// partKey is the same for all spellings of a part's name.
func partKey(name string) string {
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/")))
}

// link is a relationship of one part to another.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// links returns those of a part, or of the archive for "", with their targets' full names.
func (b *Book) links(part string) ([]link, error) {
	dir, file := path.Split(part)
	var list struct {
		Links []link `xml:"Relationship"`
	}
	err := b.decode(dir+"_rels/"+file+".rels", &list)
	for k, l := range list.Links {
		if !strings.HasPrefix(l.Target, "/") {
			list.Links[k].Target = dir + l.Target
		}
	}
	return list.Links, err
}

// find returns the part of the given kind: the one linked, or the one of the usual name, or "".
func (b *Book) find(links []link, kind, usual string) string {
	for _, l := range links {
		if path.Base(l.Type) == kind {
			return l.Target
		}
	}
	if b.parts[partKey(usual)] == nil {
		return ""
	}
	return usual
}

func (b *Book) mainPart() string {
	links, _ := b.links("") // the usual name serves without them
	return b.find(links, "officeDocument", "xl/workbook.xml")
}

func (b *Book) readWorkbook(part string, links []link) error {
	var book struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			Link  string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	if err := b.decode(part, &book); err != nil {
		return err
	}
	b.from1904, b.stale = book.Properties.From1904, book.Calculation.OnLoad
	byID := map[string]link{}
	for _, l := range links {
		byID[l.ID] = l
	}
	for _, s := range book.Sheets {
		if l, ok := byID[s.Link]; !ok || path.Base(l.Type) == "worksheet" {
			b.Sheets = append(b.Sheets, Sheet{s.Name, s.State == "hidden" || s.State == "veryHidden", l.Target})
		}
	}
	if len(b.Sheets) == 0 {
		return errors.New("this zip archive has no worksheet; save the table as xlsx or CSV")
	}
	return nil
}

func (b *Book) readStyles(part string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	if err := b.decode(part, &styles); err != nil {
		return err
	}
	custom := map[int]numberFormat{}
	for _, f := range styles.Custom {
		custom[f.ID] = parseFormat(f.Code)
	}
	for _, style := range styles.Cells {
		f, ok := custom[style.ID]
		if !ok {
			f = builtInFormat(style.ID)
		}
		b.formats = append(b.formats, f)
	}
	return nil
}

func (b *Book) readStrings(part string) error {
	return b.walk(part, func(d *xml.Decoder, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		s, err := richText(d)
		b.strings = append(b.strings, s)
		return err
	})
}

// decode reads a whole part into v.
func (b *Book) decode(part string, v any) error {
	return b.walk(part, func(d *xml.Decoder, root xml.StartElement) error {
		return damaged(d.DecodeElement(v, &root))
	})
}

// walk visits each element of a part that an earlier visit has not consumed. It
// reads to the end, where the archive checks the part's checksum.
func (b *Book) walk(part string, visit func(*xml.Decoder, xml.StartElement) error) error {
	f := b.parts[partKey(part)]
	if f == nil {
		return damaged(fmt.Errorf("the part %q is missing", part))
	}
	r, err := f.Open()
	if err != nil {
		return damaged(err)
	}
	defer r.Close()
	d := xml.NewDecoder(r)
	d.CharsetReader = westernText
	for empty := true; ; {
		token, err := d.Token()
		switch {
		case errors.Is(err, io.EOF) && empty:
			return damaged(fmt.Errorf("the part %q is empty", part))
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return damaged(err)
		}
		if e, ok := token.(xml.StartElement); ok {
			empty = false
			if err := visit(d, e); err != nil {
				return err
			}
		}
	}
}

// westernText decodes the few parts that are not in UTF-8.
func westernText(charset string, r io.Reader) (io.Reader, error) {
	switch strings.ToLower(charset) {
	case "utf8":
		return r, nil
	case "us-ascii", "iso-8859-1", "windows-1252":
		return charmap.Windows1252.NewDecoder().Reader(r), nil
	}
	return nil, errors.ErrUnsupported
}

// damaged adds the cure to an error, and leaves nil as it is.
func damaged(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("the workbook is damaged or cut short (%w); fetch or save it again", cause)
}
