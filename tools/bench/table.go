package main

import (
	"fmt"
	"math"
	"strings"
)

func printHeader(corner string, files []string) {
	fmt.Printf("| %s |", corner)
	for _, file := range files {
		fmt.Printf(" %s |", label(file))
	}
	fmt.Printf(" mean |\n|---|%s\n", strings.Repeat("--:|", len(files)+1))
}

// printRow prints a dash for a ratio that is infinite, which stands for a job that could not be done.
func printRow(name string, ratios []float64) {
	fmt.Printf("| %s |", name)
	for _, r := range ratios {
		fmt.Printf(" %s |", strings.Replace(fmt.Sprintf("%.2f", r), "+Inf", "–", 1))
	}
	fmt.Printf(" **%.2f** |\n", geometricMean(ratios))
}

func geometricMean(values []float64) float64 {
	sum, n := 0.0, 0.0
	for _, v := range values {
		if !math.IsInf(v, 0) {
			sum, n = sum+math.Log(v), n+1
		}
	}
	if n == 0 {
		return 0
	}
	return math.Exp(sum / n)
}
