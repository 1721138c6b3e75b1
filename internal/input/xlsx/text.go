package xlsx

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"
)

// children calls visit for each child of the open element, which must consume
// it, and returns the text between them.
func children(d *xml.Decoder, visit func(xml.StartElement) error) (string, error) {
	var text strings.Builder
	for {
		token, err := d.Token()
		if err != nil {
			return "", damaged(err)
		}
		switch t := token.(type) {
		case xml.CharData:
			text.Write(t)
		case xml.EndElement:
			return text.String(), nil
		case xml.StartElement:
			if err := visit(t); err != nil {
				return "", err
			}
		}
	}
}

func skip(d *xml.Decoder) error { return damaged(d.Skip()) }

func plainText(d *xml.Decoder) (string, error) {
	return children(d, func(xml.StartElement) error { return skip(d) })
}

// richText joins the runs of a string, without its phonetic guides.
func richText(d *xml.Decoder) (string, error) {
	var text strings.Builder
	piece := func(e xml.StartElement) error {
		if e.Name.Local != "t" {
			return skip(d)
		}
		s, err := plainText(d)
		text.WriteString(s)
		return err
	}
	_, err := children(d, func(e xml.StartElement) error {
		if e.Name.Local != "r" {
			return piece(e)
		}
		_, err := children(d, piece)
		return err
	})
	return unescape(text.String()), err
}

var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape restores the characters that XML cannot hold, such as _x000D_.
func unescape(s string) string {
	if !strings.Contains(s, "_x") {
		return s
	}
	return escaped.ReplaceAllStringFunc(s, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16) // the pattern admits only these digits
		return string(rune(r))
	})
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
