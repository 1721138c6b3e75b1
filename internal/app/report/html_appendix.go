package report

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/phrase"
)

// A page has two readers. Its sections are for the client. Its appendix is for
// whoever ran the command, and alone names files, settings and the solver's doings.

// appendix adds blocks to the appendix, under a heading that it may have already.
func (d *document) appendix(heading string, blocks ...block) {
	at := slices.IndexFunc(d.Appendix, func(s section) bool { return s.Heading == heading })
	if at < 0 {
		at, d.Appendix = len(d.Appendix), append(d.Appendix, section{Heading: heading})
	}
	d.Appendix[at].Blocks = append(d.Appendix[at].Blocks, blocks...)
}

// file records what an input was read from, unless the name is empty.
func (d *document) file(label, name string) {
	if name != "" {
		d.files = append(d.files, figure{Label: label, Value: name})
	}
}

// warnings come before every other section, since they qualify all of them.
func (d *document) warnings(warnings []string) {
	if len(warnings) > 0 {
		d.Sections = slices.Insert(d.Sections, 0, section{"Warnings", []block{{List: warnings}}})
	}
}

// divide takes out of the client's part whatever names a setting or an input, and
// repeats each such passage in full in the appendix, under the heading that it had.
func (d *document) divide(style Style) {
	closing := d.Appendix
	d.Appendix = nil
	v := divider{document: d, spell: style.Spelling, inputs: style.Inputs, heading: "Result"}
	d.Notice, d.Finding.Text = v.prose(d.Notice), v.prose(d.Finding.Text)
	for i, f := range d.Figures {
		d.Figures[i].Unit = v.prose(f.Unit)
	}
	for i, s := range d.Sections {
		v.heading = s.Heading
		for j, b := range s.Blocks {
			s.Blocks[j] = v.block(b)
		}
		d.Sections[i].Blocks = slices.DeleteFunc(s.Blocks, block.empty)
	}
	d.Sections = slices.DeleteFunc(d.Sections, func(s section) bool { return len(s.Blocks) == 0 })
	if d.files != nil {
		d.appendix("Inputs", block{Facts: d.files})
	}
	for _, s := range closing {
		for _, b := range s.Blocks {
			b.Text, b.List = setting.Spell(b.Text, v.spell), v.spell.All(b.List)
			d.appendix(s.Heading, b)
		}
	}
}

func (b block) empty() bool {
	return b.Text == "" && len(b.List)+len(b.Facts) == 0 && b.Plot == nil && b.Table == nil
}

// A divider divides the passages under one heading between the two readers.
type divider struct {
	*document
	spell   setting.Spelling
	inputs  []string
	heading string
}

func (v divider) block(b block) block {
	kept := block{Text: v.prose(b.Text), Plot: b.Plot, Table: b.Table}
	var full []string
	gone := 0
	for _, item := range b.List {
		if v.technical(item) {
			full = append(full, item)
			item = v.forClient(item)
		}
		if item == "" {
			gone++
			continue
		}
		kept.List = append(kept.List, item)
	}
	if full != nil {
		v.appendix(v.heading, block{List: v.spell.All(full)})
	}
	if gone > 0 { // nothing leaves a list in silence
		kept.List = append(kept.List, "The appendix has "+phrase.Count(gone, onlyIf(kept.List != nil, "further ")+"note")+" on this.")
	}
	for _, f := range b.Facts {
		if v.technical(f.Value) {
			v.file(f.Label, setting.Spell(f.Value, v.spell))
			f.Value = v.forClient(f.Value)
		}
		if f.Value != "" {
			kept.Facts = append(kept.Facts, f)
		}
	}
	return kept
}

func (v divider) prose(text string) string {
	if !v.technical(text) {
		return text
	}
	v.appendix(v.heading, block{Text: setting.Spell(text, v.spell)})
	return v.forClient(text)
}

// technical reports whether text mentions a setting or names an input. A name
// without an ending, such as prices, could be a word, and counts only before a colon.
func (v divider) technical(text string) bool {
	return setting.Mentioned(text) || slices.ContainsFunc(v.inputs, func(path string) bool {
		name := filepath.Base(path)
		return strings.Contains(text, name+onlyIf(filepath.Ext(name) == "", ":")) || name != path && strings.Contains(text, path)
	})
}

var (
	aside       = regexp.MustCompile(` \([^()]*\)`)
	sentenceEnd = regexp.MustCompile(`\. +|$`)
	clauseEnd   = regexp.MustCompile(`[;:] `)
)

// forClient leaves out the technical asides of text, and ends each sentence before its
// first technical clause. Messages give the fact first and the cure last, so the fact stays.
func (v divider) forClient(text string) string {
	text = aside.ReplaceAllStringFunc(text, func(s string) string { return onlyIf(!v.technical(s), s) })
	for _, path := range v.inputs {
		text = strings.TrimPrefix(strings.TrimPrefix(text, path+": "), filepath.Base(path)+": ")
	}
	if v.technical(text) && !strings.HasSuffix(text, ".") { // a message is one sentence, whatever stops its names hold
		return v.opening(text)
	}
	var kept []string
	start := 0
	for _, end := range sentenceEnd.FindAllStringIndex(text, -1) {
		sentence := strings.TrimSpace(text[start:end[1]])
		start = end[1]
		if v.technical(sentence) {
			sentence = v.opening(sentence)
		}
		if sentence != "" {
			kept = append(kept, sentence)
		}
	}
	return strings.Join(kept, " ")
}

// opening returns the clauses of a sentence that come before any technical one.
func (v divider) opening(sentence string) string {
	for _, end := range slices.Backward(clauseEnd.FindAllStringIndex(sentence, -1)) {
		if !v.technical(sentence[:end[1]]) {
			return sentence[:end[0]] + onlyIf(strings.HasSuffix(sentence, "."), ".")
		}
	}
	return ""
}
