package long

import (
	"container/heap"

	"github.com/wavelign/wavelign/align/internal/chain"
)

// chainQueue is a heap with the best chain on top. A slice in falling order of score is one.
type chainQueue []chain.Chain

func (q chainQueue) Len() int           { return len(q) }
func (q chainQueue) Less(i, j int) bool { return q[i].Score > q[j].Score }
func (q chainQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }

// Push and Pop complete heap.Interface; push and pop do their work without boxing a chain.
func (q *chainQueue) Push(c any) { *q = append(*q, c.(chain.Chain)) }
func (q *chainQueue) Pop() any   { *q = (*q)[:len(*q)-1]; return nil }

func (q *chainQueue) push(c chain.Chain) {
	*q = append(*q, c)
	heap.Fix(q, len(*q)-1)
}

func (q *chainQueue) pop() chain.Chain {
	top := (*q)[0]
	heap.Pop(q)
	return top
}

// support returns that of the best chain, or 0.
func (q chainQueue) support() int {
	if len(q) == 0 {
		return 0
	}
	return q[0].Support()
}
