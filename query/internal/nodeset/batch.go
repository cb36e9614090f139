package nodeset

// InBatchesOf unites what work makes of each part of ctx that has at most size nodes.
func InBatchesOf(size int, ctx Set, work func(Set) Set) Set {
	var (
		found []Run
		batch Set
	)
	room := size
	for _, r := range ctx {
		for i := 0; i < r.Len(); {
			n := min(room, r.Len()-i)
			batch = append(batch, r.Slice(i, i+n))
			if i, room = i+n, room-n; room == 0 {
				found, batch, room = append(found, work(batch)...), nil, size
			}
		}
	}
	if batch != nil {
		found = append(found, work(batch)...)
	}
	return Of(found...)
}
