// Package stat reduces measurements to one figure.
package stat

import (
	"math"
	"slices"
)

// A Number is a count, a size, a duration or a ratio.
type Number interface{ ~int | ~int64 | ~float64 }

// Median returns the middle value, the mean of the middle two, or 0 for none.
func Median[T Number](values []T) T {
	if len(values) == 0 {
		return 0
	}
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// Ratio returns a over b, or NaN if either is zero, which stands for not measured.
func Ratio[T Number](a, b T) float64 {
	if a == 0 || b == 0 {
		return math.NaN()
	}
	return float64(a) / float64(b)
}

// GeoMean returns the geometric mean. It is NaN if there are no values or any is
// not positive, so that a mean over some never passes for one over all.
func GeoMean[T Number](values []T) float64 {
	sum := 0.0
	for _, v := range values {
		if v <= 0 {
			return math.NaN()
		}
		sum += math.Log(float64(v))
	}
	return math.Exp(sum / float64(len(values)))
}

// Ratios returns the ratios that were measured, that is, those that are not NaN.
func Ratios[E any](items []E, ratio func(E) float64) []float64 {
	return slices.DeleteFunc(Each(items, ratio), math.IsNaN)
}

// Each returns what measure gives for each item.
func Each[E any, T Number](items []E, measure func(E) T) []T {
	values := make([]T, len(items))
	for i, item := range items {
		values[i] = measure(item)
	}
	return values
}
