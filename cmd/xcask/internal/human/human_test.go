package human

import (
	"testing"
	"time"
)

func TestSpelling(t *testing.T) {
	for _, c := range [][2]string{
		{Number(999), "999"}, {Number(1234567), "1,234,567"}, {Number(-123456), "-123,456"},
		{Count(1, "query"), "1 query"}, {Count(0, "query"), "0 queries"}, {Count(1000, "block"), "1,000 blocks"},
		{Bytes(999), "999 B"}, {Bytes(9996), "10.0 kB"}, {Bytes(999_600), "1.00 MB"}, {Bytes(15_640_000), "15.6 MB"},
		{Duration(1250 * time.Microsecond), "1.25 ms"}, {Duration(40 * time.Second), "40.0 s"}, {Duration(200 * time.Second), "3m20s"},
		{Percent(0, 0), "0%"}, {Percent(1, 1_000_000), "<0.1%"}, {Percent(1, 40), "2.5%"}, {Percent(1, 2), "50%"},
		{Change(4, 5), "+25%"}, {Change(4, 3), "-25%"}, {Change(4, 4), "same"},
		{Ratio[int64](31, 2), "15.5x"}, {Ratio[int64](1, 0), "0.00x"},
		{Shorten("猫猫猫", 3), "猫猫猫"}, {Shorten("猫猫猫猫", 3), "猫猫…"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
