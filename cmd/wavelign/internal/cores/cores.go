// Package cores shares a number of CPU cores among the stages of a run.
package cores

// Pool hands out cores in the order they were asked for. A stage holds one only while it has work,
// so no core idles while another stage could use it, and no stage is interrupted halfway.
type Pool chan struct{}

// NewPool returns a pool of n cores.
func NewPool(n int) Pool { return make(Pool, n) }

// Use runs work on a core. A nil Pool runs it at once, for work that may wait on another process.
func (p Pool) Use(work func() error) error {
	if p != nil {
		p <- struct{}{}
		defer func() { <-p }()
	}
	return work()
}
