package column

import (
	"os"
	"strconv"
	"strings"
)

var knobs = func() map[string]float64 {
	m := map[string]float64{}
	for _, kv := range strings.Split(os.Getenv("K"), ",") {
		if k, v, ok := strings.Cut(kv, "="); ok {
			m[k], _ = strconv.ParseFloat(v, 64)
		}
	}
	return m
}()

func KF(name string, def float64) float64 {
	if v, ok := knobs[name]; ok {
		return v
	}
	return def
}
func K(name string, def int) int { return int(KF(name, float64(def))) }
