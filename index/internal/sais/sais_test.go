package sais

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func naiveSort(text []byte) []int64 {
	sa := make([]int64, len(text))
	for i := range sa {
		sa[i] = int64(i)
	}
	slices.SortFunc(sa, func(a, b int64) int { return bytes.Compare(text[a:], text[b:]) })
	return sa
}

func checkSort(t *testing.T, text []byte, alphabet int) {
	t.Helper()
	want := naiveSort(text)
	wide := make([]int64, len(text))
	Sort(text, wide, alphabet)
	if !slices.Equal(wide, want) {
		t.Fatalf("text %v:\n got %v\nwant %v", text, wide, want)
	}
	narrow := slices.Repeat([]int32{-7}, len(text))
	SortWith(text, narrow, alphabet, slices.Repeat([]int32{-7}, len(text)+2*alphabet+4))
	if !slices.EqualFunc(narrow, want, func(a int32, b int64) bool { return int64(a) == b }) {
		t.Fatalf("text %v, with scratch:\n got %v\nwant %v", text, narrow, want)
	}
}

func TestMississippi(t *testing.T) {
	sa := make([]int32, 11)
	Sort([]byte("mississippi"), sa, 256)
	if want := []int32{10, 7, 4, 1, 0, 9, 8, 6, 3, 5, 2}; !slices.Equal(sa, want) {
		t.Fatalf("got %v, want %v", sa, want)
	}
}

func TestEveryShortText(t *testing.T) {
	for length, texts := 0, 1; length <= 8; length, texts = length+1, texts*3 {
		for number := range texts {
			text := make([]byte, length)
			for i := range text {
				text[i], number = byte(number%3), number/3
			}
			checkSort(t, text, 3)
		}
	}
}

func TestRandomAndRepetitiveTexts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 600 {
		alphabet := []int{1, 2, 4, 18, 256}[trial%5]
		text := make([]byte, random.IntN(1<<(4+trial%11)))
		period, noise := 1+random.IntN(len(text)/(1+trial%7)+1), 1+random.IntN(300)
		for i := range text {
			switch {
			case i >= period && random.IntN(noise) > 0:
				text[i] = text[i-period]
			case i > 0 && trial%3 == 0 && random.IntN(8) > 0:
				text[i] = text[i-1]
			default:
				text[i] = byte(random.IntN(alphabet))
			}
		}
		checkSort(t, text, alphabet)
	}
}

func TestFibonacciWordRecursesDeeply(t *testing.T) {
	shorter, text := []byte{0}, []byte{0, 1}
	for len(text) < 10000 {
		shorter, text = text, slices.Concat(text, shorter)
	}
	checkSort(t, text, 2)
}
