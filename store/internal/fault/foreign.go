package fault

// Foreign runs code of the caller's beneath a [Catch], which lets its panics through.
func Foreign(f func()) {
	defer func() {
		if p := recover(); p != nil {
			panic(foreign(func() { panic(p) }))
		}
	}()
	f()
}
