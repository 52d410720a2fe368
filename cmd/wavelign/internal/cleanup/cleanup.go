// Package cleanup undoes unfinished work, such as temporary files, when the process is stopped early.
package cleanup

import (
	"container/list"
	"sync"
)

var (
	mutex   sync.Mutex
	pending list.List
)

// Uninterrupted runs work, and holds off a stop until it has returned.
func Uninterrupted(work func() error) error {
	mutex.Lock()
	defer mutex.Unlock()
	return work()
}

// Wait returns once no stop is under way.
func Wait() { _ = Uninterrupted(func() error { return nil }) }

// Do runs create and registers the undo that it returns, with no moment between the two at which
// the process can be stopped. Undo may then run on another goroutine at any moment, and must not call
// this package. Calling forget withdraws it.
func Do(create func() (undo func(), err error)) (forget func(), err error) {
	mutex.Lock()
	defer mutex.Unlock()
	undo, err := create()
	if err != nil {
		return nil, err
	}
	entry := pending.PushFront(undo)
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		pending.Remove(entry)
	}, nil
}

// Exit undoes all that is registered, newest first, and calls exit. Nothing can be registered meanwhile.
func Exit(exit func()) {
	mutex.Lock()
	defer mutex.Unlock()
	for pending.Len() > 0 {
		pending.Remove(pending.Front()).(func())()
	}
	exit()
}
