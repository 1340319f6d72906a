// Package spelling finds the word that a mistyped one was meant to be.
package spelling

import (
	"slices"
	"strings"
)

// Nearest returns the word that typed is a slip for, or else a part of.
func Nearest(typed string, words []string) (word string, found bool) {
	const lettersPerSlip, shortestPart = 3, 3
	const longest = 100 // beyond which it is no word, and comparing would be slow
	typed = strings.ToLower(typed[:min(len(typed), longest)])
	word = slices.MinFunc(words, func(a, b string) int { return slips(typed, a) - slips(typed, b) })
	if slips(typed, word) <= max(1, len(typed)/lettersPerSlip) {
		return word, true
	}
	for _, word := range words {
		if len(typed) >= shortestPart && (strings.Contains(word, typed) || len(word) >= shortestPart && strings.HasPrefix(typed, word)) {
			return word, true
		}
	}
	return "", false
}

// slips counts the letters that must be added, dropped, changed or swapped with
// their neighbour to turn a into b.
func slips(a, b string) int {
	// least[i][j] is the answer for a[:i] and b[:j].
	least := make([][]int, len(a)+1)
	for i := range least {
		least[i] = make([]int, len(b)+1)
		for j := range least[i] {
			if i == 0 || j == 0 {
				least[i][j] = i + j
				continue
			}
			changed := least[i-1][j-1]
			if a[i-1] != b[j-1] {
				changed++
			}
			least[i][j] = min(changed, least[i-1][j]+1, least[i][j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				least[i][j] = min(least[i][j], least[i-2][j-2]+1)
			}
		}
	}
	return least[len(a)][len(b)]
}

// IsSlipFor reports whether typed differs from word in its case, or in a letter or two.
func IsSlipFor(typed, word string) bool {
	const mostSlips = 2
	return len(typed) <= len(word)+mostSlips && slips(strings.ToLower(typed), strings.ToLower(word)) <= mostSlips
}
