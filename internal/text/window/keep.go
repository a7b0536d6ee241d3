package window

import (
	"hash/crc32"
	"io"
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
)

// A Keeper saves the bytes that leave a window, from some offset on.
type Keeper struct {
	on    bool
	from  int64
	saved []byte // those between from and the window's start
}

// KeepFrom starts keeping at offset from, or lets go of what precedes it. That offset must be kept
// already, or be in the window.
func (k *Keeper) KeepFrom(from int64) {
	if gone := from - k.from; k.on && gone < int64(len(k.saved)) {
		k.saved = k.saved[gone:]
	} else if cap(k.saved) > maxKept {
		k.saved = nil
	} else {
		k.saved = k.saved[:0]
	}
	k.on, k.from = true, from
}

// IsOn reports whether k is keeping anything.
func (k *Keeper) IsOn() bool { return k.on }

// Stop ends the keeping. What is kept lasts until the window moves.
func (k *Keeper) Stop() { k.on = false }

// Lose takes b, which leaves the window, and stands at offset at.
func (k *Keeper) Lose(b []byte, at int64) {
	if before := max(k.from-at, 0); k.on && before < int64(len(b)) {
		k.saved = chars.Append(k.saved, b[before:])
	}
}

// Slice returns the bytes between two offsets, given the window's, which start at offset at.
func (k *Keeper) Slice(window []byte, at, from, to int64) []byte {
	if from >= at {
		return slices.Clip(window[from-at : to-at])
	}
	kept := len(k.saved)
	joined := append(k.saved, window[:max(to-at, 0)]...)
	k.saved = joined[:kept]
	return slices.Clip(joined[from-k.from : to-k.from])
}

// Source returns the source bytes between two offsets. They must be in the window, or kept by k.
func (w *Window) Source(k *Keeper, from, to int64) []byte {
	return k.Slice(w.raw, w.base.Offset, from, to)
}

// Offset returns the source offset of Text[i].
func (w *Window) Offset(i int) int64 {
	if w.direct {
		return w.base.Offset + int64(i)
	}
	return w.place(i).Offset
}

// Unparsed returns the source from an offset in the window on, as far as it has been read or pushed.
func (w *Window) Unparsed(from int64) []byte {
	return append(w.Source(&w.ForEvents, from, w.base.Offset+int64(len(w.raw))), w.pushed...)
}

// SourceFrom returns the source of Text from index i on, and what has been read behind that.
func (w *Window) SourceFrom(i int) []byte { return w.raw[w.Offset(i)-w.base.Offset:] }

// Recent returns the source bytes before an offset in the window: the same number however the
// input has arrived, unless the window has just been restarted.
func (w *Window) Recent(to int64) []byte {
	return w.Source(nil, max(to-lookBack, w.base.Offset), to)
}

// loseSource takes the first n bytes off raw, before base moves past them.
func (w *Window) loseSource(n int) {
	w.ForEvents.Lose(w.raw[:n], w.base.Offset)
	w.ForElement.Lose(w.raw[:n], w.base.Offset)
	w.digestTo(w.base.Offset + int64(n))
	w.raw = w.raw[n:]
}

// A runningDigest sums the source from a document's start.
type runningDigest struct {
	on  bool
	sum uint32
	to  int64
}

func (w *Window) digestTo(offset int64) {
	if d := &w.digest; d.on && offset > d.to {
		d.sum = crc32.Update(d.sum, crc32.IEEETable, w.Source(nil, d.to, offset))
		d.to = offset
	}
}

// DigestTo returns the CRC-32 of the document's source up to an offset, which may only rise.
func (w *Window) DigestTo(offset int64) uint32 {
	w.digestTo(offset)
	return w.digest.sum
}

// EndDigest stops the summing until the next document.
func (w *Window) EndDigest() { w.digest.on = false }

func (w *Window) beginDocument() {
	w.DocumentStart = w.base.Place
	w.digest = runningDigest{on: w.env.TracksTags, to: w.base.Offset}
}

// A Reading is how an entity's bytes become text.
type Reading struct {
	Guess    charset.Guess
	Encoding charset.Encoding
}

// Reading returns the one in use.
func (w *Window) Reading() Reading { return Reading{w.guess, w.encoding} }

// StartAt says that the document that has just been opened starts at p. SawBOM says that an earlier
// document of its stream has a byte order mark.
func (w *Window) StartAt(p Place, sawBOM bool) {
	w.base, w.cursor = place{Place: p}, place{Place: p}
	w.sawBOMBefore = sawBOM
	w.ForEvents.from = p.Offset
	w.beginDocument()
}

// Jump lets go of all that the window holds, and reads on from r, whose first byte stands at p.
func (w *Window) Jump(p Place, r io.Reader, how Reading) {
	w.source = source{store: w.store, reader: r}
	w.guess = how.Guess
	w.LabelReported = false
	w.digest.on = false
	charset.Rewind(how.Encoding.Decoder)
	w.restart(place{Place: p}, how.Encoding, w.env.XML11)
}
