package mem

import "testing"

func TestABurstIsIssuedWhenFullAndOnRequest(t *testing.T) {
	var burst Burst
	for added := 1; added <= 2*BurstLength+3; added++ {
		burst.Add(AddressOf(&added))
		if burst.count != added%BurstLength {
			t.Fatalf("%d addresses wait after %d were added", burst.count, added)
		}
	}
	for range 2 {
		if burst.Issue(); burst.count != 0 {
			t.Fatalf("%d addresses wait after Issue", burst.count)
		}
	}
}
