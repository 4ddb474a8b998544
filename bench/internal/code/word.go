package code

const (
	// field is the size of the prime field of the Reed-Solomon code.
	field = 17
	// symbols is the length of a word. It holds the values at 1 to 8 of a
	// polynomial of degree 6, whose three lowest coefficients are the take's
	// number and whose four highest are the run's tag. Two takes of one run
	// therefore differ in at least six symbols, and any two words in two.
	symbols    = 8
	takeDigits = 3
	tagDigits  = 4
	// leastStep is the least distance between the levels of successive tones.
	// It makes every change of tone plain to see, whenever it comes.
	leastStep = 3
	levels    = field + 2*leastStep - 1
)

// word holds the level of each tone.
type word [Length]int

// spell returns the levels that stand for a take of a run.
func spell(run Tag, take int) word {
	var coefficients [takeDigits + tagDigits]int
	n := take + int(run)*field*field*field
	for i := range coefficients {
		coefficients[i], n = n%field, n/field
	}
	w := word{levels - 1}
	for x := 1; x <= symbols; x++ {
		value := 0
		for i := len(coefficients) - 1; i >= 0; i-- {
			value = (value*x + coefficients[i]) % field
		}
		w[x] = (w[x-1] + leastStep + value) % levels
	}
	return w
}

// parse is the inverse of spell. It reports false if no code has these levels.
func parse(w word) (run Tag, take int, ok bool) {
	// Newton's divided differences at x = 1, 2, ...
	var d [symbols]int
	for i := range d {
		d[i] = ((w[i+1]-w[i]-leastStep)%levels + levels) % levels
	}
	for order := 1; order < symbols; order++ {
		for i := symbols - 1; i >= order; i-- {
			d[i] = modField((d[i] - d[i-1]) * inverse(order))
		}
	}
	var coefficients [symbols]int
	for i := symbols - 1; i >= 0; i-- {
		for j := symbols - 1; j > 0; j-- {
			coefficients[j] = modField(coefficients[j-1] - (i+1)*coefficients[j])
		}
		coefficients[0] = modField(d[i] - (i+1)*coefficients[0])
	}
	n := 0
	for i := takeDigits + tagDigits - 1; i >= 0; i-- {
		n = n*field + coefficients[i]
	}
	run, take = Tag(n/(field*field*field)), n%(field*field*field)
	return run, take, take <= MaxTake && spell(run, take) == w
}

func modField(n int) int { return (n%field + field) % field }

// inverse returns 1/n in the field, for n from 1 to 16.
func inverse(n int) int {
	i := 1
	for i*n%field != 1 {
		i++
	}
	return i
}
