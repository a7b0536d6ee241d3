// Package window gives a lexer its view of one entity: a run of checked UTF-8 that grows at one
// end and is dropped at the other, whatever the entity's encoding and however its bytes arrive.
package window

import (
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
	"github.com/saxifrage-xml/saxifrage/internal/text/classify"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
)

const (
	// A window takes in source bytes in steps that double. What is decoded past a declaration
	// is thrown away, so the first is small. Each step's end takes the parse off its fast path for
	// a moment, so the largest is a whole read, which still fits the processor's second cache.
	firstStep   = 2 << 10
	largestStep = largestRead

	// lookBack is how much text before a token survives a drop, for diagnostics and checkpoints.
	lookBack = 1 << 10

	// maxKept is the largest buffer that outlives its document.
	maxKept = 1 << 20
)

// A Window is the part of an entity that is in memory.
type Window struct {
	// Text holds whole, legal characters only: it ends before a fault, so scanners never meet one.
	Text  []byte
	Stops classify.Masks
	// Preceding is the last text before Text, if the window has just started at a Cut.
	Preceding string

	// Fault says what stands at the end of Text, once nothing can follow it.
	Fault *Fault
	// Repaired lists, in order, the faults in Text that became U+FFFD. The lexer takes them off.
	Repaired FaultQueue

	// LabelReported is set by the lexer once it has warned of the declared encoding. One warning is enough.
	LabelReported bool
	watchesLabel  bool

	// Lenient makes faults U+FFFD with no report. Once there is text, only SetLenient may change it.
	Lenient bool

	// ForEvents and ForElement keep the source that callers may still ask for.
	ForEvents, ForElement Keeper
	DocumentStart         Place
	digest                runningDigest
	sawBOMBefore          bool // the stream had a byte order mark before the place where this parse began

	source
	env     *config.Env
	imposed string // the encoding that the caller names
	trusted bool   // replacement text: checked already, and free to hold what references made

	guess     charset.Guess
	encoding  charset.Encoding // no decoder until the first bytes are in
	measurer  charset.Measurer // the decoder, if it is one
	xml11     bool
	direct    bool // Text is raw itself, not out
	padded    bool // see Padded
	used      int  // how much of raw Text stands for
	step      int
	out       charset.Output
	unchecked charset.Output

	base, cursor place
}

// Open starts an entity. Its bytes come through one of Attach, Borrow and Push.
func (w *Window) Open(env *config.Env, imposed string) {
	w.env = env
	w.imposed = imposed
	w.trusted = false
	w.guess = charset.Guess{}
	w.source = source{store: w.store}
	w.sawBOMBefore, w.Lenient = false, false
	w.LabelReported = false
	w.restart(place{Place: Place{Line: 1, Column: 1}}, charset.Encoding{}, false)
	w.beginDocument()
}

// OpenReplacement starts an internal entity.
func (w *Window) OpenReplacement(env *config.Env, text []byte) {
	w.Open(env, "")
	w.Borrow(text)
	w.encoding = charset.UTF8
	w.direct = true
	w.trusted = true
}

// Close lets go of the source and of oversized buffers.
func (w *Window) Close() {
	if max(cap(w.store), cap(w.out.Text), 8*len(w.Stops.Text)) > maxKept {
		*w = Window{}
	}
	w.source = source{store: w.store}
	w.ForEvents, w.ForElement = Keeper{}, Keeper{}
	w.Text = nil
	w.padded = false
	w.Repaired = FaultQueue{}
	w.Fault = nil
}

// restart empties Text, so that raw is taken in anew.
func (w *Window) restart(at place, e charset.Encoding, xml11 bool) {
	at.index = 0
	w.base, w.cursor = at, at
	w.Text, w.Preceding = nil, ""
	w.Fault = nil
	w.Repaired = FaultQueue{}
	w.padded = false
	w.used = 0
	w.step = firstStep
	w.Stops.LoneCR = false
	w.out.Clear()
	w.use(e, xml11)
}

func (w *Window) use(e charset.Encoding, xml11 bool) {
	w.encoding, w.xml11 = e, xml11
	w.measurer, _ = e.Decoder.(charset.Measurer)
	w.direct = e.IsUTF8() && !w.checksEachCharacter()
	w.watchesLabel = (w.env.EncodingWarnings && e.IsLatin1() || e.IsRelabelled()) && !w.LabelReported && !w.guess.Imposed && !w.Lenient && !xml11
}

func (w *Window) restartAt(i int, e charset.Encoding, xml11 bool) {
	at := w.place(i)
	w.loseSource(int(at.Offset - w.base.Offset))
	charset.Rewind(e.Decoder)
	w.restart(at, e, xml11)
}

// NextDocument makes i the start of a new entity, whose encoding is yet to be detected. Index i becomes 0.
func (w *Window) NextDocument(i int) {
	w.restartAt(i, charset.Encoding{}, false)
	w.beginDocument()
}

// SetLenient reads on from i, with Lenient as given. Index i becomes 0.
func (w *Window) SetLenient(i int, lenient bool) {
	w.restartAt(i, w.encoding, w.xml11)
	w.Lenient = lenient
	w.use(w.encoding, w.xml11)
}

// IgnoreBOM says that a UTF-8 byte order mark has belonged to junk, and so settles nothing.
func (w *Window) IgnoreBOM() {
	if w.guess.IsUTF8() && !w.guess.Imposed {
		w.guess.BOMLen, w.guess.SawBOM = 0, false
	}
}

// Confirm returns the encoding of the entity, given the name that it declares, if any.
func (w *Window) Confirm(declared string) (charset.Encoding, error) {
	return w.guess.Confirm(declared, w.env.Decoders)
}

// Switch reads on from i in encoding e, by the rules of the document's version. It returns i's new index.
func (w *Window) Switch(i int, e charset.Encoding) int {
	if e.Decoder == w.encoding.Decoder && w.xml11 == w.env.XML11 {
		return i
	}
	w.restartAt(i, e, w.env.XML11)
	return 0
}

// HasBOM reports whether the entity starts with a byte order mark.
func (w *Window) HasBOM() bool { return w.guess.BOMLen > 0 }

// EncodingIsImposed reports whether the encoding is named from outside, so that the declaration has no say.
func (w *Window) EncodingIsImposed() bool { return w.guess.Imposed }

// EncodingName names the encoding in use.
func (w *Window) EncodingName() string { return w.encoding.Name }

// A Status is the outcome of Fill.
type Status uint8

// The outcomes.
const (
	Grew       Status = iota
	NeedsInput        // more input must be pushed first, or a read has timed out
	Ended             // at the end of the entity, or at Fault or Err
)

// Fill adds to Text. It reads only when the bytes in hand give nothing.
func (w *Window) Fill() Status {
	for w.Fault == nil {
		had := len(w.Text)
		if w.encoding.Decoder != nil || w.detect() {
			w.takeIn()
		}
		switch {
		case len(w.Text) > had:
			return Grew
		case w.ended:
			return Ended
		case w.Fault == nil && !w.read(w.env.Limits.TokenSize):
			return NeedsInput
		}
		if w.direct {
			w.Text = w.raw[:len(w.Text)] // reading may have moved raw
		}
	}
	return Ended
}

// FillFromMemory makes Text size bytes long, as far as the bytes in hand allow. It reports whether
// Text has reached its end.
func (w *Window) FillFromMemory(size int) (ended bool) {
	reader := w.reader
	w.reader = nil
	status := Grew
	for status == Grew && len(w.Text) < size {
		status = w.Fill()
	}
	w.reader = reader
	return status == Ended
}

func (w *Window) detect() bool {
	guess, sure := charset.Detect(w.raw, w.ended)
	if !sure {
		return false
	}
	if w.imposed != "" {
		var err error
		if guess, err = guess.Impose(w.imposed, w.env.Decoders); err != nil {
			w.Fault = &Fault{Err: err}
			return false
		}
	}
	w.guess = guess.After(w.guess)
	w.guess.SawBOM = w.guess.SawBOM || w.sawBOMBefore
	w.sawBOMBefore = false
	w.loseSource(guess.BOMLen)
	w.base.Offset += int64(guess.BOMLen)
	w.cursor = w.base
	w.use(guess.Encoding, false)
	return true
}

// takeIn turns one step of raw into Text.
func (w *Window) takeIn() {
	end := min(len(w.raw), w.used+w.step)
	if end < len(w.raw) {
		w.step = min(2*w.step, largestStep)
	}
	final := end == len(w.raw) && w.ended && w.Err == nil
	had := len(w.Text)
	switch {
	case !w.direct:
		w.decode(end, final)
		w.Text = w.out.Text
	case final:
		w.used, w.Text = end, w.raw[:end]
	default:
		w.used += chars.WholePrefix(w.raw[w.used:end])
		w.Text = w.raw[:w.used]
	}
	if len(w.Text) > had && !w.Stops.Extend(w.Text, had) && !w.trusted {
		w.cutAtFault(had)
	}
	w.pad(len(w.Text) - had)
}

func (w *Window) cutAtFault(from int) {
	at := from + chars.LegalPrefix(w.Text[from:])
	if r, _ := utf8.DecodeRune(w.Text[at:]); r != utf8.RuneError {
		w.Fault = &Fault{At: at, Char: r}
	} else {
		w.Fault = &Fault{At: at, Bytes: string(w.Text[at : at+1])}
	}
	w.Text = w.Text[:at]
}

// Droppable returns how many bytes are worth dropping if the text from keep on must stay.
// It waits until they outnumber what stays, so that copying the rest costs linear time in all.
func (w *Window) Droppable(keep int) int {
	n := (keep - lookBack) &^ 7
	if n < firstStep || n < len(w.Text)-n {
		return 0
	}
	return n
}

// Drop discards the first n bytes of Text, a number that Droppable gave. All indexes fall by n.
func (w *Window) Drop(n int) {
	at := w.place(n)
	sourceLen := int(at.Offset - w.base.Offset)
	w.loseSource(sourceLen)
	at.index = 0
	w.base, w.cursor = at, at
	w.Preceding = ""
	w.Stops.Drop(n, len(w.Text))
	w.used -= sourceLen
	if w.direct {
		w.Text = w.Text[n:]
	} else {
		w.out.Text = append(w.out.Text[:0], w.out.Text[n:]...)
		if len(w.out.Widths) > 0 {
			w.out.Widths = append(w.out.Widths[:0], w.out.Widths[n:]...)
		}
		w.Text = w.out.Text[:len(w.Text)-n]
	}
	if w.Fault != nil {
		w.Fault.At -= n
	}
	w.Repaired.shift(n)
}
