package fn

import (
	"time"

	"github.com/xcask/xcask/query/internal/xdm"
)

func ofDuration(args []xdm.Sequence, part func(xdm.Duration) int64) xdm.Sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	return xdm.One(xdm.NewInteger(part(args[0].First().Duration())))
}

func fnYears(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return ofDuration(args, func(d xdm.Duration) int64 { return d.Months / 12 })
}

func fnMonths(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return ofDuration(args, func(d xdm.Duration) int64 { return d.Months % 12 })
}

func fnDays(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return ofDuration(args, func(d xdm.Duration) int64 { return d.Seconds / 3600 / 24 })
}

func fnHours(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return ofDuration(args, func(d xdm.Duration) int64 { return d.Seconds / 3600 % 24 })
}

func fnMinutes(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return ofDuration(args, func(d xdm.Duration) int64 { return d.Seconds / 60 % 60 })
}

func fnSeconds(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	d := args[0].First().Duration()
	return xdm.One(xdm.NewDecimal(xdm.Seconds(d.Seconds%60, d.Nanos)))
}

func ofClock(args []xdm.Sequence, field func(time.Time) int) xdm.Sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	return integerResult(field(args[0].First().Moment().Clock()))
}

func fnYear(_ *Context, args []xdm.Sequence) xdm.Sequence   { return ofClock(args, time.Time.Year) }
func fnDay(_ *Context, args []xdm.Sequence) xdm.Sequence    { return ofClock(args, time.Time.Day) }
func fnHour(_ *Context, args []xdm.Sequence) xdm.Sequence   { return ofClock(args, time.Time.Hour) }
func fnMinute(_ *Context, args []xdm.Sequence) xdm.Sequence { return ofClock(args, time.Time.Minute) }

func fnMonth(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return ofClock(args, func(t time.Time) int { return int(t.Month()) })
}

func fnSecond(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	m := args[0].First().Moment()
	return xdm.One(xdm.NewDecimal(xdm.Seconds(int64(m.Clock().Second()), m.Nanos)))
}

func zoneResult(minutes int16) xdm.Sequence {
	return xdm.One(xdm.NewDuration(xdm.XSDayTimeDuration, xdm.Duration{Seconds: int64(minutes) * 60}))
}

func fnTimezone(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if args[0].IsEmpty() || !args[0].First().Moment().HasZone() {
		return xdm.Sequence{}
	}
	return zoneResult(args[0].First().Moment().Zone)
}

func fnImplicitTimezone(*Context, []xdm.Sequence) xdm.Sequence { return zoneResult(0) }

func fnAdjustToTimezone(_ *Context, args []xdm.Sequence) xdm.Sequence {
	zone := int16(0)
	if len(args) > 1 && args[1].IsEmpty() {
		zone = xdm.NoZone
	} else if len(args) > 1 {
		d := args[1].First().Duration()
		if d.Nanos != 0 || d.Seconds%60 != 0 || max(d.Seconds, -d.Seconds) > 14*3600 {
			xdm.Raise("FODT0003", "%s is not a time zone: that is whole minutes, and at most 14 hours", args[1].First())
		}
		zone = int16(d.Seconds / 60)
	}
	it := args[0].First()
	if it.IsAbsent() {
		return args[0]
	}
	return xdm.One(xdm.NewMoment(it.Type().Primitive(), it.Moment().In(zone)))
}

func fnDateTime(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if args[0].IsEmpty() || args[1].IsEmpty() {
		return xdm.Sequence{}
	}
	date, clock := args[0].First().Moment(), args[1].First().Moment()
	if date.HasZone() && clock.HasZone() && date.Zone != clock.Zone {
		xdm.Raise("FORG0008", "the date %s and the time %s are in different time zones", args[0].First(), args[1].First())
	}
	if clock.HasZone() {
		date.Zone = clock.Zone
	}
	hour, minute, second := clock.Clock().Clock()
	date.Seconds, date.Nanos = date.Seconds+int64(hour*3600+minute*60+second), clock.Nanos
	return xdm.One(xdm.NewMoment(xdm.XSDateTime, date))
}

func (c *Context) current(t xdm.TypeCode) xdm.Sequence {
	return xdm.One(xdm.NewMoment(t, xdm.MomentOf(c.Now.UTC().Truncate(time.Millisecond))))
}

func fnCurrentDateTime(c *Context, _ []xdm.Sequence) xdm.Sequence {
	return c.current(xdm.XSDateTimeStamp)
}
func fnCurrentDate(c *Context, _ []xdm.Sequence) xdm.Sequence { return c.current(xdm.XSDate) }
func fnCurrentTime(c *Context, _ []xdm.Sequence) xdm.Sequence { return c.current(xdm.XSTime) }
