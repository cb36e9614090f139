package fn

import (
	"slices"

	"github.com/xcask/xcask/query/internal/xdm"
)

func fnTrue(*Context, []xdm.Sequence) xdm.Sequence  { return booleanResult(true) }
func fnFalse(*Context, []xdm.Sequence) xdm.Sequence { return booleanResult(false) }

func fnBoolean(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return booleanResult(args[0].EffectiveBoolean())
}

func fnNot(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return booleanResult(!args[0].EffectiveBoolean())
}

func fnPosition(c *Context, _ []xdm.Sequence) xdm.Sequence  { return integerResult(c.Position) }
func fnLast(c *Context, _ []xdm.Sequence) xdm.Sequence      { return integerResult(c.Size) }
func fnCount(_ *Context, args []xdm.Sequence) xdm.Sequence  { return integerResult(args[0].Len()) }
func fnEmpty(_ *Context, args []xdm.Sequence) xdm.Sequence  { return booleanResult(args[0].IsEmpty()) }
func fnExists(_ *Context, args []xdm.Sequence) xdm.Sequence { return booleanResult(!args[0].IsEmpty()) }

// firstArgument serves the functions whose work the conversion of arguments does, if they have any.
func firstArgument(_ *Context, args []xdm.Sequence) xdm.Sequence { return args[0] }

func fnHead(_ *Context, args []xdm.Sequence) xdm.Sequence    { return xdm.One(args[0].First()) }
func fnTail(_ *Context, args []xdm.Sequence) xdm.Sequence    { return args[0].Slice(1, args[0].Len()) }
func fnReverse(_ *Context, args []xdm.Sequence) xdm.Sequence { return args[0].Reverse() }

func fnSubsequence(_ *Context, args []xdm.Sequence) xdm.Sequence {
	from, to := window(args)
	if !(from < to) {
		return xdm.Sequence{}
	}
	n := args[0].Len()
	index := func(position float64) int {
		if position-1 >= float64(n) {
			return n
		}
		return int(max(position-1, 0))
	}
	return args[0].Slice(index(from), index(to))
}

func (c *Context) joined(parts ...xdm.Sequence) xdm.Sequence {
	var b xdm.Builder
	for _, part := range parts {
		b.AddAll(part)
	}
	c.Spend(min(b.Len(), xdm.MaxItems))
	return b.Sequence()
}

func fnInsertBefore(c *Context, args []xdm.Sequence) xdm.Sequence {
	s := args[0]
	at := int(min(max(integerArg(args, 1), 1)-1, int64(s.Len())))
	return c.joined(s.Slice(0, at), args[2], s.Slice(at, s.Len()))
}

func fnRemove(c *Context, args []xdm.Sequence) xdm.Sequence {
	s, position := args[0], integerArg(args, 1)
	if position < 1 || position > int64(s.Len()) {
		return s
	}
	return c.joined(s.Slice(0, int(position)-1), s.Slice(int(position), s.Len()))
}

func requireCount(s xdm.Sequence, ok bool, code, name string) xdm.Sequence {
	if !ok {
		xdm.Raise(code, "%s() was given %d items", name, s.Len())
	}
	return s
}

func fnZeroOrOne(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return requireCount(args[0], args[0].Len() <= 1, "FORG0003", "zero-or-one")
}

func fnOneOrMore(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return requireCount(args[0], args[0].Len() >= 1, "FORG0004", "one-or-more")
}

func fnExactlyOne(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return requireCount(args[0], args[0].Len() == 1, "FORG0005", "exactly-one")
}

// The functions that call eachAtom take items, so that a long list of nodes is
// not held a second time as atoms.
func (c *Context) eachAtom(s xdm.Sequence, f func(xdm.Item)) {
	for _, it := range s.All() {
		it = it.Atomize()
		c.Spend(it.Units())
		f(it)
	}
}

func fnDistinctValues(c *Context, args []xdm.Sequence) xdm.Sequence {
	var (
		seen xdm.AtomSet
		out  xdm.Builder
	)
	k := c.collation(args, 1)
	if args[0].IsRange() {
		return args[0]
	}
	c.eachAtom(args[0], func(it xdm.Item) {
		if _, added := seen.Add(k.Key(it)); added {
			out.Add(it)
		}
	})
	return out.Sequence()
}

func fnIndexOf(c *Context, args []xdm.Sequence) xdm.Sequence {
	var out xdm.Builder
	k, wanted, position := c.collation(args, 2), args[1].First(), int64(0)
	c.eachAtom(args[0], func(it xdm.Item) {
		if position++; k.same(it, wanted) && !it.IsNaN() {
			out.Add(xdm.NewInteger(position))
		}
	})
	return out.Sequence()
}

func fnDeepEqual(c *Context, args []xdm.Sequence) xdm.Sequence {
	return booleanResult(xdm.DeepEqualFunc(c.Meter, args[0], args[1], c.collation(args, 2).same))
}

func fnSum(c *Context, args []xdm.Sequence) xdm.Sequence {
	if s := args[0]; s.IsRange() {
		twice := xdm.Arithmetic(xdm.OpMultiply, xdm.Arithmetic(xdm.OpAdd, s.First(), s.At(s.Len()-1)), xdm.NewInteger(int64(s.Len())))
		return xdm.One(xdm.Arithmetic(xdm.OpIntegerDivide, twice, xdm.NewInteger(2)))
	}
	var sum xdm.Sum
	switch c.eachAtom(args[0], sum.Add); {
	case sum.Count() > 0:
		return xdm.One(sum.Total())
	case len(args) > 1:
		return args[1]
	}
	return integerResult(0)
}

// endsOfRange returns the two ends of a range, which have its mean and extremes, and any other sequence whole.
func endsOfRange(s xdm.Sequence) xdm.Sequence {
	if !s.IsRange() {
		return s
	}
	return xdm.FromItems([]xdm.Item{s.First(), s.At(s.Len() - 1)})
}

func fnAvg(c *Context, args []xdm.Sequence) xdm.Sequence {
	var sum xdm.Sum
	c.eachAtom(endsOfRange(args[0]), sum.Add)
	return xdm.One(sum.Average())
}

func fnMin(c *Context, args []xdm.Sequence) xdm.Sequence { return c.extreme(args, false) }
func fnMax(c *Context, args []xdm.Sequence) xdm.Sequence { return c.extreme(args, true) }

func (c *Context) extreme(args []xdm.Sequence, greatest bool) xdm.Sequence {
	var best xdm.Item
	e, k := xdm.Extreme{Max: greatest}, c.collation(args, 1)
	c.eachAtom(endsOfRange(args[0]), func(it xdm.Item) {
		key := it
		if it.Type() != xdm.XSUntypedAtomic { // which is taken for a number
			key = k.Key(it)
		}
		if e.Add(key) {
			best = it
		}
	})
	if k != ByCodepoint && e.Result().Type().IsText() {
		return xdm.One(best)
	}
	return xdm.One(e.Result())
}

func fnSort(c *Context, args []xdm.Sequence) xdm.Sequence {
	k, items := c.collation(args, 1), args[0].Items()
	keys, order := make([]xdm.Item, 0, len(items)), make([]int32, 0, len(items))
	c.eachAtom(args[0], func(it xdm.Item) { keys, order = append(keys, k.Key(it)), append(order, int32(len(order))) })
	slices.SortFunc(order, func(i, j int32) int {
		c.Spend(0)
		if o := xdm.Order(keys[i], keys[j]); o != 0 {
			return o
		}
		return int(i - j)
	})
	for to, from := range order {
		keys[to] = items[from]
	}
	return xdm.FromItems(keys)
}

func fnError(_ *Context, args []xdm.Sequence) xdm.Sequence {
	err := xdm.Errorf("FOER0000", "error() was called")
	if len(args) > 0 && !args[0].IsEmpty() {
		err.Raised = args[0].First().QName()
		if err.Code = err.Raised.String(); err.Raised.URI == xdm.ErrorNamespace {
			err.Code = err.Raised.Local
		}
	}
	if len(args) > 1 {
		err.Message = textArg(args, 1)
	}
	if len(args) > 2 {
		err.Value = args[2]
	}
	panic(err)
}
