package column

// An alphabet is a set of digits. The numbers are stored.
type alphabet uint8

const (
	base10      alphabet = 0
	base16      alphabet = 1
	base16Upper alphabet = 2
)

const notDigit = 0xFF

func (a alphabet) digits() string {
	switch a {
	case base10:
		return "0123456789"
	case base16:
		return "0123456789abcdef"
	default:
		return "0123456789ABCDEF"
	}
}

// value returns what c stands for, or notDigit.
func (a alphabet) value(c byte) byte {
	switch {
	case isDigit(c):
		return c - '0'
	case a == base16 && c-'a' < 6:
		return c - 'a' + 10
	case a == base16Upper && c-'A' < 6:
		return c - 'A' + 10
	default:
		return notDigit
	}
}

// span returns how many digits s begins with.
func (a alphabet) span(s string) int {
	for i := range len(s) {
		if a.value(s[i]) == notDigit {
			return i
		}
	}
	return len(s)
}

// longest returns how many digits an int64 always holds.
func (a alphabet) longest() int {
	if a == base10 {
		return maxDigits
	}
	return 15
}

// appendDigits appends x, padded with zeros to a width of 1 to maxDigits.
func (a alphabet) appendDigits(dst []byte, x uint64, width int) []byte {
	var buffer [20]byte
	at, digits := len(buffer), a.digits()
	for ; x > 0 || len(buffer)-at < width; at-- {
		if a == base10 {
			buffer[at-1], x = byte('0'+x%10), x/10
		} else {
			buffer[at-1], x = digits[x%16], x/16
		}
	}
	return append(dst, buffer[at:]...)
}
