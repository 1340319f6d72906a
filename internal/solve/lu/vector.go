package lu

import "math/bits"

// negligible is what rounding leaves of a sum that should be zero.
const negligible = 1e-13

// Vector is dense storage that is cheap to use while few of its values are set. A
// bit for each value lets a solve skip 64 zeros at once, and still go in order.
type Vector struct {
	Values []float64
	// Support lists the values that are not zero, in ascending order, after Gather.
	Support []int32
	touched []uint64
}

// Reset makes it a zero vector of that size.
func (v *Vector) Reset(size int) {
	v.Values = zeroed(v.Values, size)
	v.touched = zeroed(v.touched, (size+63)/64)
	v.Support = v.Support[:0]
}

// Add adds to one value.
func (v *Vector) Add(i int32, amount float64) {
	v.Values[i] += amount
	v.touched[i>>6] |= 1 << (i & 63)
}

// subtract takes away a multiple of some entries.
func (v *Vector) subtract(times float64, entries []entry) {
	values, touched := v.Values, v.touched
	for _, e := range entries {
		values[e.index] -= float64(times * e.value)
		touched[e.index>>6] |= 1 << (e.index & 63)
	}
}

// Gather fills in Support, and rounds what is negligible to zero.
func (v *Vector) Gather() {
	support := v.Support[:0]
	for w, word := range v.touched {
		for ; word != 0; word &= word - 1 {
			i := w<<6 | bits.TrailingZeros64(word)
			if value := v.Values[i]; value > negligible || value < -negligible {
				support = append(support, int32(i))
			} else {
				v.Values[i] = 0
			}
		}
	}
	v.Support = support
}

// Clear zeroes a vector that has not changed since Gather.
func (v *Vector) Clear() {
	for _, i := range v.Support {
		v.Values[i] = 0
	}
	clear(v.touched)
	v.Support = v.Support[:0]
}

// Square is the sum of the squares of a gathered vector.
func (v *Vector) Square() (sum float64) {
	for _, i := range v.Support {
		sum += float64(v.Values[i] * v.Values[i])
	}
	return sum
}

// zeroed returns so many zeros, in the list's storage if that has room.
func zeroed[T any](list []T, size int) []T {
	if cap(list) < size {
		return make([]T, size, size+size/4)
	}
	list = list[:size]
	clear(list)
	return list
}
