// Empty does nothing, to show what it costs to start any Go program.
package main

func main() {}
