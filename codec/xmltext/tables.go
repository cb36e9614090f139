package xmltext

import (
	"fmt"
	"hash/crc32"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// A document in a legacy encoding is restored by x/text's encoder, so its tables are part
// of the format. These are their fingerprints.
const knownTables = " " +
	"BIG5=b9b6715f EUC-JP=b543f280 EUC-KR=c1abac51 GB18030=78bd4cfc GBK=d98b1ca9 HZ-GB-2312=c5caf4e0 IBM1047=e93d7ce0 " +
	"IBM1140=6b6fbfbe IBM37=e77ecfb7 IBM437=77ac9db8 IBM850=1ba70974 IBM852=6428eb86 IBM855=f0a5c55b IBM858=6ea244b1 " +
	"IBM860=4759d489 IBM862=34454202 IBM863=f04f37ad IBM865=192f3a92 IBM866=d537f0a1 ISO-2022-JP=b11b3520 " +
	"ISO-8859-10=cd94ac75 ISO-8859-13=a0b32d93 ISO-8859-14=62d7152d ISO-8859-15=403e43c1 ISO-8859-16=3465a055 " +
	"ISO-8859-1=e4dbd3b9 ISO-8859-2=13a7a438 ISO-8859-3=ff3c8515 ISO-8859-4=5d3691ed ISO-8859-5=1e7d6141 ISO-8859-6=268b77eb " +
	"ISO-8859-7=b100d472 ISO-8859-8-I=64c8a8a7 ISO-8859-8=64c8a8a7 ISO-8859-9=1c706f07 KOI8-R=cfbbf3eb KOI8-U=90a0d98e " +
	"MACINTOSH=8c0311c2 SHIFT_JIS=d6df79b8 WINDOWS-1250=b598369a WINDOWS-1251=39603748 WINDOWS-1252=b0345d04 " +
	"WINDOWS-1253=797826d5 WINDOWS-1254=9834fa78 WINDOWS-1255=36216e50 WINDOWS-1256=b9836856 WINDOWS-1257=8d5ad6c4 " +
	"WINDOWS-1258=78ceb9d2 WINDOWS-874=75d9b070 X-MAC-CYRILLIC=77b9e7db X-USER-DEFINED=77c31d9c "

// checkedTables has, by name, whether an encoder is as known.
var checkedTables sync.Map

// fingerprint sums up what an encoder makes of each character of the planes that any has.
func fingerprint(enc encoding.Encoding, name string) string {
	const planes = 3
	encoder, sum := enc.NewEncoder(), uint32(0)
	var in [utf8.UTFMax]byte
	var out [17]byte
	for r := range rune(planes << 16) {
		n, _, _ := encoder.Transform(out[1:], utf8.AppendRune(in[:0], r), false) // nothing for one that it lacks
		out[0] = byte(n)
		sum = crc32.Update(sum, crc32.IEEETable, out[:1+n])
	}
	return fmt.Sprintf("%s=%08x", name, sum)
}

// checkTables refuses an encoder that another build of xcask would not agree with.
func checkTables(enc encoding.Encoding, name string) error {
	if unicodeFamily(name) != "" || (enc == ascii{}) {
		return nil
	}
	known, ok := checkedTables.Load(name)
	if !ok {
		known = strings.Contains(knownTables, " "+fingerprint(enc, name)+" ")
		checkedTables.Store(name, known)
	}
	if !known.(bool) {
		return fmt.Errorf("this program is built with a version of golang.org/x/text whose tables for %s are not those of the store's format; "+
			"build it with the version in xcask's go.mod", name)
	}
	return nil
}
