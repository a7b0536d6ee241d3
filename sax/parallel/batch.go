package parallel

import (
	"reflect"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
)

// A batch holds results that wait for the loop.
type batch[T any] struct {
	values []T
	notes  []note // few values have one, so they are kept apart
	weight int    // about how much memory all this holds
}

// A note is the error that goes with a value, or a problem that comes before it.
type note struct {
	index   int // of the value
	err     error
	problem *handler.Event
}

// noteWeight is about what an error or a problem holds in memory.
const noteWeight = 1 << 10

func (b *batch[T]) addNote(err error, problem *handler.Event) {
	b.notes = append(b.notes, note{len(b.values), err, problem})
	b.weight += noteWeight
}

func (b *batch[T]) deliver(yield func(T, error) bool, takeProblem func(*handler.Event) error) (goOn bool) {
	next := 0
	for _, n := range b.notes {
		if !yieldEach(b.values[next:n.index], yield) {
			return false
		}
		next = n.index
		if n.problem == nil {
			if !yield(b.values[next], n.err) {
				return false
			}
			next++
		} else if err := takeProblem(n.problem); err != nil {
			var none T
			yield(none, err)
			return false
		}
	}
	return yieldEach(b.values[next:], yield)
}

func yieldEach[T any](values []T, yield func(T, error) bool) (goOn bool) {
	for i := range values {
		if !yield(values[i], nil) {
			return false
		}
	}
	return true
}

func (b *batch[T]) empty() {
	clear(b.values)
	clear(b.notes)
	*b = batch[T]{values: b.values[:0], notes: b.notes[:0]}
}

type hasLen interface{ Len() int }

// weigherFor returns a function that says about how much memory the value in place holds beyond its
// own size; or nil if there is no telling.
func weigherFor[T any](place *T) func() int {
	switch place := any(place).(type) {
	case *string:
		return func() int { return len(*place) }
	case *[]byte:
		return func() int { return len(*place) }
	case **tree.Node:
		return func() int { return sizeOfTree(*place) }
	case hasLen:
		return place.Len
	}
	if t := reflect.TypeFor[T](); t.Kind() != reflect.Pointer || !t.Implements(reflect.TypeFor[hasLen]()) {
		return nil
	}
	return func() int {
		if reflect.ValueOf(*place).IsNil() {
			return 0
		}
		return any(*place).(hasLen).Len()
	}
}

func sizeOfTree(root *tree.Node) (size int) {
	const nodeSize, partSize = 300, 80
	for n := range root.All() {
		size += nodeSize + len(n.Data) + partSize*(len(n.Attrs)+len(n.Namespaces))
	}
	return size
}
