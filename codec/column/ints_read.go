package column

import "encoding/binary"

// readInts fills dst from the format in ints.go, each integer cut to T.
func readInts[T unsigned](d *Decoder, dst []T) {
	layout := d.count(0, layoutNovel)
	if !d.check(d.depth < 2*maxNesting && len(dst) > 0, "integers") {
		return
	}
	d.depth++
	switch layout {
	case layoutVarints:
		readVarints(d, dst, T(d.varint()), false)
	case layoutSigned:
		readVarints(d, dst, 0, true)
	case layoutDeltas:
		sum := T(d.varint())
		dst[0] = 0
		readInts(d, dst[1:])
		for i, step := range dst {
			sum += step
			dst[i] = sum
		}
	case layoutRuns:
		readRuns(d, dst)
	case layoutNovel:
		readNovel(d, dst)
	default:
		readPlanes(d, dst, layout)
	}
	d.depth--
}

// readCodes reads n integers that must be below limit, and keeps them.
func readCodes[T unsigned](d *Decoder, n, limit int) []T {
	codes := keep[T](d.Memory, n)
	readInts(d, codes)
	for _, code := range codes {
		if uint64(code) >= uint64(limit) {
			d.check(false, "code")
			break
		}
	}
	return codes
}

func readPlanes[T unsigned](d *Decoder, dst []T, planes int) {
	base := T(d.varint())
	data := d.take(Ints, planes*len(dst))
	if len(data) == 0 {
		fill(dst, base)
		return
	}
	for i, b := range data[:len(dst)] {
		dst[i] = base + T(b)
	}
	for plane := 1; plane < planes; plane++ {
		weight := T(1) << (8 * plane)
		for i, b := range data[plane*len(dst):][:len(dst)] {
			dst[i] += T(b) * weight
		}
	}
}

func readVarints[T unsigned](d *Decoder, dst []T, base T, signed bool) {
	data, at := d.Streams[Ints], 0
	for i := range dst {
		var x uint64
		if at < len(data) && data[at] < 0x80 {
			x = uint64(data[at])
			at++
		} else {
			size := 0
			if x, size = binary.Uvarint(data[at:]); size <= 0 {
				d.check(false, "varint")
				return
			}
			at += size
		}
		if signed {
			x = uint64(unzigzag(x))
		}
		dst[i] = base + T(x)
	}
	d.Streams[Ints] = data[at:]
}

func readRuns[T unsigned](d *Decoder, dst []T) {
	runs := d.count(1, len(dst)/2)
	values, lengths := make([]T, runs), make([]uint16, runs)
	readInts(d, values)
	readInts(d, lengths)
	for i, value := range values {
		length := int(lengths[i]) + 1
		if !d.check(length <= len(dst), "run") {
			return
		}
		fill(dst[:length], value)
		dst = dst[length:]
	}
	d.check(len(dst) == 0, "run")
}

// readNovel relies on the writer to keep every integer plus 1 within T.
func readNovel[T unsigned](d *Decoder, dst []T) {
	readInts(d, dst)
	var next T
	for i, x := range dst {
		if dst[i] = x - 1; x == 0 {
			dst[i] = next
			next++
		}
	}
}

func fill[T unsigned](dst []T, x T) {
	for i := range dst {
		dst[i] = x
	}
}
