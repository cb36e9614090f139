package boltfile

import (
	"slices"
	"strings"
)

// leafEntries is how many buckets go in one leaf. With a branch above the
// leaves, that allows for millions within maxTreePage.
const leafEntries = 256

func pagesFor(size int64) uint64 { return uint64((size + PageSize - 1) / PageSize) }

func appendHeader(b []byte, s Span, kind uint16, count int) []byte {
	b = order.AppendUint16(order.AppendUint16(order.AppendUint64(b, s.First), kind), uint16(count))
	return order.AppendUint32(b, uint32(max(s.Count, 1)-1))
}

func appendLeafEntry(b []byte, flags uint32, distance, keySize int, valueSize int64) []byte {
	for _, field := range []uint32{flags, uint32(distance), uint32(keySize), uint32(valueSize)} {
		b = order.AppendUint32(b, field)
	}
	return b
}

// valueHead returns what precedes the only value of a leaf.
func valueHead(s Span, key string, size int64) []byte {
	return append(appendLeafEntry(appendHeader(nil, s, leafPage, 1), 0, entrySize, len(key), size), key...)
}

// appendPage appends a page of the tree to those that begin at first.
func appendPage(tree []byte, first uint64, kind uint16, entries, data []byte) []byte {
	s := Span{first + pagesFor(int64(len(tree))), pagesFor(int64(headerSize + len(entries) + len(data)))}
	page := slices.Concat(appendHeader(nil, s, kind, len(entries)/entrySize), entries, data)
	return append(append(tree, page...), make([]byte, int(s.Count)*PageSize-len(page))...)
}

// encodeTree returns the pages of a tree that begins at page first, and its root.
func encodeTree(buckets []Bucket, first uint64) (tree []byte, root uint64) {
	buckets = slices.SortedFunc(slices.Values(buckets), func(a, b Bucket) int { return strings.Compare(a.Name, b.Name) })
	leaves := slices.Collect(slices.Chunk(buckets, leafEntries))
	var children, names []byte
	for i, leaf := range leaves {
		children = order.AppendUint32(children, uint32((len(leaves)-i)*entrySize+len(names)))
		children = order.AppendUint64(order.AppendUint32(children, uint32(len(leaf[0].Name))), first+pagesFor(int64(len(tree))))
		names = append(names, leaf[0].Name...)

		var entries, data []byte
		for j, b := range leaf {
			entries = appendLeafEntry(entries, bucketEntry, (len(leaf)-j)*entrySize+len(data), len(b.Name), int64(len(b.body)))
			data = append(append(data, b.Name...), b.body...)
		}
		tree = appendPage(tree, first, leafPage, entries, data)
	}
	if len(leaves) == 1 {
		return tree, first
	}
	return appendPage(tree, first, branchPage, children, names), first + pagesFor(int64(len(tree)))
}

func treePages(buckets []Bucket) uint64 {
	tree, _ := encodeTree(buckets, 0)
	return pagesFor(int64(len(tree)))
}
