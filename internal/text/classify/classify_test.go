package classify

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

var loneCR = regexp.MustCompile("\r[^\n]")

// checkKernels holds each kernel to the definition, and so to each other.
func checkKernels(t *testing.T, text []byte, cut int) {
	t.Helper()
	from := chars.LegalPrefix(text[:cut])
	want := chars.LegalPrefix(text) == len(text)
	for name, run := range kernels {
		var m Masks
		if !m.markWith(run, text[:from], 0) || m.markWith(run, text, from) != want {
			t.Fatalf("kernel %d: %q from %d: want legal = %v", name, text, from, want)
		}
		if m.LoneCR != loneCR.Match(text) {
			t.Fatalf("kernel %d: %q from %d: LoneCR = %v", name, text, from, m.LoneCR)
		}
		for stops, mask := range map[string]Mask{textStops: m.Text, valueStops: m.Value, nameStops: m.Name} {
			for i, c := range text {
				if (mask.Near(i) == 0) != (strings.IndexByte(stops, c) >= 0) {
					t.Fatalf("kernel %d: %q: wrong bit %d for %q", name, text, i, stops)
				}
			}
		}
	}
}

func TestKernelsAgreeOnRandomText(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := strings.Split("a|words and more|<|>|&|\"|'|=|/|\t|\n|\r|\r\n|\r\n|\x7f|é|語|😀|\uFFFD|\uD7FF|\U0010FFFF", "|")
	for range 5000 {
		var text []byte
		for range random.IntN(200) {
			text = append(text, pieces[random.IntN(len(pieces))]...)
		}
		if len(text) > 0 && random.IntN(2) == 0 {
			text[random.IntN(len(text))] = byte(random.IntN(256))
		}
		checkKernels(t, text, random.IntN(len(text)+1))
	}
}

func TestKernelsAgreeOnEdgeBytesAcrossBlocks(t *testing.T) {
	edges := []byte{0x00, 0x1F, 'a', 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBD, 0xBE, 0xBF, 0xC1, 0xC2, 0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xF5}
	long := strings.Repeat(padding, 10)
	for _, lead := range []int{29, 30, 31, 287, 317, 318, 319} {
		for _, a := range edges {
			for _, b := range edges {
				for _, c := range edges {
					text := append([]byte(long[:lead]), a, b, c, 0x80)
					if lead > blockSize {
						checkKernels(t, append(text[:lead+3:lead+3], long[:64]...), 0)
						continue
					}
					checkKernels(t, text, 0)
					checkKernels(t, text[:lead+3], 0)
				}
			}
		}
	}
}

// The AVX-512 kernel takes 4 KiB at a time.
func TestKernelsAgreeAcrossGroups(t *testing.T) {
	for _, piece := range []string{"😀", "\xf0\x9f\x98", "\uFFFE", "\r", "\r\n", "\x01"} {
		for at := 4 << 10; at < 4<<10+3*blockSize; at++ {
			text := []byte(strings.Repeat("x", 9<<10))
			copy(text[at:], piece)
			checkKernels(t, text, 0)
		}
	}
}

func TestNextSeesPastReach(t *testing.T) {
	is := is.New(t)
	text := []byte(strings.Repeat("x", 200) + "<x")
	var m Masks
	is.True(m.Extend(text, 0))
	is.Equal(m.Text.Next(3, len(text)), 200)
	is.True(m.Text.Next(201, len(text)) >= len(text))
}

func FuzzKernels(f *testing.F) {
	f.Add([]byte("<a k='é'>語 &amp; 😀\r\n</a>\xef\xbf\xbe"), uint(9))
	f.Fuzz(func(t *testing.T, text []byte, cut uint) { checkKernels(t, text, int(cut%uint(len(text)+1))) })
}
