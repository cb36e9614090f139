package picture

import (
	"testing"

	"github.com/xcask/xcask/query/internal/xdm"
)

// format returns what the function for a type gives, or the code of its error.
func format(t xdm.TypeCode, value, picture string) (out string) {
	if err := xdm.Try(func() {
		switch it := xdm.Cast(xdm.NewString(value), t, nil); {
		case t == xdm.XSInteger:
			out = Integer(it.Decimal(), picture)
		case t.IsNumeric():
			out = StandardFormat.Format(it, picture)
		default:
			out = Moment(it, picture)
		}
	}); err != nil {
		return err.Code
	}
	return out
}

func TestPictures(t *testing.T) {
	const stamp = "2024-03-02T15:04:05.06-05:30"
	for code, cases := range map[xdm.TypeCode][][3]string{
		xdm.XSInteger: {
			{"7", "001", "007"}, {"-1234567", "#,##0", "-1,234,567"}, {"1234567", "#,##,##0", "12,34,567"}, {"12", "٠٠٠", "٠١٢"},
			{"28", "A", "AB"}, {"1994", "i", "mcmxciv"}, {"0", "I", "0"}, {"112", "1;o", "112th"}, {"23", "1;o", "23rd"},
			{"2105", "w", "two thousand one hundred and five"}, {"32", "Ww;o", "Thirty-Second"}, {"12", "W;o", "TWELFTH"},
			{"1", "", codeNumber}, {"1", "0#", codeNumber}, {"1", "0,", codeNumber}, {"1", "1;x", codeNumber},
		},
		xdm.XSDecimal: {
			{"1234567.891", "#,##0.00", "1,234,567.89"}, {"0.125", "0.00", "0.12"}, {"0.5", "#.##", ".5"}, {"0", "#", "0"},
			{"0.256", "0.0%", "25.6%"}, {"-3", "$0", "-$3"}, {"-3", "0;(0)", "(3)"}, {"12345", "0.0e00", "1.2e04"},
			{"0.00123", "00.0e0", "12.3e-4"}, {"5", "0 each", "5 each"}, {"0.12345", "0.000,00", "0.123,45"},
			{"1", "x", codeNumber}, {"1", "0.0.0", codeNumber}, {"1", "0#", codeNumber}, {"1", "0 0", codeNumber}, {"1", "0;0;0", codeNumber},
		},
		xdm.XSDouble: {{"NaN", "$0", "NaN"}, {"-INF", "$0", "-$Infinity"}, {"1e21", "0", "1000000000000000000000"}},
		xdm.XSDateTime: {
			{stamp, "[Y]-[M01]-[D01] [H]:[m]:[s].[f001]", "2024-03-02 15:04:05.060"},
			{stamp, "[FNn], [D1o] [MNn,*-3] [Y01], [h] [PN]", "Saturday, 2nd Mar 24, 3 PM"},
			{stamp, "[[[d] [W] [w] [F1] [MI] [Dwo] [f]]]", "[62 9 5 6 III second 06]"},
			{stamp, "[Z] [z] [Z0000] [Z0]", "-05:30 GMT-05:30 -0530 -5:30"},
			{"2024-03-02T00:00:00Z", "[Z01:01t] [ZZ] [Z0] [h]", "Z Z +0 12"},
			{stamp, "[Q]", codeMoment}, {stamp, "[Y", codeMoment}, {stamp, "[Y,3-2]", codeMoment}, {stamp, "[Y,99999]", xdm.CodeLimit},
		},
		xdm.XSDate: {{"2024-03-02", "[D][Z]", "2"}, {"2024-03-02", "[H]", "FOFD1350"}},
	} {
		for _, c := range cases {
			if got := format(code, c[0], c[1]); got != c[2] {
				t.Errorf("%s by %q: got %q, want %q", c[0], c[1], got, c[2])
			}
		}
	}
}

func TestDeclaredFormat(t *testing.T) {
	f := NewDecimalFormat(map[string]string{"decimal-separator": ",", "grouping-separator": "."})
	if got := f.Format(xdm.NewDouble(1234.5), "#.##0,00"); got != "1.234,50" {
		t.Errorf("got %s", got)
	}
	if err := xdm.Try(func() { NewDecimalFormat(map[string]string{"decimal-separator": ","}) }); err == nil || err.Code != "XQST0098" {
		t.Errorf("one character for two separators: %v", err)
	}
}

func FuzzPictures(f *testing.F) {
	f.Add("#,##0.0e0;(0)")
	f.Add("[MNn,*-3][f0,0,2-4][Z0:00t][Y#0o]")
	f.Fuzz(func(t *testing.T, picture string) {
		for code, value := range map[xdm.TypeCode]string{xdm.XSInteger: "-1234", xdm.XSDouble: "-12.5", xdm.XSDateTime: "2024-03-02T15:04:05.06-05:30"} {
			if got := format(code, value, picture); got == "" && code != xdm.XSDateTime {
				t.Errorf("%s came out empty", value)
			}
		}
	})
}
