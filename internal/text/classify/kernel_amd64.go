//go:build !purego

package classify

import "golang.org/x/sys/cpu"

// kernels lists those that the processor can run, the fastest last.
var kernels = func() []kernelFunc {
	switch {
	case cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VBMI2: // older processors slow down under AVX-512
		return []kernelFunc{portable, vector, wide}
	case cpu.X86.HasAVX2:
		return []kernelFunc{portable, vector}
	}
	return []kernelFunc{portable}
}()

// wide reads the bytes before its own, so it leaves the first block or two to vector.
func wide(text []byte, before uint32, m *Masks, at int) (legal, loneCR bool) {
	const wideSize, leastWorthIt = 2 * blockSize, 8 * blockSize
	if len(text) < leastWorthIt {
		return vector(text, before, m, at)
	}
	from := blockSize + (len(text)-blockSize)%wideSize
	legal, loneCR = vector(text[:from], before, m, at)
	at += from / 8
	restLegal, restLoneCR := markWideBlocks(&tables, &text[from], len(text)-from, &m.Text[at], &m.Value[at], &m.Name[at])
	return legal && restLegal, loneCR || restLoneCR
}

//go:noescape
func markWideBlocks(t *vectorTables, text *byte, size int, textMask, valueMask, nameMask *byte) (legal, loneCR bool)
