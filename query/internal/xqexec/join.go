package xqexec

import (
	"slices"
	"sort"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqref"
)

// A join searches one sequence again and again, by an index on the keys of its items: a
// hash table for equal strings, and otherwise the keys in order.
//
// Whenever a key or a probe fails, or the types do not fit an index, it tests every item
// as the query is written. So it raises no error that the query would not.
type join struct {
	*guard
	*ir.Join
	input, probe xqref.Thunk
	addKeys      Stream
	holds        func() bool
	cell         *xqref.Cell

	items    xdm.Sequence
	searches int // of these items
	built    bool
	keys     []entry
	keyType  xdm.TypeCode // see commonType
	single   bool         // no item has several keys
	owner    int32        // of the keys that are being added

	hashed *numbering
	latest []int32 // the last entry with each key
	before []int32 // the entry before each with the same key, or -1
	sorted map[xdm.TypeCode]*sortedKeys
	found  []int32
}

type entry struct {
	key   xdm.Item
	owner int32
}

type sortedKeys struct {
	keys   []xdm.Item
	owners []int32
}

func (c *Compiler) newJoin(x *ir.Expr) *join {
	d, input, key := x.Detail.(*ir.Join), x.Args[0], x.Args[2]
	j := &join{
		guard: c.newGuard(ir.Node(ir.OpSequence, x.Offset, nil, input, key), d.Item), Join: d,
		input: c.Compile(input), holds: c.test(x.Args[1]), probe: c.Compile(x.Args[3]), cell: c.Cell(d.Item),
	}
	j.addKeys = c.Stream(key, func(it xdm.Item) bool {
		it = it.Atomize()
		n := len(j.keys)
		xdm.CheckItemCount(n)
		j.single = j.single && (n == 0 || j.keys[n-1].owner != j.owner)
		j.keys, j.keyType = append(j.keys, entry{it, j.owner}), commonType(j.keyType, it)
		return true
	})
	return j
}

// commonType returns the type that an atom has in common with others, or XSItem if it has
// none that an index can use. XSDecimal stands for any numbers that may not fit an xs:double.
func commonType(others xdm.TypeCode, it xdm.Item) xdm.TypeCode {
	t := it.Type()
	switch n, whole := it.Int64(); {
	case whole && n > -1<<53 && n < 1<<53:
		t = xdm.XSInteger
	case t.IsDecimal():
		t = xdm.XSDecimal
	case !isString(it) && t != xdm.XSDouble && t != xdm.XSDate && t != xdm.XSDateTime && t != xdm.XSTime:
		return xdm.XSItem
	}
	switch {
	case others == xdm.XSAbsent || others == t:
		return t
	case others.IsText() && t.IsText():
		return xdm.XSString
	case others.IsNumeric() && t.IsNumeric():
		return xdm.XSDecimal
	}
	return xdm.XSItem
}

func (j *join) build() {
	if j.built = true; j.items.Len() <= j.engine.Small/8 || j.items.Len() > xdm.MaxItems {
		return
	}
	j.keyType = xdm.XSAbsent
	if j.Try(func() {
		for i := range j.items.Len() {
			j.owner = int32(i)
			j.cell.Set(xdm.One(j.items.At(i)))
			j.addKeys()
		}
	}) != nil {
		j.keyType = xdm.XSItem
	}
}

func (j *join) value() xdm.Sequence {
	worthIndexing := true
	if j.changed() {
		j.keys, j.keyType, j.single, j.hashed, j.sorted, j.built = j.keys[:0], xdm.XSItem, true, nil, nil, false
		j.items = j.input()
		j.note()
		worthIndexing, j.searches = j.searches != 1, 0 // the last input was searched only once
	}
	if j.searches++; !j.built && worthIndexing {
		j.build()
	}
	var probes xdm.Sequence
	if j.keyType == xdm.XSItem || j.Try(func() { probes = j.probe() }) != nil || probes.Len() > xdm.MaxItems {
		return j.testAll()
	}
	exact := j.Whole
	j.found = j.found[:0]
	for i := range probes.Len() {
		start := len(j.found)
		owners, sure, ok := j.lookUp(probes.At(i).Atomize())
		if exact = exact && sure; !ok {
			return j.testAll()
		}
		if exact && probes.Len() == 1 && j.single && j.isMany(len(owners)) {
			return xdm.FromList(&matches{items: j.items, owners: owners}) // often they are only counted
		}
		j.found = append(j.found, owners...)
		if j.Spend(len(j.found) - start); len(j.found) > 2*j.items.Len() {
			j.found = sortedOnce(j.found)
		}
	}
	var kept xdm.Builder
	for _, i := range sortedOnce(j.found) {
		if it := j.items.At(int(i)); exact || j.passes(it) {
			kept.Add(it)
		}
	}
	return kept.Sequence()
}

func sortedOnce(owners []int32) []int32 {
	if len(owners) < 2 {
		return owners
	}
	slices.Sort(owners)
	return slices.Compact(owners)
}

func (j *join) passes(it xdm.Item) bool {
	j.Spend(1)
	j.cell.Set(xdm.One(it))
	return j.holds()
}

func (j *join) testAll() xdm.Sequence {
	var kept xdm.Builder
	for _, it := range j.items.All() {
		if j.passes(it) {
			kept.Add(it)
		}
	}
	return kept.Sequence()
}

// lookUp adds to found, or returns, the items whose keys may compare with an atom as
// they should. sure says that they do, and ok that an index could be used.
func (j *join) lookUp(probe xdm.Item) (owners []int32, sure, ok bool) {
	keys, t, domain := j.keyType, commonType(xdm.XSAbsent, probe), xdm.XSDouble
	switch sure = true; {
	case keys == xdm.XSAbsent:
		return nil, true, true
	case keys.IsText() && t.IsText() && j.Op == xdm.OpEq:
		j.addEqual(probe)
		return nil, true, true
	case keys.IsText() && t.IsText():
		domain = xdm.XSString
	case t.IsNumeric() && keys == xdm.XSUntypedAtomic, keys.IsNumeric() && t == xdm.XSUntypedAtomic:
	case t.IsNumeric() && keys.IsNumeric():
		sure = t == xdm.XSDouble || keys == xdm.XSDouble || t == xdm.XSInteger && keys == xdm.XSInteger
	case t == keys:
		domain = t
	default:
		return nil, false, false
	}
	index := j.inOrderAs(domain)
	if probe, ok = tryCast(probe, domain); !ok || index == nil || probe.IsNaN() {
		return nil, true, ok && index != nil
	}
	lo := sort.Search(len(index.keys), func(i int) bool { return xdm.Order(index.keys[i], probe) >= 0 })
	hi := lo + sort.Search(len(index.keys)-lo, func(i int) bool { return xdm.Order(index.keys[lo+i], probe) > 0 })
	// Rounding to an xs:double can make numbers equal, but never turns their order around.
	if sure && (j.Op == xdm.OpLt || j.Op == xdm.OpGt) {
		lo, hi = hi, lo
	}
	switch j.Op {
	case xdm.OpLt, xdm.OpLe:
		lo = 0
	case xdm.OpGt, xdm.OpGe:
		hi = len(index.keys)
	}
	return index.owners[lo:hi], sure, true
}

func tryCast(it xdm.Item, to xdm.TypeCode) (xdm.Item, bool) {
	cast := xdm.TryCast(it, to)
	return cast, !cast.IsAbsent()
}

func (j *join) addEqual(key xdm.Item) {
	if j.hashed == nil {
		j.hashed, j.latest, j.before = new(numbering), j.latest[:0], j.before[:0]
		for i, e := range j.keys {
			j.Spend(e.key.Units())
			n, added := j.hashed.add(e.key)
			if added {
				j.latest = append(j.latest, -1)
			}
			j.latest[n], j.before = int32(i), append(j.before, j.latest[n])
		}
	}
	if n, ok := j.hashed.find(key); ok {
		start := len(j.found)
		for i := j.latest[n]; i >= 0; i = j.before[i] {
			j.found = append(j.found, j.keys[i].owner)
		}
		slices.Reverse(j.found[start:])
	}
}

// inOrderAs returns the keys as one type and in order, or nil if one cannot be cast.
func (j *join) inOrderAs(t xdm.TypeCode) *sortedKeys {
	if index, known := j.sorted[t]; known {
		return index
	}
	if j.sorted == nil {
		j.sorted = map[xdm.TypeCode]*sortedKeys{}
	}
	entries := make([]entry, 0, len(j.keys))
	for _, e := range j.keys {
		key, ok := tryCast(e.key, t)
		if j.Spend(1); !ok {
			j.sorted[t] = nil
			return nil
		} else if !key.IsNaN() {
			entries = append(entries, entry{key, e.owner})
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		j.Spend(0)
		return xdm.Order(a.key, b.key)
	})
	index := new(sortedKeys)
	for _, e := range entries {
		index.keys, index.owners = append(index.keys, e.key), append(index.owners, e.owner)
	}
	j.sorted[t] = index
	return index
}

// matches are some items of a join's input, which are put in its order when one is wanted.
type matches struct {
	items   xdm.Sequence
	owners  []int32
	ordered bool
}

func (m *matches) Len() int { return len(m.owners) }

func (m *matches) At(i int) xdm.Item {
	if !m.ordered {
		m.owners, m.ordered = sortedOnce(slices.Clone(m.owners)), true
	}
	return m.items.At(int(m.owners[i]))
}
