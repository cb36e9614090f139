package xdm

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/xcask/xcask/query/internal/decimal"
)

// A Resolver returns the namespace of a prefix, for a cast to xs:QName. It is
// asked for the empty prefix too.
type Resolver func(prefix string) (uri string, ok bool)

// A castFault is the code of the error that a cast ends in, or empty. It lets
// castable answer without building a message.
type castFault string

const (
	faultType     castFault = codeType
	faultValue    castFault = "FORG0001"
	faultNotReal  castFault = "FOCA0002"
	faultDigits   castFault = "FOCA0006"
	faultYear     castFault = "FODT0001"
	faultDuration castFault = "FODT0002"
	faultPrefix   castFault = "FONS0004"
)

func unless(ok bool) castFault {
	if ok {
		return ""
	}
	return faultValue
}

// Cast converts an atom to a type, or raises an error. ns may be nil.
func Cast(it Item, to TypeCode, ns Resolver) Item {
	result, fault := cast(it, to, ns)
	why := ""
	switch fault {
	case "":
		return result
	case faultType:
		Raise(codeType, "cannot cast %s to %s", it.describe(), to)
	case faultDigits:
		why = ": the limit is " + strconv.Itoa(decimal.MaxDigits) + " digits"
	case faultYear:
		why = ": " + yearLimit
	case faultDuration:
		why = ": " + durationLimit
	case faultPrefix:
		why = ": its prefix is not declared"
	}
	panic(Errorf(string(fault), "cannot cast %s to %s%s", Quote(it.String()), to, why))
}

// Castable reports whether [Cast] would succeed.
func Castable(it Item, to TypeCode, ns Resolver) bool {
	_, fault := cast(it, to, ns)
	return fault == ""
}

// TryCast is [Cast] with a result that is absent instead of an error.
func TryCast(it Item, to TypeCode) Item {
	if result, fault := cast(it, to, nil); fault == "" {
		return result
	}
	return Item{}
}

func cast(it Item, to TypeCode, ns Resolver) (Item, castFault) {
	switch from := it.Type(); {
	case from == to || to == XSNumeric && from.IsNumeric():
		return it, ""
	case to == XSNumeric:
		return cast(it, XSDouble, nil)
	case to.IsText() && to != XSAnyURI:
		return toText(it.String(), to)
	case from.IsText() && from != XSAnyURI:
		return parseAtom(TrimXMLSpace(it.text()), to, ns)
	case from == XSBoolean && to.IsNumeric():
		return toNumber(NewInteger(int64(it.bits)), to)
	case from.IsNumeric() && to.IsNumeric():
		return toNumber(it, to)
	case from.IsNumeric() && to == XSBoolean:
		return NewBoolean(One(it).EffectiveBoolean()), ""
	case from.isDuration() && to.isDuration():
		return NewDuration(to, it.Duration()), ""
	case from.isBinary() && to.isBinary():
		return newText(to, it.text()), ""
	case to.isMoment() && (from.Is(XSDateTime) || from == XSDate && to != XSTime):
		m := it.Moment()
		return NewMoment(to, m), unless(to != XSDateTimeStamp || m.HasZone())
	}
	return Item{}, faultType
}

func toText(s string, to TypeCode) (Item, castFault) {
	switch to {
	case XSString, XSUntypedAtomic:
		return newText(to, s), ""
	case XSNormalizedString:
		return newText(to, strings.NewReplacer("\t", " ", "\n", " ", "\r", " ").Replace(s)), ""
	}
	s = CollapseXMLSpace(s)
	ok := true
	switch {
	case to == XSLanguage:
		ok = isLanguageTag(s)
	case to == XSNMToken:
		ok = s != "" && IsNCName("_"+strings.ReplaceAll(s, ":", "_"))
	case to == XSName:
		ok = IsNCName(strings.ReplaceAll(s, ":", "_"))
	case to.Is(XSNCName):
		ok = IsNCName(s)
	}
	return newText(to, s), unless(ok)
}

func isLanguageTag(s string) bool {
	allowed := "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	first := true
	for part := range strings.SplitSeq(s, "-") {
		if part == "" || len(part) > 8 || strings.Trim(part, allowed) != "" {
			return false
		}
		if first {
			allowed, first = allowed+"0123456789", false
		}
	}
	return true
}

// parseAtom reads the lexical form of a type that is not a string.
func parseAtom(s string, to TypeCode, ns Resolver) (Item, castFault) {
	switch {
	case to == XSDouble:
		f, ok := parseFloating(s, 64)
		return NewDouble(f), unless(ok)
	case to == XSFloat:
		f, ok := parseFloating(s, 32)
		return NewFloat(float32(f)), unless(ok)
	case to.IsDecimal():
		if n, ok := fewDigits(s); ok && to == XSInteger {
			return NewInteger(n), ""
		}
		d, err := decimal.Parse(s)
		if errors.Is(err, strconv.ErrRange) {
			return Item{}, faultDigits
		}
		return newExact(to, d), unless(err == nil && (to == XSDecimal || !strings.Contains(s, ".") && inRange(d, to)))
	case to == XSBoolean:
		return NewBoolean(s == "true" || s == "1"), unless(s == "true" || s == "1" || s == "false" || s == "0")
	case to.isMoment():
		return parseMoment(s, to)
	case to.isDuration():
		return parseDuration(s, to)
	case to == XSAnyURI:
		return NewAnyURI(CollapseXMLSpace(s)), ""
	case to == XSQName:
		return resolveQName(s, ns)
	case to == XSHexBinary:
		octets, err := hex.DecodeString(s)
		return newText(to, string(octets)), unless(err == nil)
	case to == XSBase64Binary:
		octets, err := base64.StdEncoding.Strict().DecodeString(strings.ReplaceAll(CollapseXMLSpace(s), " ", ""))
		return newText(to, string(octets)), unless(err == nil)
	}
	return Item{}, faultType
}

func resolveQName(s string, ns Resolver) (Item, castFault) {
	prefix, local, ok := ParseQName(s)
	if !ok {
		return Item{}, faultValue
	}
	uri, bound := "", false
	if ns != nil {
		uri, bound = ns(prefix)
	}
	if !bound && prefix != "" {
		return Item{}, faultPrefix
	}
	return NewQName(QName{uri, prefix, local}), ""
}

func toNumber(it Item, to TypeCode) (Item, castFault) {
	var d decimal.Decimal
	switch {
	case to == XSDouble:
		return NewDouble(it.Float64()), ""
	case to == XSFloat:
		return NewFloat(it.float32()), ""
	case it.Type().IsDecimal():
		d = it.Decimal()
	case it.IsNaN() || math.IsInf(it.Float64(), 0):
		return Item{}, faultNotReal
	case to == XSDecimal:
		d = it.ShortestDecimal()
	default:
		d = decimal.Exact(math.Trunc(it.Float64()))
	}
	if to != XSDecimal {
		d = d.Round(0, decimal.TowardZero)
	}
	return newExact(to, d), unless(inRange(d, to))
}

// inRange reports whether a whole number is a value of an integer type.
func inRange(d decimal.Decimal, t TypeCode) bool {
	n, fits := d.Int64()
	switch t {
	case XSNonPositiveInteger:
		return d.Sign() <= 0
	case XSNegativeInteger:
		return d.Sign() < 0
	case XSNonNegativeInteger:
		return d.Sign() >= 0
	case XSPositiveInteger:
		return d.Sign() > 0
	case XSLong:
		return fits
	case XSInt:
		return fits && n == int64(int32(n))
	case XSShort:
		return fits && n == int64(int16(n))
	case XSByte:
		return fits && n == int64(int8(n))
	case XSUnsignedLong:
		return d.Sign() >= 0 && (fits || d.Big.IsUint64())
	case XSUnsignedInt:
		return fits && n == int64(uint32(n))
	case XSUnsignedShort:
		return fits && n == int64(uint16(n))
	case XSUnsignedByte:
		return fits && n == int64(uint8(n))
	}
	return true
}
