package column

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// IsMisread reports whether [ParseNumber] takes for NaN a value that has an order all the
// same: a number with an exponent or a plus sign, or an ISO 8601 date or time.
func IsMisread(value string) bool {
	const longest = 64 // more than any such value, with white space around it
	if len(value) > longest {
		return false
	}
	if value = strings.TrimSpace(value); value == "" || value[0] > '9' {
		return false
	}
	if hasShape(value, "0000-00-00") || hasShape(value, "00:00:00") {
		return true
	}
	for _, c := range []byte(value) { // strings.Trim would make a table for each value of a load
		if (c < '0' || c > '9') && c != '.' && c != '+' && c != '-' && c != 'e' && c != 'E' {
			return false
		}
	}
	if !strings.ContainsAny(value, "+eE") {
		return false
	}
	_, err := strconv.ParseFloat(value, 64)
	return (err == nil || errors.Is(err, strconv.ErrRange)) && math.IsNaN(ParseNumber(value))
}

// hasShape reports whether value begins like shape, in which "0" stands for any digit.
func hasShape(value, shape string) bool {
	for i := range len(shape) {
		if i == len(value) || value[i] != shape[i] && (shape[i] != '0' || !isDigit(value[i])) {
			return false
		}
	}
	return true
}

// BoundsShowMisread reports whether the chunk with these bounds has a value that
// [IsMisread]. Those of format 1 never say so.
func BoundsShowMisread(bounds []byte) bool { return len(bounds) > 0 && bounds[0]&hasMisread != 0 }
